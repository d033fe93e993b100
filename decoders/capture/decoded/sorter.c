#include "decoders/capture/decoded/sorter.h"

#include "decoders/capture/spool.h"

#include <string.h>

enum {
    WINDOW_RECORDS = 128
};

/* A sorted stretch of the spool, and a window on its next records. */
typedef struct {
    uint64_t offset;
    uint64_t end;
    size_t position;
    size_t length;
    uint8_t window[];
} Run;

struct OrbSorter {
    size_t record_size;
    size_t run_length;
    GCompareFunc compare;
    GArray *unsorted;
    OrbSpool *spool;
    uint64_t spool_size;
    GQueue runs; /* in the order of their next records */
};

OrbSorter *orb_sorter_new(size_t record_size, size_t run_length, GCompareFunc compare)
{
    OrbSorter *sorter = g_new(OrbSorter, 1);
    *sorter = (OrbSorter){.record_size = record_size,
                          .run_length = run_length,
                          .compare = compare,
                          .unsorted = g_array_new(false, false, (guint)record_size),
                          .spool = orb_spool_new()};
    return sorter;
}

void orb_sorter_free(OrbSorter *sorter)
{
    if (sorter) {
        g_array_unref(sorter->unsorted);
        orb_spool_free(sorter->spool);
        g_queue_clear_full(&sorter->runs, g_free);
        g_free(sorter);
    }
}

static int compare_runs(const void *first, const void *second, void *context)
{
    const Run *one = first;
    const Run *other = second;
    return ((OrbSorter *)context)
        ->compare(one->window + one->position, other->window + other->position);
}

/* Takes over `run`, and queues it unless it is used up. */
static bool queue_run(OrbSorter *sorter, Run *run, GError **error)
{
    bool ok = true;
    if (run->position == run->length) {
        const size_t wanted =
            (size_t)MIN(WINDOW_RECORDS * sorter->record_size, run->end - run->offset);
        ok = orb_spool_read(sorter->spool, run->offset, run->window, wanted, &run->length, error);
        run->offset += run->length;
        run->position = 0;
    }
    if (ok && run->length > 0) {
        g_queue_insert_sorted(&sorter->runs, run, compare_runs, sorter);
    } else {
        g_free(run);
    }
    return ok;
}

static bool end_run(OrbSorter *sorter, GError **error)
{
    const size_t size = sorter->unsorted->len * sorter->record_size;
    g_array_sort(sorter->unsorted, sorter->compare);
    const bool written = orb_spool_write(sorter->spool, sorter->unsorted->data, size, error);
    g_array_set_size(sorter->unsorted, 0);
    if (!written) {
        return false;
    }
    Run *run = g_malloc0(sizeof(Run) + WINDOW_RECORDS * sorter->record_size);
    run->offset = sorter->spool_size;
    run->end = sorter->spool_size += size;
    return queue_run(sorter, run, error);
}

bool orb_sorter_add(OrbSorter *sorter, const void *record, GError **error)
{
    g_array_append_vals(sorter->unsorted, record, 1);
    return sorter->unsorted->len < sorter->run_length || end_run(sorter, error);
}

bool orb_sorter_next(OrbSorter *sorter, void *record, GError **error)
{
    if (sorter->unsorted->len > 0 && !end_run(sorter, error)) {
        return false;
    }
    Run *run = g_queue_pop_head(&sorter->runs);
    if (!run) {
        return false;
    }
    memcpy(record, run->window + run->position, sorter->record_size);
    run->position += sorter->record_size;
    return queue_run(sorter, run, error);
}
