#include "reports/run/text_sections.h"

#include "reports/run/text_failure.h"
#include "reports/run/wording.h"

#include <string.h>

enum {
    COLUMN_GAP = 2,
    ID_COLUMN = 17,
    NARROWEST_LABEL = 8,
    WIDEST_MODEL = 14,
};

static void write_unit_facts(const OrbTextReport *report, const json_t *unit)
{
    static const struct {
        const char *key;
        const char *label;
    } facts[] = {
        {"model", "model"},      {"target", "target"},     {"link", "link"},
        {"module_type", "type"}, {"firmware", "firmware"}, {"station", "station"},
        {"started", "started"},  {"version", "orbcheck"},  {"vectors_sha256", "vectors"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(facts); i++) {
        orb_text_field(report->out, report->style, facts[i].label,
                       json_string_value(orb_unit_fact(report->document, unit, facts[i].key)));
    }
    const json_t *latency = json_object_get(unit, "latency_ms");
    if (orb_unit_latency_ms(unit) >= 0) {
        g_autofree char *text =
            g_strdup_printf("median %.1f ms, from %.1f to %.1f ms", orb_unit_latency_ms(unit),
                            json_number_value(json_object_get(latency, "min")),
                            json_number_value(json_object_get(latency, "max")));
        orb_text_field(report->out, report->style, "latency", text);
    }
}

void orb_text_every_result(const OrbTextReport *report)
{
    size_t position;
    const json_t *unit;
    json_array_foreach (report->units, position, unit) {
        orb_text_paragraph(report);
        orb_style_wrap(report->out, report->style, ORB_TONE_STRONG, 0,
                       orb_text_unit_name(report, position));
        write_unit_facts(report, unit);
        orb_text_paragraph(report);
        json_auto_t *cases = orb_unit_cases(unit);
        const char *id;
        const json_t *result;
        json_object_foreach (cases, id, result) {
            const OrbVerdict verdict = orb_verdict_of(result);
            orb_style_tab(report->out, ORB_TEXT_INDENT);
            orb_style_append(report->out, report->style, orb_text_verdict_tone(verdict),
                             orb_verdict_name(verdict));
            orb_style_tab(report->out, ID_COLUMN);
            orb_style_wrap(report->out, report->style, ORB_TONE_PLAIN, ID_COLUMN, id);
        }
    }
}

/* What makes two failures the same one: all that would be printed of them. The caller frees it. */
static char *failure_key(const json_t *unit, const json_t *result)
{
    GString *key = g_string_new(NULL);
    g_string_printf(key, "%s %s %s\n", orb_result_text(unit, "model"),
                    orb_result_text(result, "id"), orb_result_text(result, "verdict"));
    orb_text_failure(key, &(OrbStyle){.utf8 = true}, NULL, result);
    return g_string_free(key, FALSE);
}

static bool is_shown_in_full(const OrbTextReport *report, const json_t *result)
{
    const OrbVerdict verdict = orb_verdict_of(result);
    return report->verbose ? orb_verdict_is_failure(verdict) : verdict == ORB_VERDICT_FAIL;
}

/* A new object of distinct failures: the first `unit` and `result`, and the `rounds` by unit. */
static json_t *collect_failures(const OrbTextReport *report)
{
    json_t *failures = json_object();
    size_t position;
    json_t *unit;
    json_array_foreach (report->units, position, unit) {
        size_t index;
        json_t *result;
        json_array_foreach (json_object_get(unit, "results"), index, result) {
            if (!is_shown_in_full(report, result)) {
                continue;
            }
            g_autofree char *key = failure_key(unit, result);
            if (!json_object_get(failures, key)) {
                json_object_set_new(
                    failures, key,
                    json_pack("{sO sO s{}}", "unit", unit, "result", result, "rounds"));
            }
            json_t *rounds =
                orb_result_list(json_object_get(json_object_get(failures, key), "rounds"),
                                orb_text_unit_name(report, position));
            const json_int_t round = orb_json_integer(result, "round", 0);
            if (round > 0) {
                json_array_append_new(rounds, json_sprintf("%" JSON_INTEGER_FORMAT, round));
            }
        }
    }
    return failures;
}

static void write_failed_units(const OrbTextReport *report, json_t *rounds_by_unit)
{
    g_autoptr(GString) text = g_string_new(NULL);
    const char *name;
    const json_t *rounds;
    json_object_foreach (rounds_by_unit, name, rounds) {
        g_string_append_printf(text, "%s%s", text->len ? ", " : "", name);
        if (json_array_size(rounds) > 0) {
            g_autofree char *list = orb_text_some(report, rounds);
            g_string_append_printf(text, " (round%s %s)", orb_plural(json_array_size(rounds)),
                                   list);
        }
    }
    orb_text_field(report->out, report->style,
                   json_object_size(rounds_by_unit) == 1 ? "unit" : "units", text->str);
}

void orb_text_failures(const OrbTextReport *report)
{
    json_auto_t *failures = collect_failures(report);
    const char *key;
    const json_t *failure;
    json_object_foreach (failures, key, failure) {
        const json_t *result = json_object_get(failure, "result");
        const OrbModel *model = orb_unit_model(json_object_get(failure, "unit"));
        const OrbVerdict verdict = orb_verdict_of(result);
        orb_text_paragraph(report);
        orb_style_append(report->out, report->style, orb_text_verdict_tone(verdict),
                         verdict == ORB_VERDICT_FAIL ? "FAIL" : "KNOWN FAILURE");
        g_string_append_c(report->out, ' ');
        orb_style_wrap(report->out, report->style, ORB_TONE_STRONG, ORB_TEXT_INDENT,
                       orb_result_text(result, "id"));
        if (orb_json_string(result, "title")) {
            orb_style_wrap(report->out, report->style, ORB_TONE_PLAIN, ORB_TEXT_INDENT,
                           orb_json_string(result, "title"));
        }
        write_failed_units(report, json_object_get(failure, "rounds"));
        orb_text_failure(report->out, report->style, model, result);
        if (report->verbose) {
            orb_text_transcript(report->out, report->style, model, result);
        }
    }
}

/* A width of 0 leaves the column out. */
typedef struct {
    size_t label;
    size_t model;
    size_t counts[ORB_VERDICT_COUNT];
} Widths;

static const char verdict_heading[] = "Verdict";

static const char *count_heading(OrbVerdict verdict)
{
    return verdict == ORB_VERDICT_KNOWN_FAILURE ? "known" : orb_verdict_name(verdict);
}

static Widths measure_table(const OrbTextReport *report)
{
    Widths widths = {.label = strlen("Unit"), .model = strlen("Model")};
    bool labels_are_models = true;
    size_t position;
    const json_t *unit;
    json_array_foreach (report->units, position, unit) {
        labels_are_models &=
            g_str_equal(orb_text_unit_name(report, position), orb_result_text(unit, "model"));
        const size_t label = orb_style_width(report->style, orb_text_unit_name(report, position));
        const size_t model = orb_style_width(report->style, orb_result_text(unit, "model"));
        widths.label = MAX(widths.label, label);
        widths.model = MAX(widths.model, MIN(model, WIDEST_MODEL));
    }
    widths.model = labels_are_models ? 0 : widths.model;

    const OrbTally total = orb_tally_document(report->document);
    size_t used = widths.model + strlen(verdict_heading) + COLUMN_GAP + COLUMN_GAP;
    for (OrbVerdict verdict = 0; verdict < ORB_VERDICT_COUNT; verdict++) {
        const bool is_rare = verdict == ORB_VERDICT_KNOWN_FAILURE || verdict == ORB_VERDICT_ERROR;
        if (!is_rare || total.of[verdict] > 0) {
            const size_t digits = (size_t)g_snprintf(NULL, 0, "%zu", total.of[verdict]);
            widths.counts[verdict] = MAX(strlen(count_heading(verdict)), digits) + COLUMN_GAP;
            used += widths.counts[verdict];
        }
    }
    widths.label = MIN(widths.label, ORB_TEXT_WIDTH - MIN(used, ORB_TEXT_WIDTH - NARROWEST_LABEL));
    return widths;
}

static void write_cell(const OrbTextReport *report, OrbTone tone, const char *text, size_t width)
{
    if (width > 0) {
        orb_style_column(report->out, report->style, tone, text, width);
        g_string_append_printf(report->out, "%*s", COLUMN_GAP, "");
    }
}

static void write_count(const OrbTextReport *report, OrbTone tone, const char *text, size_t width)
{
    if (width > 0) {
        g_string_append_printf(report->out, "%*s", (int)(width - strlen(text)), "");
        orb_style_append(report->out, report->style, tone, text);
    }
}

/* A label that does not fit is never cut, since it is what finds the unit on the bench. */
static void write_label(const OrbTextReport *report, const char *name, size_t width)
{
    if (orb_style_width(report->style, name) > width) {
        orb_style_wrap(report->out, report->style, ORB_TONE_PLAIN, 0, name);
        name = "";
    }
    write_cell(report, ORB_TONE_PLAIN, name, width);
}

void orb_text_unit_table(const OrbTextReport *report)
{
    const Widths widths = measure_table(report);
    write_cell(report, ORB_TONE_STRONG, "Unit", widths.label);
    write_cell(report, ORB_TONE_STRONG, "Model", widths.model);
    orb_style_append(report->out, report->style, ORB_TONE_STRONG, verdict_heading);
    for (OrbVerdict verdict = 0; verdict < ORB_VERDICT_COUNT; verdict++) {
        write_count(report, ORB_TONE_STRONG, count_heading(verdict), widths.counts[verdict]);
    }
    g_string_append_c(report->out, '\n');

    size_t position;
    const json_t *unit;
    json_array_foreach (report->units, position, unit) {
        const char *model = orb_result_text(unit, "model");
        write_label(report, orb_text_unit_name(report, position), widths.label);
        write_cell(report, ORB_TONE_PLAIN, *model ? model : "?", widths.model);
        orb_style_column(report->out, report->style, orb_text_verdict_tone(orb_verdict_of(unit)),
                         orb_verdict_name(orb_verdict_of(unit)), strlen(verdict_heading));
        const OrbTally tally = orb_tally(json_object_get(unit, "results"));
        for (OrbVerdict verdict = 0; verdict < ORB_VERDICT_COUNT; verdict++) {
            g_autofree char *count = g_strdup_printf("%zu", tally.of[verdict]);
            write_count(report, tally.of[verdict] ? orb_text_verdict_tone(verdict) : ORB_TONE_FAINT,
                        count, widths.counts[verdict]);
        }
        g_string_append_c(report->out, '\n');
    }
}
