#include "harness/cli/sim_session.h"

#include "decoders/analysis/analyzer.h"
#include "decoders/support/error.h"
#include "decoders/support/output.h"
#include "decoders/support/text.h"
#include "harness/cli/sim_view.h"
#include "harness/server/server.h"
#include "reports/capture/writer.h"

#include <errno.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum {
    QUIET_LINE_US = 100000,
};

typedef struct {
    const OrbSimFlags *flags;
    OrbSimulator *simulator;
    OrbControlSocket *control;
    OrbHostPort *port;
    OrbSimView *view;
    OrbAnalyzer *analyzer;
    OrbTrafficSink analysis;
    OrbOutput *dump;
    uint64_t starts;      /* of the simulator, as the analyzer knows them */
    int64_t flush_due_us; /* 0 if the analyzer holds nothing back */
} Session;

static void close_session(Session *session)
{
    orb_sim_view_close(session->view);
    orb_analyzer_free(session->analyzer);
    orb_output_free(session->dump);
    orb_control_socket_close(session->control);
    orb_host_port_close(session->port);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Session, close_session)

G_GNUC_PRINTF(2, 3) static void say(const Session *session, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (session->view) {
        orb_sim_view_say(session->view, message);
    } else if (!session->flags->quiet && !session->flags->stdio) {
        const OrbStyle style = orb_style_detect(stderr);
        g_autoptr(GString) text = g_string_new("sim: ");
        orb_style_wrap(text, &style, ORB_TONE_PLAIN, text->len, message);
        fputs(text->str, stderr);
    }
}

/* The counts are the analyzer's, but the screen is the simulator's own, faults and all. */
static bool write_dump(const Session *session, const OrbRecord *summary, GError **error)
{
    const OrbCaptureWriter *jsonl = orb_capture_writer_find("jsonl", error);
    if (!jsonl) {
        return false;
    }
    OrbRecord record = *summary;
    record.display = orb_simulator_display(session->simulator);
    void *writer =
        jsonl->open(&(OrbCaptureWriterOptions){.stream = orb_output_stream(session->dump),
                                               .source = orb_host_port_name(session->port),
                                               .summary_only = true});
    jsonl->record(writer, &record);
    jsonl->free(writer);
    return orb_output_commit(session->dump, error);
}

static bool take_record(void *context, const OrbRecord *record, GError **error)
{
    const Session *session = context;
    /* A test suite sends odd things on purpose. */
    if (record->kind == ORB_RECORD_DIAGNOSTIC && record->finding.early &&
        !orb_control_socket_has_runner(session->control)) {
        const OrbDiagnostic *finding = record->finding.diagnostic;
        say(session, "%s %s: %s %s", orb_severity_name(finding->severity),
            orb_code_info(finding->code)->name, finding->message,
            finding->remedy ? finding->remedy : "");
    }
    return record->kind != ORB_RECORD_SUMMARY || !session->dump ||
           write_dump(session, record, error);
}

static void take_traffic(void *context, OrbDirection from, const uint8_t *bytes, size_t length)
{
    Session *session = context;
    OrbWireEvent event = {.kind = ORB_WIRE_GAP,
                          .timed = true,
                          .t = (double)orb_simulator_now_us(session->simulator) /
                               G_TIME_SPAN_SECOND};
    if (session->starts != orb_simulator_starts(session->simulator)) {
        session->starts = orb_simulator_starts(session->simulator);
        session->analysis.event(session->analysis.context, &event, NULL);
    }
    event.kind = ORB_WIRE_BYTES;
    event.from = from;
    event.data = bytes;
    event.length = length;
    session->analysis.event(session->analysis.context, &event, NULL);
    session->flush_due_us = g_get_monotonic_time() + QUIET_LINE_US;
}

static void tell_of_rates(void *context, uint32_t host_baud, uint32_t display_baud)
{
    const Session *session = context;
    if (!orb_control_socket_has_runner(session->control)) {
        say(session,
            "error baud-mismatch: The host sends at %u baud and the display listens at %u, so "
            "nothing gets through. Change the host's rate, or use --baud %u or --any-baud.",
            host_baud, display_baud, host_baud);
    }
}

static void start_analyzer(Session *session, const OrbModel *model)
{
    /* A power cycle reaches the analyzer as a gap, which is no fault of the host's. */
    const OrbAnalyzerOptions options = {
        .model = model,
        .live = true,
        .findings_only = true,
        .silenced = {[ORB_CODE_CAPTURE_GAP] = true, [ORB_CODE_PARTIAL_START] = true}};
    const OrbTrafficInfo line = {
        .timed = true, .bus = ORB_BUS_UART, .bus_basis = ORB_BASIS_GIVEN, .device_present = true};
    session->analyzer = orb_analyzer_new(&options, &(OrbRecordSink){session, take_record});
    session->analysis = orb_analyzer_sink(session->analyzer);
    session->analysis.describe(session->analysis.context, &line, NULL);
    session->starts = orb_simulator_starts(session->simulator);
}

/* The port comes last, so that whoever waits for it finds all else ready. */
static bool open_ends(Session *session, OrbStateFile *state, GError **error)
{
    const OrbSimFlags *flags = session->flags;
    if ((flags->dump && !(session->dump = orb_output_open(flags->dump, error))) ||
        (flags->state && !orb_state_file_open(state, flags->state, session->simulator, error)) ||
        (flags->control && !(session->control = orb_control_socket_open(flags->control, error)))) {
        return false;
    }
    session->port = flags->pty      ? orb_host_port_pty(flags->pty, error)
                    : flags->listen ? orb_host_port_listen(flags->listen, error)
                                    : orb_host_port_stdio();
    return session->port != NULL;
}

/* The signals stay blocked to the end, so that a second one cannot cut the dump short. */
static int catch_signals(GError **error)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGWINCH};
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        struct sigaction action;
        sigaction(numbers[i], NULL, &action);
        if (numbers[i] != SIGHUP || action.sa_handler != SIG_IGN) { /* nohup */
            sigaddset(&signals, numbers[i]);
        }
    }
    sigprocmask(SIG_BLOCK, &signals, NULL);
    const int fd = signalfd(-1, &signals, SFD_CLOEXEC);
    if (fd < 0) {
        orb_fail(error, ORB_ERROR_BENCH, "cannot watch for signals: %s", g_strerror(errno));
    }
    return fd;
}

static bool is_told_to_stop(const struct pollfd *signals)
{
    struct signalfd_siginfo info;
    return signals->revents && read(signals->fd, &info, sizeof info) == sizeof info &&
           info.ssi_signo != SIGWINCH;
}

/* Returns how soon it is next due. */
static int64_t flush_analyzer(Session *session)
{
    const int64_t left_us = session->flush_due_us - g_get_monotonic_time();
    if (session->flush_due_us && left_us <= 0) {
        orb_analyzer_flush(session->analyzer, NULL);
        session->flush_due_us = 0;
    }
    return session->flush_due_us ? left_us : ORB_SIMULATOR_NEVER;
}

static bool serve(Session *session, OrbServer *server, int signal_fd, GError **error)
{
    struct pollfd fds[] = {
        {.fd = signal_fd, .events = POLLIN},
        {.fd = session->view ? orb_sim_view_fd(session->view) : -1, .events = POLLIN},
    };
    while (!orb_host_port_is_finished(session->port) && !is_told_to_stop(&fds[0]) &&
           !(fds[1].revents & POLLHUP)) {
        const int64_t flush_us = flush_analyzer(session);
        const int64_t view_us = session->view
                                    ? orb_sim_view_update(session->view, fds[1].revents != 0)
                                    : ORB_SIMULATOR_NEVER;
        if (!orb_server_step(server, fds, G_N_ELEMENTS(fds), MIN(flush_us, view_us), error)) {
            return false;
        }
    }
    return orb_server_drain(server, error);
}

static bool run(Session *session, const OrbModel *model, int signal_fd, GError **error)
{
    const OrbSimFlags *flags = session->flags;
    OrbStateFile state;
    if (!open_ends(session, &state, error)) {
        return false;
    }
    start_analyzer(session, model);
    if (!flags->stdio && !flags->no_view && orb_sim_view_is_possible()) {
        session->view = orb_sim_view_open(session->simulator, orb_host_port_name(session->port));
    } else if (!flags->stdio && !flags->quiet) {
        g_autofree char *name = orb_text_printable(orb_host_port_name(session->port));
        fprintf(stderr, "sim: serving the %s on %s\n", model->name, name);
    }
    g_autoptr(OrbServer) server = orb_server_new(&(OrbServerOptions){
        .simulator = session->simulator,
        .port = session->port,
        .control = session->control,
        .state = flags->state ? &state : NULL,
        .pace = flags->pace,
        .any_baud = flags->any_baud,
        .context = session,
        .traffic = take_traffic,
        .rates_differ = tell_of_rates,
    });
    const bool served = serve(session, server, signal_fd, error);
    g_clear_pointer(&session->view, orb_sim_view_close);
    return orb_analyzer_finish(session->analyzer, served ? error : NULL) && served;
}

bool orb_sim_session_run(OrbSimulator *simulator, const OrbModel *model, const OrbSimFlags *flags,
                         GError **error)
{
    const int signal_fd = catch_signals(error);
    if (signal_fd < 0) {
        return false;
    }
    g_auto(Session) session = {.flags = flags, .simulator = simulator};
    const bool done = run(&session, model, signal_fd, error);
    close(signal_fd);
    return done;
}
