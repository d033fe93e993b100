/* A stretch of one channel, held in memory. */
#pragma once

#include "decoders/capture/edges.h"

typedef struct {
    const OrbEdge *edges; /* the first only gives the level to start from */
    size_t count;
    int64_t end; /* the last level holds at least until then */
    bool ended;  /* nothing is known beyond `end` */
} OrbTrace;

/* Exact for any two times, however far from 0 they are, while they are near each other. */
static inline double orb_ticks_between(int64_t earlier, int64_t later)
{
    return later > earlier ? (double)((uint64_t)later - (uint64_t)earlier) : 0;
}

/* `time` moved by `ticks`, stopping at the ends of the range. */
int64_t orb_ticks_shift(int64_t time, double ticks);

/* How long the level of edge `index` is known to last. */
static inline double orb_trace_width(const OrbTrace *trace, size_t index)
{
    const int64_t until = index + 1 < trace->count ? trace->edges[index + 1].time : trace->end;
    return orb_ticks_between(trace->edges[index].time, until);
}

/* At most `count` edges, from `first` on. */
OrbTrace orb_trace_part(const OrbTrace *trace, size_t first, size_t count);

/* Whether the trace is a clock or a PWM signal: one period, over and over. */
bool orb_trace_is_periodic(const OrbTrace *trace);

/* Writes up to `capacity` pulse widths in rising order, and returns how many. */
size_t orb_trace_sorted_widths(const OrbTrace *trace, double *widths, size_t capacity);
