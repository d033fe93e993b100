#include "decoders/bus/uart.h"

#include "decoders/bus/baud.h"
#include "decoders/bus/uart_rate.h"
#include "decoders/bus/uart_sync.h"

#include <string.h>

enum {
    FIRST_ROOM = 1024, /* doubles up to the capacity */
    QUEUE_CAPACITY = 64 * FIRST_ROOM,
    HISTORY = 2, /* edges kept before the next to be read */
    LOOKAHEAD_EDGES = 128,
    MIN_REST = 16, /* edges between two searches for a new rate; doubles while they fail */
    MAX_REST = 4096,
};
#define STILL_FITS 0.75

typedef struct {
    OrbDirection from;
    OrbUartSetting setting;
    OrbEdge *queue; /* NULL if the line was not captured */
    size_t head, count, room;
    bool owes_change; /* a baud command came since this line's last character */
    bool noisy;       /* noise was reported since then */
    size_t rest, rest_left;
} Line;

struct OrbUart {
    OrbUartOptions options;
    OrbOutlet *outlet;
    Line lines[2];
    int64_t now, hold;
    bool ended;
    bool forced;        /* a queue is full, so nothing can be waited for */
    int64_t last_start; /* of the last event */
    int64_t last_stop;  /* the middle of its stop bit */
    double expected_bit;
    bool commanded;
    int64_t command_end;
};

typedef enum {
    STEP_DONE,
    STEP_WAITING,
    STEP_FAILED,
} Step;

OrbUart *orb_uart_new(const OrbUartOptions *options, OrbOutlet *outlet)
{
    OrbUart *uart = g_new(OrbUart, 1);
    *uart = (OrbUart){.options = *options,
                      .outlet = outlet,
                      .now = INT64_MIN,
                      .hold = INT64_MAX,
                      .last_start = INT64_MIN,
                      .expected_bit = options->bit};
    return uart;
}

void orb_uart_free(OrbUart *uart)
{
    if (uart) {
        g_free(uart->lines[ORB_FROM_HOST].queue);
        g_free(uart->lines[ORB_FROM_DEVICE].queue);
        g_free(uart);
    }
}

void orb_uart_add_line(OrbUart *uart, OrbDirection from, const OrbUartSetting *setting)
{
    Line *line = &uart->lines[from];
    *line = (Line){.from = from,
                   .setting = *setting,
                   .queue = g_new(OrbEdge, FIRST_ROOM),
                   .room = FIRST_ROOM,
                   .head = HISTORY,
                   .count = HISTORY,
                   .rest = MIN_REST};
    for (size_t i = 0; i < HISTORY; i++) {
        line->queue[i] = (OrbEdge){.time = INT64_MIN, .level = ORB_LEVEL_UNKNOWN};
    }
}

static OrbTrace trace_of(const OrbUart *uart, const Line *line)
{
    return (OrbTrace){line->queue, line->count, uart->now, uart->ended || uart->forced};
}

/* A window from edge `first` whose extent does not depend on how the edges were delivered. */
static bool look_ahead(const OrbUart *uart, const Line *line, size_t first, OrbTrace *window)
{
    const OrbTrace trace = trace_of(uart, line);
    const int64_t limit = orb_ticks_shift(line->queue[line->head].time, uart->options.patience);
    *window = orb_trace_part(&trace, first, LOOKAHEAD_EDGES);
    if (window->end <= limit) {
        return trace.ended || first + window->count < line->count;
    }
    while (window->edges[window->count - 1].time > limit) {
        window->count--;
    }
    window->end = limit;
    window->ended = false;
    return true;
}

static Step emit(OrbUart *uart, const Line *line, OrbWireEvent *event, GError **error)
{
    const double span = orb_character_span(&line->setting);
    event->from = line->from;
    uart->last_start = MAX(uart->last_start, line->queue[line->head].time);
    uart->last_stop = orb_ticks_shift(uart->last_start, span - line->setting.bit / 2);
    const double duration = event->kind == ORB_WIRE_BYTES ? span : 0;
    return orb_outlet_event_at(uart->outlet, event, uart->last_start, duration, error)
               ? STEP_DONE
               : STEP_FAILED;
}

static void adopt_rate(OrbUart *uart, Line *line, double bit)
{
    line->setting.bit = bit;
    OrbTrafficNote note =
        orb_outlet_note_at(uart->outlet, ORB_NOTE_REMARK, line->queue[line->head].time);
    note.from = line->from;
    note.expected_baud = orb_baud_nominal(uart->options.ticks_per_second / uart->expected_bit);
    note.measured_baud = orb_baud_nominal(uart->options.ticks_per_second / bit);
    note.after_command = uart->commanded;
    orb_outlet_note_rate(uart->outlet, note);
}

/* At a line's first character after a baud command: did the sender follow it? */
static Step apply_command(OrbUart *uart, Line *line)
{
    OrbTrace window;
    if (!look_ahead(uart, line, line->head - 1, &window)) {
        return STEP_WAITING;
    }
    const double old_bit = line->setting.bit;
    line->owes_change = false;
    line->rest_left = 0;
    if (!orb_baud_agrees(old_bit, uart->expected_bit)) {
        line->setting.bit = uart->expected_bit;
        /* A display's next bytes may come only after another command, so its first must do. */
        const bool obeys = line->from == ORB_FROM_DEVICE &&
                           orb_uart_fit_in_step(&window, &line->setting).lead.bytes > 0;
        if (!obeys && orb_uart_rate_prevails(&window, &line->setting, old_bit)) {
            adopt_rate(uart, line, old_bit);
        }
    }
    return STEP_DONE;
}

/* At a character that does not fit: is it damaged, or did the rate change? */
static Step review_rate(OrbUart *uart, Line *line)
{
    OrbTrace window;
    if (!look_ahead(uart, line, line->head - 1, &window)) {
        return STEP_WAITING;
    }
    const OrbUartFit fit = orb_uart_fit_in_step(&window, &line->setting);
    line->rest_left = fit.faulty_edges == 0 ? window.count / 2 : 1;
    if (orb_uart_fit_quality(&fit) >= STILL_FITS) {
        line->rest = MIN_REST;
        return STEP_DONE;
    }
    const double bit = orb_uart_rate_at(&window, &line->setting, uart->options.ticks_per_second);
    if (bit != line->setting.bit) {
        adopt_rate(uart, line, bit);
        line->rest = MIN_REST;
    } else {
        line->rest_left = line->rest;
        line->rest = MIN(line->rest * 2, MAX_REST);
    }
    return STEP_DONE;
}

/* At the first known level, which may be inside a character. */
static Step get_in_step(OrbUart *uart, Line *line)
{
    const OrbTrace trace = trace_of(uart, line);
    OrbEdge *first = &line->queue[line->head];
    if (orb_trace_width(&trace, line->head) > orb_character_span(&line->setting)) {
        line->head++;
        return STEP_DONE;
    }
    OrbTrace window;
    if (!look_ahead(uart, line, line->head, &window)) {
        return STEP_WAITING;
    }
    for (size_t i = 1; i < window.count; i++) {
        if (window.edges[i].level == ORB_LEVEL_UNKNOWN) {
            window = (OrbTrace){window.edges, i, window.edges[i].time, true};
        }
    }
    const OrbUartSync sync = orb_uart_sync(&window, &line->setting);
    if (sync.in_start_bit) {
        uart->last_start = MAX(uart->last_start, first->time);
        first->time = sync.start;
        first[-1] = (OrbEdge){.time = INT64_MIN, .level = orb_uart_idle_level(&line->setting)};
        return STEP_DONE;
    }
    if (sync.partial) {
        orb_outlet_note(uart->outlet,
                        orb_outlet_note_at(uart->outlet, ORB_NOTE_REMARK, first->time),
                        "the capture begins inside a byte from %s, which is left out",
                        orb_sender_name(line->from));
    }
    line->head += MAX(sync.index, 1);
    return STEP_DONE;
}

static bool is_suspect(const OrbTrace *trace, const Line *line, const OrbCharacter *character)
{
    if (character->kind != ORB_CHARACTER_BYTE) {
        return character->kind != ORB_CHARACTER_CUT;
    }
    /* One pulse of another length may be a command's prefix at another rate. */
    const bool odd_pulse = character->next == line->head + 2 && character->value != ORB_PREFIX &&
                           character->value != 0;
    return character->errors || odd_pulse ||
           orb_character_time(trace, line->head, character, &line->setting).ragged;
}

static Step deliver(OrbUart *uart, Line *line, const OrbCharacter *character, GError **error)
{
    OrbWireEvent event = {.kind = ORB_WIRE_NOISE};
    if (character->kind == ORB_CHARACTER_BYTE) {
        event = (OrbWireEvent){.kind = ORB_WIRE_BYTES,
                               .data = &character->value,
                               .length = 1,
                               .errors = character->errors};
    } else if (character->kind == ORB_CHARACTER_BREAK) {
        event.kind = ORB_WIRE_BREAK;
    } else if (character->kind == ORB_CHARACTER_CUT && !uart->forced) {
        if (character->next == line->count) {
            orb_outlet_note(
                uart->outlet,
                orb_outlet_note_at(uart->outlet, ORB_NOTE_REMARK, line->queue[line->head].time),
                "the capture ends inside a byte from %s, which is left out",
                orb_sender_name(line->from));
        }
        return STEP_DONE;
    } else if (line->noisy) {
        return STEP_DONE;
    }
    line->noisy = event.kind == ORB_WIRE_NOISE;
    return emit(uart, line, &event, error);
}

static Step read_character(OrbUart *uart, Line *line, GError **error)
{
    if (line->owes_change && line->queue[line->head].time >= uart->command_end) {
        return apply_command(uart, line);
    }
    const OrbTrace trace = trace_of(uart, line);
    const OrbCharacter character = orb_character_read(&trace, line->head, &line->setting);
    if (character.kind == ORB_CHARACTER_PENDING) {
        return STEP_WAITING;
    }
    if (line->rest_left == 0 && !uart->options.pinned && is_suspect(&trace, line, &character)) {
        return review_rate(uart, line);
    }
    const Step step = deliver(uart, line, &character, error);
    line->rest_left -= MIN(line->rest_left, character.next - line->head);
    line->head = character.next;
    return step;
}

/* Moves on to the line's next edge that matters, if it has one. */
static bool seek(const OrbUart *uart, Line *line)
{
    const OrbTrace trace = trace_of(uart, line);
    for (; line->head < line->count; line->head++) {
        const OrbEdge *edge = &line->queue[line->head];
        if (edge->level == ORB_LEVEL_UNKNOWN || edge[-1].level == ORB_LEVEL_UNKNOWN ||
            orb_character_starts_at(&trace, line->head, &line->setting)) {
            return true;
        }
    }
    return false;
}

static Step step(OrbUart *uart, GError **error)
{
    Line *line = NULL;
    for (Line *other = uart->lines; other < uart->lines + G_N_ELEMENTS(uart->lines); other++) {
        if (seek(uart, other) &&
            (!line || other->queue[other->head].time < line->queue[line->head].time)) {
            line = other;
        }
    }
    if (!line) {
        return STEP_WAITING;
    }
    const OrbEdge *edge = &line->queue[line->head];
    if (edge->time >= MIN(uart->hold, uart->now) && !uart->ended && !uart->forced) {
        return STEP_WAITING;
    }
    if (edge->level == ORB_LEVEL_UNKNOWN) {
        const Step gap = emit(uart, line, &(OrbWireEvent){.kind = ORB_WIRE_GAP}, error);
        line->head++;
        return gap;
    }
    return edge[-1].level == ORB_LEVEL_UNKNOWN ? get_in_step(uart, line)
                                               : read_character(uart, line, error);
}

bool orb_uart_advance(OrbUart *uart, int64_t now, GError **error)
{
    uart->now = MAX(uart->now, now);
    Step last;
    do {
        last = step(uart, error);
    } while (last == STEP_DONE);
    return last != STEP_FAILED;
}

static bool make_room(OrbUart *uart, Line *line, int64_t now, GError **error)
{
    bool ok = orb_uart_advance(uart, now, error);
    uart->forced = true;
    while (ok && line->head < QUEUE_CAPACITY / 2) {
        ok = step(uart, error) != STEP_FAILED;
    }
    uart->forced = false;
    const size_t dropped = line->head - HISTORY;
    line->head -= dropped;
    line->count -= dropped;
    memmove(line->queue, line->queue + dropped, line->count * sizeof *line->queue);
    return ok;
}

bool orb_uart_push(OrbUart *uart, OrbDirection from, const OrbEdge *edge, GError **error)
{
    Line *line = &uart->lines[from];
    if (line->count == QUEUE_CAPACITY && !make_room(uart, line, edge->time, error)) {
        return false;
    }
    if (line->count == line->room) {
        line->room *= 2;
        line->queue = g_renew(OrbEdge, line->queue, line->room);
    }
    line->queue[line->count++] = *edge;
    return true;
}

void orb_uart_hold(OrbUart *uart, int64_t time)
{
    uart->hold = time;
}

bool orb_uart_end(OrbUart *uart, int64_t time, GError **error)
{
    uart->ended = true;
    return orb_uart_advance(uart, time, error);
}

void orb_uart_follow_baud(OrbUart *uart, double baud)
{
    if (!(baud > 0 && uart->options.ticks_per_second > 0)) {
        return;
    }
    uart->expected_bit = uart->options.ticks_per_second / baud;
    uart->commanded = true;
    uart->command_end = uart->last_stop;
    uart->options.pinned = false;
    uart->lines[ORB_FROM_HOST].owes_change = true;
    uart->lines[ORB_FROM_DEVICE].owes_change = true;
}

double orb_uart_expected_bit(const OrbUart *uart)
{
    return uart->expected_bit;
}
