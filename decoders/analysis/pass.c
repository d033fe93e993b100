#include "decoders/analysis/pass.h"

#include "decoders/analysis/checks.h"
#include "decoders/analysis/stages.h"

#include <string.h>

#define MAX_CLOCK_STEP_S 86400.0

static void update_wants_records(OrbPass *pass)
{
    pass->wants_records = pass->outbox.sink.record && !pass->options.findings_only &&
                          !pass->muted && !pass->before_window;
}

OrbPass *orb_pass_new(const OrbAnalyzerOptions *options, const OrbDetection *detection,
                      const OrbRecordSink *sink)
{
    OrbPass *pass = g_new0(OrbPass, 1);
    pass->options = *options;
    pass->model = detection->model;
    pass->detection = detection;
    pass->outbox.sink = *sink;
    pass->ledger = orb_ledger_new();
    pass->transfer_bytes = g_byte_array_new();
    pass->before_window = options->has_from;
    update_wants_records(pass);
    if (!pass->model) {
        return pass;
    }
    const bool i2c = orb_pass_is_i2c(pass) && pass->model->interfaces & ORB_INTERFACE_I2C;
    orb_display_init(&pass->display, pass->model, i2c ? ORB_INTERFACE_I2C : ORB_INTERFACE_SERIAL,
                     NULL);
    orb_display_forget(&pass->display);
    pass->i2c.has_address = detection->address_basis != ORB_BASIS_NONE;
    pass->i2c.address7 = detection->address7;
    pass->lead.active = true;
    orb_host_init(pass);
    return pass;
}

void orb_pass_free(OrbPass *pass)
{
    if (!pass) {
        return;
    }
    for (size_t opcode = 0; opcode < ORB_OPCODE_COUNT; opcode++) {
        g_free(pass->wear[opcode]);
        g_free(pass->errata[opcode]);
    }
    orb_outbox_clear(&pass->outbox);
    orb_ledger_free(pass->ledger);
    g_byte_array_unref(pass->transfer_bytes);
    g_free(pass);
}

void orb_pass_mute(OrbPass *pass, bool muted)
{
    pass->muted = muted;
    update_wants_records(pass);
}

bool orb_pass_is_i2c(const OrbPass *pass)
{
    return pass->detection->traffic.bus == ORB_BUS_I2C;
}

bool orb_pass_hears_display(const OrbPass *pass)
{
    return pass->detection->traffic.device_present || pass->replies.device_bytes;
}

bool orb_pass_knows(const OrbPass *pass, OrbSetting setting, uint32_t value)
{
    return pass->display.settings_known & 1U << setting && pass->display.settings[setting] == value;
}

OrbMoment orb_pass_moment(const OrbPass *pass, const OrbWireEvent *event)
{
    const uint64_t offset = pass->host.offset;
    return (OrbMoment){{offset, event->timed, event->t, event->t + event->duration},
                       offset + pass->replies.device_bytes};
}

static uint64_t open_order(const OrbPass *pass)
{
    uint64_t order = UINT64_MAX;
    if (pass->options.live) {
        return order;
    }
    if (pass->host.text_length) {
        order = pass->host.text_start.order;
    } else if (pass->host.parser.pending_length) {
        order = pass->host.command_start.order;
    }
    return pass->replies.length ? MIN(order, pass->replies.start.order) : order;
}

void orb_pass_emit(OrbPass *pass, OrbRecord *record, const OrbMoment *moment)
{
    record->place = moment->place;
    record->display = pass->model ? &pass->display : NULL;
    orb_outbox_post(&pass->outbox, record, moment->order, open_order(pass));
}

OrbDiagnostic *orb_pass_raise_at(OrbPass *pass, OrbCode code, uint8_t key, const OrbPlace *place)
{
    return pass->before_window ? NULL : orb_ledger_raise(pass->ledger, code, key, place);
}

OrbDiagnostic *orb_pass_raise(OrbPass *pass, OrbCode code, uint8_t key)
{
    return orb_pass_raise_at(pass, code, key, &pass->place);
}

void orb_pass_cite(const OrbPass *pass, OrbDiagnostic *diagnostic, OrbTopic topic)
{
    if (pass->model) {
        orb_diagnostic_cite(diagnostic, pass->model, pass->model->sections[topic]);
    }
}

static void deliver_finding(OrbPass *pass, const OrbDiagnostic *diagnostic, bool early)
{
    const OrbRecord record = {.kind = ORB_RECORD_DIAGNOSTIC,
                              .place = diagnostic->first,
                              .display = pass->model ? &pass->display : NULL,
                              .finding = {diagnostic, early}};
    orb_outbox_deliver(&pass->outbox, &record);
}

/* After each step: gives the records that were waiting and, when live, the new findings. */
static void settle_output(OrbPass *pass)
{
    if (pass->outbox.held.length) {
        orb_outbox_release(&pass->outbox, open_order(pass));
    }
    while (pass->options.live && pass->findings_announced < orb_ledger_count(pass->ledger)) {
        const OrbDiagnostic *diagnostic =
            orb_ledger_get(pass->ledger, pass->findings_announced++, NULL);
        if (diagnostic && !pass->muted && !pass->options.silenced[diagnostic->code]) {
            deliver_finding(pass, diagnostic, true);
        }
    }
}

static void enter_window(OrbPass *pass)
{
    if (pass->model) {
        orb_lead_release(pass);
        orb_host_end_text(pass);
        orb_replies_confirm(pass);
    }
    pass->before_window = false;
    pass->counts = (OrbSummary){0};
    update_wants_records(pass);
}

static void advance_clock(OrbPass *pass, double t)
{
    if (pass->before_window && t >= pass->options.from_t) {
        enter_window(pass);
    }
    if (!pass->model) {
        return;
    }
    if (pass->display.timer_left_us && t > pass->clock_t) {
        const double step_s = MIN(t - pass->clock_t, MAX_CLOCK_STEP_S);
        orb_display_advance(&pass->display, (int64_t)(step_s * G_USEC_PER_SEC));
    }
    pass->clock_t = t;
    orb_host_tick(pass, t);
    orb_replies_tick(pass, t);
}

static void drop_queries(OrbPass *pass)
{
    orb_replies_break_off(pass, false);
    while (pass->replies.count) {
        orb_queries_drop(pass);
    }
}

/* What was lost may have moved the cursor or changed any cell, but the old cells are the best bet.
 */
static void lose_step(OrbPass *pass)
{
    orb_lead_release(pass);
    orb_host_break_off(pass, false);
    OrbScreen *screen = &pass->display.screen;
    screen->cursor_known = false;
    for (size_t row = 0; row < screen->rows; row++) {
        for (size_t column = 0; column < screen->columns; column++) {
            screen->knowledge[row][column] = MIN(screen->knowledge[row][column], ORB_CELL_GUESSED);
        }
    }
    pass->display.glyph_set = ORB_GLYPHS_UNKNOWN;
    pass->lead.active = true;
}

static void take_interruption(OrbPass *pass, const OrbWireEvent *event)
{
    const bool is_gap = event->kind == ORB_WIRE_GAP;
    if (!pass->model) {
        orb_bytes_end_transfer(pass);
    } else if (is_gap && (event->from == ORB_FROM_HOST || orb_pass_is_i2c(pass))) {
        lose_step(pass);
        drop_queries(pass);
    } else {
        orb_lead_release(pass);
        orb_host_end_text(pass);
        if (is_gap) {
            drop_queries(pass);
        }
    }
    const OrbMoment moment = orb_pass_moment(pass, event);
    pass->place = moment.place;
    if (is_gap) {
        pass->counts.gaps++;
        orb_check_gap(pass);
    }
    if (pass->wants_records) {
        OrbRecord record = {.kind = is_gap ? ORB_RECORD_GAP : ORB_RECORD_BREAK,
                            .from = event->from};
        orb_pass_emit(pass, &record, &moment);
    }
}

static void take_serial_bytes(OrbPass *pass, const OrbWireEvent *event)
{
    if (event->from == ORB_FROM_HOST) {
        orb_lead_take(pass, event);
        return;
    }
    orb_lead_release(pass);
    for (size_t i = 0; i < event->length; i++) {
        const OrbMoment moment = orb_pass_moment(pass, event);
        orb_replies_take_serial(pass, event->data[i], &moment);
    }
}

void orb_pass_event(OrbPass *pass, const OrbWireEvent *event)
{
    if (event->timed) {
        advance_clock(pass, event->t);
    }
    if (event->errors || event->kind == ORB_WIRE_BREAK || event->kind == ORB_WIRE_NOISE) {
        orb_check_line(pass, event);
    }
    if (event->kind == ORB_WIRE_GAP || event->kind == ORB_WIRE_BREAK) {
        take_interruption(pass, event);
    } else if (!pass->model) {
        orb_bytes_take(pass, event);
    } else if (orb_pass_is_i2c(pass)) {
        orb_i2c_take(pass, event);
    } else if (event->kind == ORB_WIRE_BYTES) {
        take_serial_bytes(pass, event);
    }
    settle_output(pass);
}

void orb_pass_note(OrbPass *pass, const OrbTrafficNote *note)
{
    orb_check_note(pass, note);
    settle_output(pass);
}

void orb_pass_flush(OrbPass *pass)
{
    if (pass->model) {
        orb_lead_release(pass);
        orb_host_end_text(pass);
        orb_replies_confirm(pass);
    }
    settle_output(pass);
}

void orb_pass_end(OrbPass *pass, bool cut)
{
    if (pass->model) {
        orb_lead_release(pass);
        orb_host_break_off(pass, !cut);
        orb_replies_break_off(pass, !cut);
        while (pass->replies.count && !cut) {
            orb_queries_give_up(pass, true);
        }
        orb_check_wear_at_end(pass);
        if (orb_pass_is_i2c(pass)) {
            orb_check_addresses_at_end(pass);
        }
    } else {
        orb_bytes_end_transfer(pass);
    }
    orb_check_rate_at_end(pass);
    orb_outbox_release(&pass->outbox, UINT64_MAX);
}

static gint compare_findings(gconstpointer left, gconstpointer right)
{
    const OrbDiagnostic *a = *(const OrbDiagnostic *const *)left;
    const OrbDiagnostic *b = *(const OrbDiagnostic *const *)right;
    if (a->severity != b->severity) {
        return a->severity < b->severity ? -1 : 1;
    }
    return (a->first.offset > b->first.offset) - (a->first.offset < b->first.offset);
}

void orb_pass_report(OrbPass *pass, const OrbSummary *bus)
{
    OrbSummary *summary = &pass->counts;
    if (pass->before_window) {
        *summary = (OrbSummary){0};
    }
    summary->detection = pass->detection;
    summary->timed = bus->timed;
    summary->first_t = bus->first_t;
    summary->last_t = bus->last_t;
    summary->busy_s = bus->busy_s;
    memcpy(summary->addresses, bus->addresses, sizeof summary->addresses);

    g_autoptr(GPtrArray) findings = g_ptr_array_new();
    for (size_t i = 0; i < orb_ledger_count(pass->ledger); i++) {
        const OrbDiagnostic *diagnostic = orb_ledger_get(pass->ledger, i, NULL);
        if (diagnostic && pass->options.silenced[diagnostic->code]) {
            summary->silenced++;
        } else if (diagnostic) {
            summary->findings[diagnostic->severity]++;
            g_ptr_array_add(findings, (gpointer)diagnostic);
        }
    }
    g_ptr_array_sort(findings, compare_findings);
    for (size_t i = 0; i < findings->len; i++) {
        deliver_finding(pass, findings->pdata[i], false);
    }
    const OrbRecord record = {.kind = ORB_RECORD_SUMMARY,
                              .place.offset = pass->host.offset,
                              .display = pass->model ? &pass->display : NULL,
                              .summary = summary};
    orb_outbox_deliver(&pass->outbox, &record);
}
