#include "harness/runner/batch.h"

#include "harness/runner/hazard.h"
#include "harness/runner/unit.h"

typedef struct {
    OrbBatch *batch;
    OrbUnit *unit;
    GThread *thread;
} Worker;

struct OrbBatch {
    const OrbRunOptions *options;
    Worker *workers;
    size_t count;
    size_t finished_count;
    GAsyncQueue *finished;
    GDateTime *started;
    int64_t started_us;
};

static gpointer work(gpointer data)
{
    Worker *worker = data;
    json_t *record = orb_unit_run(worker->batch->options, worker->unit);
    atomic_store(&worker->unit->finished, true);
    g_async_queue_push(worker->batch->finished, worker);
    return record;
}

OrbBatch *orb_batch_start(const OrbRunOptions *options, OrbUnit *units, size_t count)
{
    OrbBatch *batch = g_new(OrbBatch, 1);
    *batch = (OrbBatch){
        .options = options,
        .workers = g_new0(Worker, count),
        .count = count,
        .finished = g_async_queue_new(),
        .started = g_date_time_new_now_utc(),
        .started_us = g_get_monotonic_time(),
    };
    for (size_t i = 0; i < count; i++) {
        Worker *worker = &batch->workers[i];
        *worker = (Worker){.batch = batch, .unit = &units[i]};
        worker->thread = g_thread_new("unit", work, worker);
    }
    return batch;
}

bool orb_batch_wait(OrbBatch *batch, unsigned timeout_ms)
{
    if (batch->finished_count < batch->count &&
        g_async_queue_timeout_pop(batch->finished, (guint64)timeout_ms * ORB_US_PER_MS)) {
        batch->finished_count++;
    }
    return batch->finished_count == batch->count;
}

static json_t *list_of(const char *const *texts)
{
    json_t *list = json_array();
    for (; texts && *texts; texts++) {
        json_array_append_new(list, orb_json_text(*texts));
    }
    return list;
}

json_t *orb_batch_finish(OrbBatch *batch, const char *station)
{
    const OrbRunOptions *options = batch->options;
    g_autofree char *hash = orb_suite_hash(options->suite);
    json_t *units = json_array();
    for (size_t i = 0; i < batch->count; i++) {
        json_array_append_new(units, g_thread_join(batch->workers[i].thread));
    }
    g_autofree char *started = g_date_time_format(batch->started, "%Y-%m-%dT%H:%M:%SZ");
    json_t *document = json_pack(
        "{s:i, s:s, s:o, s:s, s:f, s:s, s:o, s:{s:o, s:o}, s:b, s:o}", "format", 1, "version",
        ORB_VERSION, "station", orb_json_text(station), "started", started, "duration_s",
        (double)(g_get_monotonic_time() - batch->started_us) / G_USEC_PER_SEC, "vectors_sha256",
        hash, "allow", orb_hazards_to_json(options->allow), "selection", "only",
        list_of(options->only), "skip", list_of(options->skip), "interrupted",
        options->stop && atomic_load(options->stop), "units", units);
    g_date_time_unref(batch->started);
    g_async_queue_unref(batch->finished);
    g_free(batch->workers);
    g_free(batch);
    return document;
}
