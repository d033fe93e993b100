#include "harness/runner/summary.h"

#include "harness/runner/entry.h"
#include "harness/runner/link.h"

static int compare_times(gconstpointer left, gconstpointer right)
{
    const int64_t first = *(const int64_t *)left;
    const int64_t second = *(const int64_t *)right;
    return (first > second) - (first < second);
}

static double latency_ms(const OrbSession *session, size_t index)
{
    return (double)g_array_index(session->latencies_us, int64_t, index) / ORB_US_PER_MS;
}

static void judge_latency(OrbSession *session, double median_ms)
{
    const unsigned limit_ms = session->options->max_latency_ms;
    json_t *result =
        orb_entry_new_check("identify/latency", "The unit answers within --max-latency",
                            session->model, ORB_ACTION_READ_TYPE);
    g_autofree char *reason =
        g_strdup_printf("the median answer took %.1f ms; the limit is %u ms", median_ms, limit_ms);
    const bool slow = median_ms > limit_ms;
    orb_entry_judge(result, slow ? ORB_VERDICT_FAIL : ORB_VERDICT_PASS, slow ? reason : NULL);
    json_object_set_new(result, "observed_by", json_pack("[s]", "wire"));
    json_array_append_new(json_object_get(session->record, "results"), result);
}

static void add_latency(OrbSession *session)
{
    const size_t count = session->latencies_us->len;
    if (count == 0) {
        return;
    }
    g_array_sort(session->latencies_us, compare_times);
    const double median_ms = latency_ms(session, (count - 1) / 2);
    json_object_set_new(session->record, "latency_ms",
                        json_pack("{s:f, s:f, s:f}", "min", latency_ms(session, 0), "median",
                                  median_ms, "max", latency_ms(session, count - 1)));
    if (session->options->max_latency_ms > 0) {
        judge_latency(session, median_ms);
    }
}

static json_t *gather_readings(const json_t *results)
{
    json_t *readings = json_object();
    for (size_t i = 0; i < json_array_size(results); i++) {
        const char *question;
        json_t *reading;
        json_object_foreach (json_object_get(json_array_get(results, i), "readings"), question,
                             reading) {
            const json_t *earlier = json_object_get(readings, question);
            json_object_set_new(readings, question,
                                earlier && !json_equal(earlier, reading) ? json_string("mixed")
                                                                         : json_incref(reading));
        }
    }
    return readings;
}

static void judge(OrbSession *session, const GError *bench_error)
{
    const json_t *results = json_object_get(session->record, "results");
    bool failed = false;
    bool observed = false;
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        failed |= orb_entry_is(result, ORB_VERDICT_FAIL);
        observed |=
            json_object_get(result, "observed_by") && !orb_entry_is(result, ORB_VERDICT_SKIP);
    }
    if (orb_session_interrupted(session) &&
        (!session->model || session->unit->done < session->unit->total)) {
        orb_session_stop(session, "the run was interrupted");
    }
    const char *reason = bench_error ? bench_error->message : session->stop_reason;
    if (!reason && !failed && !observed) {
        reason = "nothing could be checked";
    }
    const OrbVerdict unfailed = reason ? ORB_VERDICT_ERROR : ORB_VERDICT_PASS;
    orb_entry_judge(session->record, failed ? ORB_VERDICT_FAIL : unfailed, reason);
}

void orb_summary_write(OrbSession *session, const GError *bench_error, int64_t duration_us)
{
    g_autofree char *link = orb_link_describe(session->interface, session->home);
    add_latency(session);
    json_object_update_new(
        session->record, json_pack("{s:s, s:I, s:o, s:f, s:f}", "link", link, "nvm_writes",
                                   (json_int_t)session->nvm_writes, "readings",
                                   gather_readings(json_object_get(session->record, "results")),
                                   "duration_s", (double)duration_us / G_USEC_PER_SEC,
                                   "wire_time_s", (double)session->wire_time_us / G_USEC_PER_SEC));
    judge(session, bench_error);
}
