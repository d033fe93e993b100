#include "reports/run/text_sections.h"

#include "reports/run/wording.h"

enum {
    MOST_REASONS = 8,
    MOST_REGRESSIONS = 20,
};

/* `groups` maps a sentence to the units that it is about. */
static void write_by_units(const OrbTextReport *report, const char *heading, OrbTone tone,
                           json_t *groups)
{
    if (json_object_size(groups) > 0) {
        orb_style_wrap(report->out, report->style, tone, 0, heading);
    }
    const size_t unit_count = json_array_size(report->units);
    const char *sentence;
    const json_t *names;
    json_object_foreach (groups, sentence, names) {
        g_autofree char *list = orb_result_join(names, ", ");
        const bool on_all = unit_count > 1 && json_array_size(names) == unit_count;
        orb_text_item(report, "%s: %s", on_all ? "all units" : list, sentence);
    }
}

void orb_text_stopped_units(const OrbTextReport *report)
{
    json_auto_t *groups = json_object();
    size_t position;
    const json_t *unit;
    json_array_foreach (report->units, position, unit) {
        const char *reason = orb_json_string(unit, "reason");
        if (reason) {
            orb_result_add_once(orb_result_list(groups, reason),
                                orb_text_unit_name(report, position));
        }
    }
    write_by_units(report, "Stopped:", ORB_TONE_BAD, groups);
}

void orb_text_notes(const OrbTextReport *report)
{
    json_auto_t *groups = json_object();
    size_t position;
    const json_t *unit;
    json_array_foreach (report->units, position, unit) {
        size_t index;
        const json_t *note;
        json_array_foreach (json_object_get(unit, "notes"), index, note) {
            orb_result_add_once(orb_result_list(groups, json_string_value(note)),
                                orb_text_unit_name(report, position));
        }
    }
    write_by_units(report, "Notes:", ORB_TONE_WARNING, groups);
}

static void write_regressions(const OrbTextReport *report)
{
    json_auto_t *groups = json_object();
    size_t position;
    const json_t *unit;
    json_array_foreach (report->units, position, unit) {
        const json_t *regressions = json_object_get(unit, "regressions");
        const size_t count = json_array_size(regressions);
        for (size_t i = 0; i < count; i++) {
            const json_t *regression = json_array_get(regressions, i);
            const bool is_cut = !report->verbose && i == MOST_REGRESSIONS;
            g_autofree char *change = orb_wording_regression(regression);
            g_autofree char *sentence =
                is_cut ? g_strdup_printf("and %zu more, which --verbose lists", count - i)
                       : g_strdup_printf("%s %s", orb_result_text(regression, "id"), change);
            orb_result_add_once(orb_result_list(groups, sentence),
                                orb_text_unit_name(report, position));
            if (is_cut) {
                break;
            }
        }
    }
    write_by_units(report, "Regressions against the baseline:", ORB_TONE_BAD, groups);
}

static void write_fixed(const OrbTextReport *report)
{
    json_auto_t *groups = json_object();
    size_t position;
    const json_t *unit;
    json_array_foreach (report->units, position, unit) {
        g_autofree char *ids = orb_result_join(json_object_get(unit, "fixed"), ", ");
        if (*ids) {
            orb_result_add_once(orb_result_list(groups, ids), orb_text_unit_name(report, position));
        }
    }
    write_by_units(report,
                   "Known failures that now pass; take them out of the baseline:", ORB_TONE_GOOD,
                   groups);
}

void orb_text_baseline(const OrbTextReport *report)
{
    write_regressions(report);
    write_fixed(report);
    orb_text_reasons(report, ORB_VERDICT_KNOWN_FAILURE, "Known failures");
}

/* A new array of every result that has `verdict`. */
static json_t *results_with(const OrbTextReport *report, OrbVerdict verdict)
{
    json_t *found = json_array();
    size_t position;
    const json_t *unit;
    json_array_foreach (report->units, position, unit) {
        size_t index;
        json_t *result;
        json_array_foreach (json_object_get(unit, "results"), index, result) {
            if (orb_verdict_of(result) == verdict) {
                json_array_append(found, result);
            }
        }
    }
    return found;
}

static const char *largest_group(json_t *groups)
{
    const char *largest = NULL;
    size_t size = 0;
    const char *key;
    const json_t *members;
    json_object_foreach (groups, key, members) {
        if (json_array_size(members) > size) {
            largest = key;
            size = json_array_size(members);
        }
    }
    return largest;
}

static void write_reason(const OrbTextReport *report, const char *reason, const json_t *ids,
                         int digits, bool with_ids)
{
    const size_t indent = (size_t)digits + ORB_TEXT_INDENT + ORB_TEXT_INDENT;
    g_string_append_printf(report->out, "%*zu", digits + ORB_TEXT_INDENT, json_array_size(ids));
    orb_style_tab(report->out, indent);
    orb_style_wrap(report->out, report->style, ORB_TONE_PLAIN, indent,
                   *reason ? reason : "no reason was recorded");
    if (with_ids) {
        json_auto_t *distinct = json_array();
        for (size_t i = 0; i < json_array_size(ids); i++) {
            orb_result_add_once(distinct, json_string_value(json_array_get(ids, i)));
        }
        g_autofree char *list = orb_text_some(report, distinct);
        orb_style_wrap(report->out, report->style, ORB_TONE_FAINT, indent, list);
    }
}

void orb_text_reasons(const OrbTextReport *report, OrbVerdict verdict, const char *heading)
{
    json_auto_t *results = results_with(report, verdict);
    const size_t count = json_array_size(results);
    if (count == 0) {
        return;
    }
    const bool is_known = verdict == ORB_VERDICT_KNOWN_FAILURE;
    json_auto_t *groups = json_object();
    size_t index;
    const json_t *result;
    json_array_foreach (results, index, result) {
        json_array_append(
            orb_result_list(groups, orb_result_text(result, is_known ? "known" : "reason")),
            json_object_get(result, "id"));
    }

    orb_style_wrapf(report->out, report->style, ORB_TONE_STRONG, 0, "%s (%zu):", heading, count);
    const int digits = g_snprintf(NULL, 0, "%zu", count);
    for (size_t shown = 0; json_object_size(groups) > 0; shown++) {
        if (!report->verbose && shown >= MOST_REASONS && json_object_size(groups) > 1) {
            orb_text_item(report, "and %zu more reasons, which --verbose lists",
                          json_object_size(groups));
            break;
        }
        const char *reason = largest_group(groups);
        write_reason(report, reason, json_object_get(groups, reason), digits,
                     report->verbose || is_known);
        json_object_del(groups, reason);
    }
}

void orb_text_unverified(const OrbTextReport *report)
{
    json_auto_t *results = results_with(report, ORB_VERDICT_UNVERIFIED);
    if (json_array_size(results) == 0) {
        return;
    }
    json_auto_t *unseen = json_array();
    size_t index;
    const json_t *result;
    json_array_foreach (results, index, result) {
        const json_t *keys = json_object_get(result, "unseen");
        for (size_t i = 0; i < json_array_size(keys); i++) {
            orb_result_add_once(unseen, json_string_value(json_array_get(keys, i)));
        }
    }
    g_autofree char *list = orb_text_some(report, unseen);
    g_autofree char *aside = *list ? g_strdup_printf(" (%s)", list) : g_strdup("");
    orb_style_wrapf(report->out, report->style, ORB_TONE_WARNING, 0,
                    "Unverified (%zu), not counted as passes:", json_array_size(results));
    orb_style_wrapf(report->out, report->style, ORB_TONE_PLAIN, ORB_TEXT_INDENT,
                    "What could be observed held, but an expected effect was not seen%s. To verify "
                    "them, add --operator and look, or --fixture COMMAND to read the unit's state.",
                    aside);
    if (report->verbose) {
        orb_text_reasons(report, ORB_VERDICT_UNVERIFIED, "Unverified, by reason");
    }
}
