/* Draws UART and I2C waveforms as a logic analyzer would capture them. */
#pragma once

#include "decoders/bus/traffic.h"

enum {
    PROBE_CHANNELS = 8
};

typedef struct {
    double sample_rate;
    size_t channel_count;
    const char *names[PROBE_CHANNELS];
    GArray *changes[PROBE_CHANNELS];
    double start_s; /* what comes earlier is not captured */
    double end_s;   /* 0 for a little after the last change */
    GRand *random;
} Probe;

/* Channels are called D0, D1 and so on, and are unknown until something is drawn on them. */
Probe *probe_new(double sample_rate, size_t channel_count, guint32 seed);
void probe_free(Probe *probe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Probe, probe_free)

void probe_set(Probe *probe, uint32_t channel, double t, OrbLevel level);

/* Inverts the channel for a while, whatever else is drawn there. */
void probe_spike(Probe *probe, uint32_t channel, double t, double duration_s);

void probe_clock(Probe *probe, uint32_t channel, double hertz, double duty, double until_s);
void probe_noise(Probe *probe, uint32_t channel, double mean_width_s, double from_s,
                 double until_s);

/* The sampled edges, in time order. The caller frees them. */
GArray *probe_edges(const Probe *probe, int64_t *end);

/* Pushes them all, `chunk_size` edges at a time or, if that is 0, at once. */
bool probe_play(const Probe *probe, OrbTraffic *traffic, size_t chunk_size, GError **error);

typedef struct {
    Probe *probe;
    uint32_t channel;
    double t; /* of the next bit */
    double baud;
    OrbFrame frame;
    bool inverted;
    double jitter_bits;  /* the most that an edge moves */
    double max_gap_bits; /* between bytes */
} UartPen;

/* An 8N1 line that is idle from time 0, and for 20 bits before its first byte. */
UartPen uart_pen(Probe *probe, uint32_t channel, double baud, bool inverted);

/* `levels` is a string of 0 and 1, one for each bit. */
void uart_draw_bits(UartPen *pen, const char *levels);
void uart_draw(UartPen *pen, const uint8_t *bytes, size_t length);
void uart_draw_hex(UartPen *pen, const char *hex);
void uart_draw_text(UartPen *pen, const char *text);

typedef struct {
    Probe *probe;
    uint32_t scl, sda;
    double t;
    double period_s;
    double hold_s; /* from SCL falling to SDA changing; may be negative */
    bool open;
} I2cPen;

/* A 100 kHz bus that is idle from time 0. */
I2cPen i2c_pen(Probe *probe, uint32_t scl, uint32_t sda);

/*
 * Words: "S", "P", a hex byte that is acknowledged, one with "-" after it that is not, "b" before
 * loose bits such as "b101", and "~" for the clock being stretched.
 */
void i2c_draw(I2cPen *pen, const char *script);

/* How many seeds a property test tries: `usual`, unless ORB_SEEDS asks for more. */
guint32 probe_seed_count(guint32 usual);
