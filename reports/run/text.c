#include "reports/run/text.h"

#include "reports/run/batch.h"
#include "reports/run/text_sections.h"
#include "reports/run/wording.h"

enum {
    MOST_NAMES = 4,
    HASH_DIGITS = 12,
};

const char *orb_text_unit_name(const OrbTextReport *report, size_t position)
{
    return json_string_value(json_array_get(report->names, position));
}

void orb_text_paragraph(const OrbTextReport *report)
{
    const GString *out = report->out;
    if (out->len >= 2 && out->str[out->len - 2] != '\n') {
        g_string_append_c(report->out, '\n');
    }
}

void orb_text_item(const OrbTextReport *report, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    orb_style_tab(report->out, ORB_TEXT_INDENT);
    orb_style_wrap(report->out, report->style, ORB_TONE_PLAIN, ORB_TEXT_HANG, text);
}

char *orb_text_some(const OrbTextReport *report, const json_t *names)
{
    return orb_wording_some(names, report->verbose ? SIZE_MAX : MOST_NAMES);
}

OrbTone orb_text_verdict_tone(OrbVerdict verdict)
{
    static const OrbTone tones[ORB_VERDICT_COUNT] = {
        [ORB_VERDICT_PASS] = ORB_TONE_GOOD,  [ORB_VERDICT_UNVERIFIED] = ORB_TONE_WARNING,
        [ORB_VERDICT_FAIL] = ORB_TONE_BAD,   [ORB_VERDICT_KNOWN_FAILURE] = ORB_TONE_NOTE,
        [ORB_VERDICT_SKIP] = ORB_TONE_FAINT, [ORB_VERDICT_ERROR] = ORB_TONE_BAD,
    };
    return tones[verdict];
}

static void write_group(const OrbTextReport *report, const json_t *group)
{
    json_auto_t *names = json_array();
    size_t index;
    const json_t *position;
    json_array_foreach (json_object_get(group, "units"), index, position) {
        json_array_append(names,
                          json_array_get(report->names, (size_t)json_integer_value(position)));
    }
    g_autofree char *list = orb_text_some(report, names);
    orb_style_tab(report->out, ORB_TEXT_HANG);
    orb_style_wrapf(report->out, report->style, ORB_TONE_PLAIN, ORB_TEXT_HANG + ORB_TEXT_INDENT,
                    "%s: %s", orb_result_text(group, "value"), list);
}

static void write_differences(const OrbTextReport *report)
{
    json_auto_t *differences = orb_batch_differences(report->document);
    if (json_array_size(differences) > 0) {
        orb_style_wrap(report->out, report->style, ORB_TONE_STRONG, 0,
                       "Units that differ from one another:");
    }
    size_t index;
    const json_t *difference;
    json_array_foreach (differences, index, difference) {
        g_autofree char *subjects = orb_text_some(report, json_object_get(difference, "subjects"));
        orb_text_item(report, "%s %s%s%s", orb_result_text(difference, "model"),
                      orb_result_text(difference, "kind"), *subjects ? " of " : "", subjects);
        const json_t *groups = json_object_get(difference, "groups");
        for (size_t i = 0; i < json_array_size(groups); i++) {
            write_group(report, json_array_get(groups, i));
        }
    }
}

static void write_origins(const OrbTextReport *report)
{
    json_auto_t *hashes = json_array();
    size_t index;
    const json_t *unit;
    json_array_foreach (report->units, index, unit) {
        const char *hash =
            json_string_value(orb_unit_fact(report->document, unit, "vectors_sha256"));
        if (hash) {
            g_autofree char *start = g_strndup(hash, HASH_DIGITS);
            orb_result_add_once(hashes, start);
        }
    }
    if (json_array_size(hashes) > 1) {
        g_autofree char *list = orb_text_some(report, hashes);
        orb_style_wrapf(report->out, report->style, ORB_TONE_WARNING, 0,
                        "These units were not all run with the same vectors (hashes %s).", list);
    }
}

/* How many units have the fact `key`. */
static size_t count_units(const OrbTextReport *report, const char *key)
{
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(report->units); i++) {
        count +=
            json_is_true(orb_unit_fact(report->document, json_array_get(report->units, i), key));
    }
    return count;
}

/* What the simulator stores wears nothing out, so only displays are counted. */
static void write_nvm_writes(const OrbTextReport *report)
{
    json_auto_t *counts = json_array();
    bool recorded = false;
    size_t index;
    const json_t *unit;
    json_array_foreach (report->units, index, unit) {
        const json_int_t writes = orb_json_integer(unit, "nvm_writes", -1);
        if (writes < 0 || (json_is_true(json_object_get(unit, "simulated")) && !report->verbose)) {
            continue;
        }
        recorded = true;
        if (writes > 0) {
            json_array_append_new(counts, json_sprintf("%" JSON_INTEGER_FORMAT " on %s", writes,
                                                       orb_text_unit_name(report, index)));
        }
    }
    if (recorded) {
        g_autofree char *list = orb_result_join(counts, ", ");
        orb_style_wrapf(report->out, report->style, ORB_TONE_PLAIN, 0, "Non-volatile writes: %s.",
                        *list ? list : "none");
    }
}

static void write_simulator_notice(const OrbTextReport *report)
{
    const size_t simulated = count_units(report, "simulated");
    if (simulated > 0 && simulated == json_array_size(report->units)) {
        orb_style_wrap(report->out, report->style, ORB_TONE_PLAIN, 0,
                       "This was the built-in simulator: no physical display was tested.");
    } else if (simulated > 0) {
        orb_style_wrapf(report->out, report->style, ORB_TONE_PLAIN, 0,
                        "%zu of these units %s the built-in simulator, not a physical display.",
                        simulated, simulated == 1 ? "was" : "were");
    }
}

static void write_yield(const OrbTextReport *report)
{
    const size_t count = json_array_size(report->units);
    if (!orb_batch_has_yield(report->document)) {
        return;
    }
    const OrbTally units = orb_tally(report->units);
    orb_style_wrapf(report->out, report->style, ORB_TONE_STRONG, 0,
                    "Yield: %zu of %zu units failed nothing (%zu %%); %zu failed, %zu not checked.",
                    units.of[ORB_VERDICT_PASS], count, units.of[ORB_VERDICT_PASS] * 100 / count,
                    units.of[ORB_VERDICT_FAIL], units.of[ORB_VERDICT_ERROR]);
}

static const char *headline(const OrbTally *units, const OrbTally *results, bool interrupted,
                            OrbTone *tone)
{
    *tone = ORB_TONE_BAD;
    if (units->of[ORB_VERDICT_FAIL] > 0) {
        return "FAILED";
    }
    if (interrupted || units->of[ORB_VERDICT_ERROR] > 0 || units->of[ORB_VERDICT_PASS] == 0) {
        return "INCOMPLETE";
    }
    *tone = results->of[ORB_VERDICT_UNVERIFIED] > 0 ? ORB_TONE_WARNING : ORB_TONE_GOOD;
    return results->of[ORB_VERDICT_KNOWN_FAILURE] > 0 ? "No new failure" : "Nothing failed";
}

static void write_outcome(const OrbTextReport *report)
{
    const OrbTally units = orb_tally(report->units);
    const OrbTally results = orb_tally_document(report->document);
    const bool interrupted = count_units(report, "interrupted") > 0;
    OrbTone tone;
    g_autoptr(GString) line = g_string_new(headline(&units, &results, interrupted, &tone));
    g_string_append(line, interrupted ? ", interrupted" : "");
    for (OrbVerdict verdict = 0; verdict < ORB_VERDICT_COUNT; verdict++) {
        if (results.of[verdict] > 0 || verdict == ORB_VERDICT_PASS) {
            g_string_append_printf(line, "%s %zu %s", verdict == ORB_VERDICT_PASS ? ":" : ",",
                                   results.of[verdict], orb_verdict_name(verdict));
        }
    }
    const json_t *duration = json_object_get(report->document, "duration_s");
    if (duration) {
        g_string_append_printf(line, " in %.2f s", json_number_value(duration));
    }
    orb_style_wrapf(report->out, report->style, tone, 0, "%s.", line->str);
}

void orb_text_report(GString *out, const OrbStyle *style, const json_t *document, bool verbose)
{
    json_auto_t *names = orb_unit_names(document);
    const OrbTextReport report = {.out = out,
                                  .style = style,
                                  .verbose = verbose,
                                  .document = document,
                                  .units = json_object_get(document, "units"),
                                  .names = names};
    if (verbose) {
        orb_text_every_result(&report);
    }
    orb_text_failures(&report);
    orb_text_paragraph(&report);
    orb_text_unit_table(&report);
    orb_text_paragraph(&report);

    orb_text_stopped_units(&report);
    orb_text_suspects(&report);
    orb_text_baseline(&report);
    write_differences(&report);
    orb_text_reasons(&report, ORB_VERDICT_ERROR, "Not checked, since the bench failed");
    orb_text_unverified(&report);
    orb_text_reasons(&report, ORB_VERDICT_SKIP, "Skipped");
    orb_text_readings(&report);
    orb_text_findings(&report);
    orb_text_notes(&report);
    write_nvm_writes(&report);
    write_origins(&report);
    orb_text_paragraph(&report);

    write_simulator_notice(&report);
    write_yield(&report);
    write_outcome(&report);
}
