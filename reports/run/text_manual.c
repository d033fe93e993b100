#include "reports/run/text_sections.h"

#include "reports/run/wording.h"

enum {
    MOST_READINGS = 4,
};

/* A new object from each question to an object from each reading to the units that follow it. */
static json_t *collect_readings(const OrbTextReport *report)
{
    json_t *questions = json_object();
    size_t position;
    const json_t *unit;
    json_array_foreach (report->units, position, unit) {
        json_t *readings = json_object_get(unit, "readings");
        const char *question;
        const json_t *reading;
        json_object_foreach (readings, question, reading) {
            if (!json_object_get(questions, question)) {
                json_object_set_new(questions, question, json_object());
            }
            json_array_append(
                orb_result_list(json_object_get(questions, question), json_string_value(reading)),
                json_array_get(report->names, position));
        }
    }
    return questions;
}

/* "display-timer=on-for", with the units named only where they disagree. */
static json_t *describe_question(const OrbTextReport *report, const char *question,
                                 json_t *readings)
{
    g_autoptr(GString) text = g_string_new(question);
    const char *separator = "=";
    const char *reading;
    const json_t *names;
    json_object_foreach (readings, reading, names) {
        g_string_append_printf(text, "%s%s", separator, reading);
        if (json_object_size(readings) > 1) {
            g_autofree char *list = orb_text_some(report, names);
            g_string_append_printf(text, " (%s)", list);
        }
        separator = " or ";
    }
    return orb_json_text(text->str);
}

void orb_text_readings(const OrbTextReport *report)
{
    json_auto_t *questions = collect_readings(report);
    json_auto_t *phrases = json_array();
    const char *question;
    json_t *readings;
    json_object_foreach (questions, question, readings) {
        /* A unit that is of two minds is worth seeing first. */
        json_array_insert_new(phrases,
                              json_object_get(readings, "mixed") ? 0 : json_array_size(phrases),
                              describe_question(report, question, readings));
    }
    if (json_array_size(phrases) == 0) {
        return;
    }
    orb_style_wrapf(
        report->out, report->style, ORB_TONE_STRONG, 0,
        "Readings followed where a manual allows several (%zu):", json_array_size(phrases));
    if (!report->verbose) {
        g_autofree char *list = orb_wording_some(phrases, MOST_READINGS);
        orb_style_wrap(report->out, report->style, ORB_TONE_PLAIN, ORB_TEXT_INDENT, list);
        return;
    }
    for (size_t i = 0; i < json_array_size(phrases); i++) {
        orb_text_item(report, "%s", json_string_value(json_array_get(phrases, i)));
    }
}

void orb_text_findings(const OrbTextReport *report)
{
    const json_t *findings = json_object_get(report->document, "findings");
    if (json_array_size(findings) == 0) {
        return;
    }
    orb_style_wrapf(report->out, report->style, ORB_TONE_STRONG, 0,
                    "Inconsistencies in the manuals that these vectors touch (%zu):",
                    json_array_size(findings));
    json_auto_t *ids = json_array();
    size_t index;
    const json_t *finding;
    json_array_foreach (findings, index, finding) {
        json_array_append(ids, json_object_get(finding, "id"));
        if (report->verbose) {
            g_autofree char *cites = orb_wording_cites(json_object_get(finding, "cites"));
            orb_text_item(report, "%s: %s", orb_result_text(finding, "id"),
                          orb_result_text(finding, "summary"));
            orb_style_wrap(report->out, report->style, ORB_TONE_FAINT, ORB_TEXT_HANG, cites);
        }
    }
    if (!report->verbose) {
        g_autofree char *list = orb_wording_some(ids, 2);
        orb_style_wrapf(report->out, report->style, ORB_TONE_PLAIN, ORB_TEXT_INDENT,
                        "%s; --verbose explains each", list);
    }
}
