/* JUnit has no "unverified" or "known failure", so both are skipped, with a message that says so.
 */
#include "reports/run/formats.h"

#include "reports/run/text_failure.h"
#include "reports/run/wording.h"
#include "reports/xml.h"

static void write_attribute(FILE *stream, const char *name, const char *value)
{
    if (value) {
        fprintf(stream, " %s=\"", name);
        orb_xml_write_text(stream, value);
        fputc('"', stream);
    }
}

static void write_totals(FILE *stream, const OrbTally *tally, const json_t *owner)
{
    const size_t skipped = tally->of[ORB_VERDICT_SKIP] + tally->of[ORB_VERDICT_UNVERIFIED] +
                           tally->of[ORB_VERDICT_KNOWN_FAILURE];
    const size_t failures = tally->of[ORB_VERDICT_FAIL];
    const size_t errors = tally->of[ORB_VERDICT_ERROR];
    fprintf(stream, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\" time=\"%.3f\"",
            tally->of[ORB_VERDICT_PASS] + failures + errors + skipped, failures, errors, skipped,
            json_number_value(json_object_get(owner, "duration_s")));
}

/* A new array of the unit's test cases: its results, then its regressions and its own verdict. */
static json_t *collect_cases(const json_t *unit)
{
    json_t *cases = json_array();
    json_array_extend(cases, json_object_get(unit, "results"));
    const json_t *regressions = json_object_get(unit, "regressions");
    size_t index;
    const json_t *regression;
    json_array_foreach (regressions, index, regression) {
        g_autofree char *reason = orb_wording_regression(regression);
        json_array_append_new(cases, json_pack("{ss+ ss ss}", "id",
                                               "baseline: ", orb_result_text(regression, "id"),
                                               "verdict", "fail", "reason", reason));
    }
    if (json_array_size(regressions) == 0) {
        json_array_append_new(cases, orb_unit_own_result(unit));
    }
    return cases;
}

static void write_outcome(FILE *stream, const OrbModel *model, const json_t *result)
{
    const OrbVerdict verdict = orb_verdict_of(result);
    const char *element = verdict == ORB_VERDICT_FAIL    ? "failure"
                          : verdict == ORB_VERDICT_ERROR ? "error"
                                                         : "skipped";
    const char *reason =
        orb_result_text(result, orb_json_string(result, "known") ? "known" : "reason");
    g_autofree char *message =
        g_strconcat(orb_verdict_name(verdict), *reason ? ": " : "", reason, NULL);
    fprintf(stream, "   <%s", element);
    write_attribute(stream, "message", message);
    if (verdict == ORB_VERDICT_SKIP || verdict == ORB_VERDICT_UNVERIFIED) {
        fputs("/>\n", stream);
        return;
    }
    const OrbStyle ascii = {0};
    g_autoptr(GString) detail = g_string_new(NULL);
    orb_text_field(detail, &ascii, "vector", orb_json_string(result, "title"));
    orb_text_failure(detail, &ascii, model, result);
    orb_text_transcript(detail, &ascii, model, result);
    fputc('>', stream);
    orb_xml_write_text(stream, detail->str);
    fprintf(stream, "</%s>\n", element);
}

static void write_case(FILE *stream, const char *suite, const OrbModel *model, const json_t *result)
{
    const char *id = orb_json_string(result, "id");
    const json_int_t round = orb_json_integer(result, "round", 1);
    g_autofree char *name = round > 1
                                ? g_strdup_printf("%s (round %" JSON_INTEGER_FORMAT ")", id, round)
                                : g_strdup(id ? id : "unit");
    fputs("  <testcase", stream);
    write_attribute(stream, "classname", suite);
    write_attribute(stream, "name", name);
    if (orb_verdict_of(result) == ORB_VERDICT_PASS) {
        fputs("/>\n", stream);
        return;
    }
    fputs(">\n", stream);
    write_outcome(stream, model, result);
    fputs("  </testcase>\n", stream);
}

static void write_property(FILE *stream, const char *prefix, const char *key, const json_t *value)
{
    if (!value) {
        return;
    }
    g_autofree char *name = g_strconcat(prefix, key, NULL);
    g_autofree char *text = json_is_string(value)  ? g_strdup(json_string_value(value))
                            : json_is_array(value) ? orb_result_join(value, " ")
                                                   : json_dumps(value, JSON_ENCODE_ANY);
    fputs("   <property", stream);
    write_attribute(stream, "name", name);
    write_attribute(stream, "value", text);
    fputs("/>\n", stream);
}

static void write_properties(FILE *stream, const json_t *document, const json_t *unit)
{
    static const char *const keys[] = {"model",          "target",   "link",        "simulated",
                                       "module_type",    "firmware", "nvm_writes",  "version",
                                       "vectors_sha256", "allow",    "interrupted", "fixed",
                                       "notes"};
    fputs("  <properties>\n", stream);
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        write_property(stream, "", keys[i], orb_unit_fact(document, unit, keys[i]));
    }
    json_t *readings = json_object_get(unit, "readings");
    const char *question;
    const json_t *reading;
    json_object_foreach (readings, question, reading) {
        write_property(stream, "reading.", question, reading);
    }
    fputs("  </properties>\n", stream);
}

static void write_suite(FILE *stream, const json_t *document, const json_t *unit, const char *name)
{
    json_auto_t *cases = collect_cases(unit);
    const OrbTally tally = orb_tally(cases);
    fputs(" <testsuite", stream);
    write_attribute(stream, "name", name);
    write_totals(stream, &tally, unit);
    write_attribute(stream, "timestamp",
                    json_string_value(orb_unit_fact(document, unit, "started")));
    write_attribute(stream, "hostname",
                    json_string_value(orb_unit_fact(document, unit, "station")));
    fputs(">\n", stream);
    write_properties(stream, document, unit);
    const OrbModel *model = orb_unit_model(unit);
    for (size_t i = 0; i < json_array_size(cases); i++) {
        write_case(stream, name, model, json_array_get(cases, i));
    }
    fputs(" </testsuite>\n", stream);
}

void orb_run_write_junit(FILE *stream, const json_t *document)
{
    const json_t *units = json_object_get(document, "units");
    json_auto_t *every_case = json_array();
    size_t position;
    const json_t *unit;
    json_array_foreach (units, position, unit) {
        json_auto_t *cases = collect_cases(unit);
        json_array_extend(every_case, cases);
    }
    const OrbTally total = orb_tally(every_case);

    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"orbcheck\"", stream);
    write_totals(stream, &total, document);
    fputs(">\n", stream);
    json_auto_t *names = orb_unit_names(document);
    json_array_foreach (units, position, unit) {
        write_suite(stream, document, unit, json_string_value(json_array_get(names, position)));
    }
    fputs("</testsuites>\n", stream);
}
