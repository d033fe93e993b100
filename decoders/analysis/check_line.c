/* Faults below the display protocol, which both layers report. */
#include "decoders/analysis/checks.h"

#include <math.h>

/* The manuals allow the two ends to be this far apart. */
#define BAUD_TOLERANCE 0.03

enum {
    /* One framing error is noise; one in every few bytes is a wrong rate. */
    TELLING_FRAMING_ERRORS = 4,
    BYTES_PER_FRAMING_ERROR = 8,
};

typedef enum {
    FAULT_FRAMING,
    FAULT_PARITY,
    FAULT_BREAK,
    FAULT_NOISE,
} LineFault;

/* Keys of `baud-mismatch`; the first two are an OrbDirection. */
enum {
    MISMATCH_UNSUPPORTED = 2,
    MISMATCH_FRAMING,
    MISMATCH_FRAME,
};

static const char *line_name(OrbDirection from)
{
    return from == ORB_FROM_HOST ? "host's" : "display's";
}

static void report_fault(OrbPass *pass, const OrbWireEvent *event, LineFault fault)
{
    static const struct {
        OrbSeverity severity;
        const char *what;
        const char *remedy;
    } faults[] = {
        {ORB_SEVERITY_ERROR, "a framing error: a byte has no stop bit",
         "Check the baud rate, the polarity (RS-232 or TTL) and the ground wire."},
        {ORB_SEVERITY_ERROR, "a parity error", "Check the frame format. The displays use 8N1."},
        {ORB_SEVERITY_WARNING, "a break: it stays active for longer than a byte",
         "A reset, a loose cable or a much lower rate does this. A display may take it for 00."},
        {ORB_SEVERITY_WARNING, "a pulse too short for a start bit",
         "Check the ground wire, and look for noise at power-up."},
    };
    OrbPlace place = orb_pass_moment(pass, event).place;
    place.offset += pass->lead.length;
    if (fault == FAULT_FRAMING && !pass->before_window && !pass->framing_errors[event->from]++) {
        pass->first_framing_error[event->from] = place;
    }
    const uint8_t key = (uint8_t)(fault * 2 + event->from);
    OrbDiagnostic *finding = orb_pass_raise_at(pass, ORB_CODE_LINE_ERROR, key, &place);
    if (finding) {
        finding->severity = faults[fault].severity;
        orb_diagnostic_say(finding, "The %s line has %s.", line_name(event->from),
                           faults[fault].what);
        orb_diagnostic_advise(finding, "%s", faults[fault].remedy);
        orb_pass_cite(pass, finding, ORB_TOPIC_SERIAL);
    }
}

void orb_check_line(OrbPass *pass, const OrbWireEvent *event)
{
    if (event->kind == ORB_WIRE_BREAK || event->kind == ORB_WIRE_NOISE) {
        report_fault(pass, event, event->kind == ORB_WIRE_BREAK ? FAULT_BREAK : FAULT_NOISE);
        return;
    }
    if (event->errors & ORB_LINE_FRAMING) {
        report_fault(pass, event, FAULT_FRAMING);
    }
    if (event->errors & ORB_LINE_PARITY) {
        report_fault(pass, event, FAULT_PARITY);
    }
}

static bool rates_agree(double a, double b)
{
    return fabs(a - b) <= b * BAUD_TOLERANCE;
}

/* While the model was still being guessed, the line may have been told another model's rate. */
static bool is_false_alarm(const OrbPass *pass, const OrbTrafficNote *note)
{
    return note->after_command && pass->model &&
           (!(pass->display.settings_known & 1U << ORB_SETTING_BAUD) ||
            rates_agree(note->measured_baud, pass->display.settings[ORB_SETTING_BAUD]));
}

static void report_mismatch(OrbPass *pass, const OrbTrafficNote *note, const OrbPlace *place)
{
    OrbDiagnostic *finding =
        is_false_alarm(pass, note)
            ? NULL
            : orb_pass_raise_at(pass, ORB_CODE_BAUD_MISMATCH, (uint8_t)note->from, place);
    if (!finding) {
        return;
    }
    orb_diagnostic_say(finding, "%s", note->message);
    if (note->after_command && pass->model) {
        orb_diagnostic_advise(finding,
                              "Switch the host to %.0f baud straight after the command. The new "
                              "rate is stored; the manual override brings back %u.",
                              note->expected_baud, (unsigned)pass->model->default_baud);
        const OrbCommand *command = orb_model_action(pass->model, ORB_ACTION_SET_BAUD);
        orb_diagnostic_cite(finding, pass->model, command ? command->section : NULL);
    } else {
        orb_diagnostic_advise(finding, "Set both ends to one rate, within 3 %%. A display that "
                                       "runs at another shows gibberish.");
    }
    orb_pass_cite(pass, finding, ORB_TOPIC_SERIAL);
}

void orb_check_note(OrbPass *pass, const OrbTrafficNote *note)
{
    const OrbPlace place = {pass->host.offset, note->timed, note->t, note->t};
    if (note->kind == ORB_NOTE_BAUD_MISMATCH) {
        report_mismatch(pass, note, &place);
        return;
    }
    /* What is said of the file holds for any window of it. */
    const OrbCode code =
        note->kind == ORB_NOTE_NO_TRAFFIC ? ORB_CODE_NO_TRAFFIC : ORB_CODE_CAPTURE_NOTE;
    OrbDiagnostic *finding =
        orb_ledger_raise(pass->ledger, code, orb_ledger_key(pass->ledger, note->message), &place);
    if (finding) {
        const bool mild = note->kind == ORB_NOTE_REMARK || note->kind == ORB_NOTE_DOUBT;
        finding->severity = mild ? ORB_SEVERITY_NOTE : ORB_SEVERITY_WARNING;
        orb_diagnostic_say(finding, "%s", note->message);
    }
}

void orb_check_gap(OrbPass *pass)
{
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_CAPTURE_GAP, 0);
    if (finding) {
        orb_diagnostic_say(finding, "The capture lost data here.%s",
                           pass->model ? " What the screen held before is marked as a guess." : "");
        orb_diagnostic_advise(finding, "Capture again, so that the tool that records keeps all.");
    }
}

static void check_framing_rate(OrbPass *pass, OrbDirection from)
{
    const uint64_t errors = pass->framing_errors[from];
    if (errors < TELLING_FRAMING_ERRORS ||
        errors * BYTES_PER_FRAMING_ERROR < pass->counts.bytes[from] ||
        orb_ledger_find(pass->ledger, ORB_CODE_BAUD_MISMATCH, (uint8_t)from)) {
        return;
    }
    OrbDiagnostic *finding = orb_pass_raise_at(pass, ORB_CODE_BAUD_MISMATCH, MISMATCH_FRAMING,
                                               &pass->first_framing_error[from]);
    if (finding) {
        finding->severity = ORB_SEVERITY_WARNING;
        orb_diagnostic_say(finding,
                           "%" G_GUINT64_FORMAT " of %" G_GUINT64_FORMAT " bytes on the %s line "
                           "have framing errors, as when two rates differ.",
                           errors, pass->counts.bytes[from], line_name(from));
        orb_diagnostic_advise(finding, "Set the host, the display and the analyzer to one rate. "
                                       "FE 39 or FE A4 may have stored a new one in the display.");
        orb_pass_cite(pass, finding, ORB_TOPIC_SERIAL);
    }
}

static bool can_run_at(const OrbModel *model, double baud)
{
    for (size_t i = 0; i < model->baud_count; i++) {
        if (rates_agree(baud, model->bauds[i])) {
            return true;
        }
    }
    return orb_model_action(model, ORB_ACTION_SET_BAUD_DIVISOR) != NULL;
}

static void check_line_settings(OrbPass *pass)
{
    const OrbTrafficInfo *traffic = &pass->detection->traffic;
    const OrbModel *model = pass->model;
    OrbDiagnostic *finding =
        traffic->baud_basis != ORB_BASIS_NONE && !can_run_at(model, traffic->baud)
            ? orb_pass_raise_at(pass, ORB_CODE_BAUD_MISMATCH, MISMATCH_UNSUPPORTED, &(OrbPlace){0})
            : NULL;
    if (finding) {
        g_autoptr(GString) rates = g_string_new(NULL);
        for (size_t i = 0; i < model->baud_count; i++) {
            g_string_append_printf(rates, "%s%u", i ? ", " : "", (unsigned)model->bauds[i]);
        }
        orb_diagnostic_say(finding,
                           "The host sends at %.0f baud, which the %s cannot be set to. "
                           "It would show gibberish, not the screen decoded here.",
                           traffic->baud, model->name);
        orb_diagnostic_advise(finding, "Use the rate that its jumpers select: %s.", rates->str);
        orb_pass_cite(pass, finding, ORB_TOPIC_SERIAL);
    }
    const bool is_8n = traffic->frame.data_bits == 8 && traffic->frame.parity == ORB_PARITY_NONE;
    finding = traffic->frame_basis != ORB_BASIS_NONE && !is_8n
                  ? orb_pass_raise_at(pass, ORB_CODE_BAUD_MISMATCH, MISMATCH_FRAME, &(OrbPlace){0})
                  : NULL;
    if (finding) {
        finding->severity = ORB_SEVERITY_WARNING;
        orb_diagnostic_say(finding, "The host sends %s frames, but the display takes only 8N1.",
                           orb_frame_name(traffic->frame).text);
        orb_diagnostic_advise(finding, "Set the port to 8 data bits, no parity and 1 stop bit.");
        orb_pass_cite(pass, finding, ORB_TOPIC_SERIAL);
    }
}

void orb_check_rate_at_end(OrbPass *pass)
{
    if (pass->detection->traffic.bus != ORB_BUS_UART) {
        return;
    }
    check_framing_rate(pass, ORB_FROM_HOST);
    check_framing_rate(pass, ORB_FROM_DEVICE);
    if (pass->model) {
        check_line_settings(pass);
    }
}
