/* Decodes the one or two lines of a UART link, in time order, following changes of rate. */
#pragma once

#include "decoders/bus/character.h"
#include "decoders/bus/outlet.h"

typedef struct OrbUart OrbUart;

typedef struct {
    double bit;              /* the time that both ends should start with, in ticks */
    double ticks_per_second; /* 0 if rates cannot be put in baud */
    double patience;         /* the most ticks to wait for evidence of another rate */
    bool pinned;             /* keep to `bit` whatever the lines do, until a baud command */
} OrbUartOptions;

/* `outlet` must outlive the decoder. */
OrbUart *orb_uart_new(const OrbUartOptions *options, OrbOutlet *outlet);
void orb_uart_free(OrbUart *uart);

/* Once for each direction, before that line's first edge. */
void orb_uart_add_line(OrbUart *uart, OrbDirection from, const OrbUartSetting *setting);

/* Queues an edge. Its level must differ from the line's last. */
bool orb_uart_push(OrbUart *uart, OrbDirection from, const OrbEdge *edge, GError **error);

/* Decodes what can be decoded, now that every edge before `now` has been pushed. */
bool orb_uart_advance(OrbUart *uart, int64_t now, GError **error);

/* Keeps back what starts at `time` or later, for a line that may yet be added. INT64_MAX ends it.
 */
void orb_uart_hold(OrbUart *uart, int64_t time);

bool orb_uart_end(OrbUart *uart, int64_t time, GError **error);

/* As orb_traffic_follow_baud. */
void orb_uart_follow_baud(OrbUart *uart, double baud);

/* The bit time at which the display should be sending now. */
double orb_uart_expected_bit(const OrbUart *uart);
