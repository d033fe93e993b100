#include "reports/run/text_sections.h"

#include "decoders/protocol/readings.h"
#include "reports/run/wording.h"

enum {
    FEW = 4, /* so many are named even in a short report */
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

/* The usual reading is the first, which the simulator takes. */
static bool is_usual(const char *id, json_t *readings)
{
    const OrbQuestion question = orb_question_find(id);
    return question != ORB_QUESTION_COUNT && json_object_size(readings) == 1 &&
           orb_question_reading(question, json_object_iter_key(json_object_iter(readings))) == 0;
}

void orb_text_readings(const OrbTextReport *report)
{
    json_auto_t *questions = collect_readings(report);
    const size_t count = json_object_size(questions);
    if (count == 0) {
        return;
    }
    json_auto_t *phrases = json_array();
    const char *question;
    json_t *readings;
    json_object_foreach (questions, question, readings) {
        if (report->verbose || count <= FEW || !is_usual(question, readings)) {
            json_array_append_new(phrases, describe_question(report, question, readings));
        }
    }
    const size_t listed = json_array_size(phrases);
    orb_style_append(report->out, report->style, ORB_TONE_STRONG, "Readings followed");
    orb_style_wrapf(report->out, report->style, ORB_TONE_PLAIN, ORB_TEXT_INDENT,
                    " where a manual allows several (%zu):%s", count,
                    listed == count ? ""
                    : listed == 0   ? " all the usual one."
                                    : " the usual one, but for");
    for (size_t i = 0; i < listed; i++) {
        orb_text_item(report, "%s", json_string_value(json_array_get(phrases, i)));
    }
}

void orb_text_findings(const OrbTextReport *report)
{
    const json_t *findings = json_object_get(report->document, "findings");
    const size_t count = json_array_size(findings);
    if (count == 0) {
        return;
    }
    const bool listed = report->verbose || count <= FEW;
    orb_style_append(report->out, report->style, ORB_TONE_STRONG, "Manual findings");
    orb_style_wrapf(report->out, report->style, ORB_TONE_PLAIN, ORB_TEXT_INDENT,
                    " that these vectors touch (%zu):%s", count,
                    listed ? "" : " --verbose lists them.");
    for (size_t i = 0; listed && i < count; i++) {
        const json_t *finding = json_array_get(findings, i);
        orb_text_item(report, "%s%s%s", orb_result_text(finding, "id"), report->verbose ? ": " : "",
                      report->verbose ? orb_result_text(finding, "summary") : "");
        g_autofree char *cites = orb_wording_cites(json_object_get(finding, "cites"));
        if (report->verbose && *cites) {
            orb_style_wrap(report->out, report->style, ORB_TONE_FAINT, ORB_TEXT_HANG, cites);
        }
    }
}
