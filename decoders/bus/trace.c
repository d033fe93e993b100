#include "decoders/bus/trace.h"

#include <math.h>
#include <stdlib.h>

enum {
    PERIODIC_MIN_EDGES = 16,
    PERIODS_EXAMINED = 2048,
};
#define PERIOD_TOLERANCE 0.15
#define PERIODIC_SHARE 0.95
#define LARGEST_SHIFT 0x1p62

int64_t orb_ticks_shift(int64_t time, double ticks)
{
    int64_t result;
    if (__builtin_add_overflow(time, llround(CLAMP(ticks, -LARGEST_SHIFT, LARGEST_SHIFT)),
                               &result)) {
        return ticks > 0 ? INT64_MAX : INT64_MIN;
    }
    return result;
}

OrbTrace orb_trace_part(const OrbTrace *trace, size_t first, size_t count)
{
    OrbTrace slice = *trace;
    first = MIN(first, trace->count);
    if (first > 0) {
        slice.edges += first;
        slice.count -= first;
    }
    if (count < slice.count) {
        slice.count = count;
        slice.end = slice.edges[count].time;
        slice.ended = false;
    }
    return slice;
}

bool orb_trace_is_periodic(const OrbTrace *trace)
{
    if (trace->count < PERIODIC_MIN_EDGES) {
        return false;
    }
    const size_t stride = trace->count / PERIODS_EXAMINED | 1; /* odd, to see both levels */
    size_t examined = 0;
    size_t alike = 0;
    for (size_t i = 1; i + 3 < trace->count; i += stride) {
        const double period = orb_ticks_between(trace->edges[i].time, trace->edges[i + 2].time);
        const double next = orb_ticks_between(trace->edges[i + 1].time, trace->edges[i + 3].time);
        /* A tick of difference comes from sampling, unless the period is itself only a few. */
        const double tolerance = MAX(PERIOD_TOLERANCE * period, period >= 4 ? 1 : 0);
        examined++;
        alike += fabs(period - next) <= tolerance;
    }
    return (double)alike >= PERIODIC_SHARE * (double)examined;
}

static int compare_widths(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

size_t orb_trace_sorted_widths(const OrbTrace *trace, double *widths, size_t capacity)
{
    size_t count = 0;
    for (size_t i = 1; i + 1 < trace->count && count < capacity; i++) {
        const double width = orb_trace_width(trace, i);
        if (width > 0) {
            widths[count++] = width;
        }
    }
    qsort(widths, count, sizeof *widths, compare_widths);
    return count;
}
