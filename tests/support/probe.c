#include "tests/support/probe.h"

#include "decoders/support/hex.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    TOGGLE = ORB_LEVEL_UNKNOWN + 1,
    LEAD_IN_BITS = 20,
};
#define RUN_OUT_S 0.02

typedef struct {
    double t;
    int level; /* an OrbLevel, or TOGGLE */
} Change;

Probe *probe_new(double sample_rate, size_t channel_count, guint32 seed)
{
    static const char *const names[] = {"D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7"};
    Probe *probe = g_new(Probe, 1);
    *probe = (Probe){.sample_rate = sample_rate,
                     .channel_count = channel_count,
                     .random = g_rand_new_with_seed(seed)};
    for (size_t i = 0; i < PROBE_CHANNELS; i++) {
        probe->names[i] = names[i];
        probe->changes[i] = g_array_new(false, false, sizeof(Change));
    }
    return probe;
}

void probe_free(Probe *probe)
{
    for (size_t i = 0; i < PROBE_CHANNELS; i++) {
        g_array_unref(probe->changes[i]);
    }
    g_rand_free(probe->random);
    g_free(probe);
}

void probe_set(Probe *probe, uint32_t channel, double t, OrbLevel level)
{
    const Change change = {t, (int)level};
    g_array_append_val(probe->changes[channel], change);
}

void probe_spike(Probe *probe, uint32_t channel, double t, double duration_s)
{
    const Change changes[] = {{t, TOGGLE}, {t + duration_s, TOGGLE}};
    g_array_append_vals(probe->changes[channel], changes, 2);
}

void probe_clock(Probe *probe, uint32_t channel, double hertz, double duty, double until_s)
{
    for (long cycle = 0; (double)cycle < until_s * hertz; cycle++) {
        probe_set(probe, channel, (double)cycle / hertz, ORB_LEVEL_HIGH);
        probe_set(probe, channel, ((double)cycle + duty) / hertz, ORB_LEVEL_LOW);
    }
}

void probe_noise(Probe *probe, uint32_t channel, double mean_width_s, double from_s, double until_s)
{
    bool high = false;
    double t = from_s;
    while (t < until_s) {
        probe_set(probe, channel, t, high ? ORB_LEVEL_HIGH : ORB_LEVEL_LOW);
        t -= mean_width_s * log(1 - g_rand_double(probe->random));
        high = !high;
    }
}

static int compare_changes(gconstpointer left, gconstpointer right)
{
    const Change *a = left;
    const Change *b = right;
    return (a->t > b->t) - (a->t < b->t);
}

static int compare_edges(gconstpointer left, gconstpointer right)
{
    const OrbEdge *a = left;
    const OrbEdge *b = right;
    return (a->time > b->time) - (a->time < b->time);
}

static int64_t sample_at(const Probe *probe, double t)
{
    return (int64_t)ceil(MAX(t - probe->start_s, 0) * probe->sample_rate - 1e-6);
}

static void sample_channel(const Probe *probe, uint32_t channel, GArray *edges)
{
    GArray *changes = probe->changes[channel];
    g_array_sort(changes, compare_changes);
    int drawn = ORB_LEVEL_UNKNOWN;
    int sampled = ORB_LEVEL_UNKNOWN;
    bool toggled = false;
    for (guint i = 0; i < changes->len; i++) {
        const Change *change = &g_array_index(changes, Change, i);
        if (probe->end_s > 0 && change->t >= probe->end_s) {
            break;
        }
        toggled ^= change->level == TOGGLE;
        drawn = change->level == TOGGLE ? drawn : change->level;
        const int level = toggled && drawn != ORB_LEVEL_UNKNOWN ? !drawn : drawn;
        const OrbEdge edge = {sample_at(probe, change->t), channel, (uint8_t)level};
        if (level != sampled &&
            (i + 1 == changes->len || sample_at(probe, change[1].t) > edge.time)) {
            g_array_append_val(edges, edge);
            sampled = level;
        }
    }
}

GArray *probe_edges(const Probe *probe, int64_t *end)
{
    GArray *edges = g_array_new(false, false, sizeof(OrbEdge));
    for (uint32_t channel = 0; channel < probe->channel_count; channel++) {
        sample_channel(probe, channel, edges);
    }
    g_array_sort(edges, compare_edges);
    const int64_t last = edges->len ? g_array_index(edges, OrbEdge, edges->len - 1).time : 0;
    *end = probe->end_s > 0 ? sample_at(probe, probe->end_s)
                            : last + (int64_t)(RUN_OUT_S * probe->sample_rate);
    return edges;
}

bool probe_play(const Probe *probe, OrbTraffic *traffic, size_t chunk_size, GError **error)
{
    int64_t end;
    g_autoptr(GArray) edges = probe_edges(probe, &end);
    const OrbEdgeSink sink = orb_traffic_capture_sink(traffic, false).edges;
    const OrbSignalInfo signal = {.channel_names = probe->names,
                                  .channel_count = probe->channel_count,
                                  .ticks_per_second = probe->sample_rate};
    bool ok = sink.begin(sink.context, &signal, error);
    for (size_t done = 0; ok && done < edges->len;) {
        const size_t count = chunk_size ? MIN(chunk_size, edges->len - done) : edges->len;
        const OrbEdge *chunk = &g_array_index(edges, OrbEdge, done);
        done += count;
        ok = sink.edges(sink.context, chunk, count, done < edges->len ? chunk[count].time : end,
                        error);
    }
    return ok && sink.end(sink.context, end, error);
}

UartPen uart_pen(Probe *probe, uint32_t channel, double baud, bool inverted)
{
    probe_set(probe, channel, 0, inverted ? ORB_LEVEL_LOW : ORB_LEVEL_HIGH);
    return (UartPen){.probe = probe,
                     .channel = channel,
                     .t = LEAD_IN_BITS / baud,
                     .baud = baud,
                     .frame = ORB_FRAME_8N1,
                     .inverted = inverted};
}

static void draw_bit(UartPen *pen, bool mark)
{
    const double jitter = pen->jitter_bits * g_rand_double_range(pen->probe->random, -1, 1);
    probe_set(pen->probe, pen->channel, pen->t + jitter / pen->baud,
              mark != pen->inverted ? ORB_LEVEL_HIGH : ORB_LEVEL_LOW);
    pen->t += 1 / pen->baud;
}

void uart_draw_bits(UartPen *pen, const char *levels)
{
    for (; *levels; levels++) {
        draw_bit(pen, *levels == '1');
    }
}

void uart_draw(UartPen *pen, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        bool odd = false;
        draw_bit(pen, false);
        for (unsigned bit = 0; bit < pen->frame.data_bits; bit++) {
            draw_bit(pen, bytes[i] >> bit & 1);
            odd ^= bytes[i] >> bit & 1;
        }
        if (pen->frame.parity != ORB_PARITY_NONE) {
            draw_bit(pen, odd == (pen->frame.parity == ORB_PARITY_EVEN));
        }
        uart_draw_bits(pen, pen->frame.stop_bits == 2 ? "11" : "1");
        pen->t += pen->max_gap_bits * g_rand_double(pen->probe->random) / pen->baud;
    }
}

void uart_draw_hex(UartPen *pen, const char *hex)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    cr_assert(orb_hex_parse(hex, bytes), "%s", hex);
    uart_draw(pen, bytes->data, bytes->len);
}

void uart_draw_text(UartPen *pen, const char *text)
{
    uart_draw(pen, (const uint8_t *)text, strlen(text));
}

I2cPen i2c_pen(Probe *probe, uint32_t scl, uint32_t sda)
{
    probe_set(probe, scl, 0, ORB_LEVEL_HIGH);
    probe_set(probe, sda, 0, ORB_LEVEL_HIGH);
    return (I2cPen){
        .probe = probe, .scl = scl, .sda = sda, .t = 100e-6, .period_s = 10e-6, .hold_s = 1e-6};
}

/* One clock pulse, from its falling edge to the end of its high phase. */
static void draw_pulse(I2cPen *pen, bool sda_high)
{
    probe_set(pen->probe, pen->scl, pen->t, ORB_LEVEL_LOW);
    probe_set(pen->probe, pen->sda, pen->t + pen->hold_s,
              sda_high ? ORB_LEVEL_HIGH : ORB_LEVEL_LOW);
    probe_set(pen->probe, pen->scl, pen->t + pen->period_s / 2, ORB_LEVEL_HIGH);
    pen->t += pen->period_s;
}

static void draw_condition(I2cPen *pen, bool is_start)
{
    if (pen->open) {
        draw_pulse(pen, is_start);
    }
    probe_set(pen->probe, pen->sda, pen->t, is_start ? ORB_LEVEL_LOW : ORB_LEVEL_HIGH);
    pen->t += pen->period_s * (is_start ? 0.5 : 3);
    pen->open = is_start;
}

void i2c_draw(I2cPen *pen, const char *script)
{
    g_auto(GStrv) words = g_strsplit(script, " ", -1);
    for (char **word = words; *word; word++) {
        if (**word == 'S' || **word == 'P') {
            draw_condition(pen, **word == 'S');
        } else if (**word == '~') {
            probe_set(pen->probe, pen->scl, pen->t, ORB_LEVEL_LOW);
            pen->t += 500 * pen->period_s;
        } else if (**word == 'b') {
            for (const char *bit = *word + 1; *bit; bit++) {
                draw_pulse(pen, *bit == '1');
            }
        } else {
            const guint64 value = g_ascii_strtoull(*word, NULL, 16);
            for (int bit = 7; bit >= 0; bit--) {
                draw_pulse(pen, value >> bit & 1);
            }
            draw_pulse(pen, g_str_has_suffix(*word, "-"));
        }
    }
}

guint32 probe_seed_count(guint32 usual)
{
    const char *asked = g_getenv("ORB_SEEDS");
    return asked ? (guint32)g_ascii_strtoull(asked, NULL, 10) : usual;
}
