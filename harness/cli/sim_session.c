#include "harness/cli/sim_session.h"

#include "decoders/analysis/analyzer.h"
#include "decoders/support/error.h"
#include "decoders/support/hex.h"
#include "decoders/support/output.h"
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

static bool write_dump(const Session *session, GError **error)
{
    const OrbDisplay *display = orb_simulator_display(session->simulator);
    json_t *cells = json_array();
    json_t *text = json_array();
    for (size_t row = 0; row < display->screen.rows; row++) {
        char line[ORB_MAX_COLUMNS + 1] = "";
        for (size_t column = 0; column < display->screen.columns; column++) {
            const char code = (char)display->screen.cells[row][column];
            line[column] = g_ascii_isprint(code) ? code : '?';
        }
        json_array_append_new(cells,
                              orb_hex_to_json(display->screen.cells[row], display->screen.columns));
        json_array_append_new(text, json_string(line));
    }
    json_auto_t *summary = json_pack("{sssss{soso}}", "type", "summary", "model",
                                     display->model->name, "screen", "cells", cells, "text", text);
    json_dumpf(summary, orb_output_stream(session->dump), 0);
    fputc('\n', orb_output_stream(session->dump));
    return orb_output_commit(session->dump, error);
}

static void take_traffic(G_GNUC_UNUSED void *context, G_GNUC_UNUSED OrbDirection from,
                         G_GNUC_UNUSED const uint8_t *bytes, G_GNUC_UNUSED size_t length)
{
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

static bool serve(Session *session, OrbServer *server, int signal_fd, GError **error)
{
    struct pollfd fds[] = {
        {.fd = signal_fd, .events = POLLIN},
        {.fd = session->view ? orb_sim_view_fd(session->view) : -1, .events = POLLIN},
    };
    while (!orb_host_port_is_finished(session->port) && !is_told_to_stop(&fds[0]) &&
           !(fds[1].revents & POLLHUP)) {
        const int64_t flush_us = ORB_SIMULATOR_NEVER;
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
    if (!flags->stdio && !flags->no_view && orb_sim_view_is_possible()) {
        session->view = orb_sim_view_open(session->simulator, orb_host_port_name(session->port));
    } else {
        say(session, "serving the %s on %s", model->name, orb_host_port_name(session->port));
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
    return (!session->dump || write_dump(session, served ? error : NULL)) && served;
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
