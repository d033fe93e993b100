#include "reports/run/text_sections.h"

#include "reports/run/suspects.h"
#include "reports/run/wording.h"

enum {
    MOST_REASONS = 8,
    MOST_REGRESSIONS = 20,
};

/* Gives a new array of what there is to say about one unit. */
typedef json_t *(*Remarks)(const json_t *unit, bool verbose);

/* Each remark appears once, with the units that it is about. */
static void write_remarks(const OrbTextReport *report, const char *heading, OrbTone tone,
                          Remarks remarks_on)
{
    json_auto_t *groups = json_object();
    size_t position;
    const json_t *unit;
    json_array_foreach (report->units, position, unit) {
        json_auto_t *remarks = remarks_on(unit, report->verbose);
        for (size_t i = 0; i < json_array_size(remarks); i++) {
            orb_result_add_once(
                orb_result_list(groups, json_string_value(json_array_get(remarks, i))),
                orb_text_unit_name(report, position));
        }
    }
    if (json_object_size(groups) > 0) {
        orb_style_wrap(report->out, report->style, tone, 0, heading);
    }
    const size_t unit_count = json_array_size(report->units);
    const char *remark;
    const json_t *names;
    json_object_foreach (groups, remark, names) {
        g_autofree char *list = orb_result_join(names, ", ");
        const bool on_all = unit_count > 1 && json_array_size(names) == unit_count;
        g_autofree char *prefix = g_strconcat(on_all ? "all units" : list, ": ", NULL);
        /* A port's error names the port, which is also its unit's label by default. */
        orb_text_item(report, "%s%s", g_str_has_prefix(remark, prefix) ? "" : prefix, remark);
    }
}

static json_t *stop_reason(const json_t *unit, G_GNUC_UNUSED bool verbose)
{
    return json_pack("[O*]", json_object_get(unit, "reason"));
}

static json_t *notes(const json_t *unit, G_GNUC_UNUSED bool verbose)
{
    return json_incref(json_object_get(unit, "notes"));
}

static json_t *suspects(const json_t *unit, G_GNUC_UNUSED bool verbose)
{
    return orb_unit_suspects(unit);
}

static json_t *fixed_failures(const json_t *unit, G_GNUC_UNUSED bool verbose)
{
    g_autofree char *ids = orb_result_join(json_object_get(unit, "fixed"), ", ");
    return json_pack("[s*]", *ids ? ids : NULL);
}

static json_t *regressions(const json_t *unit, bool verbose)
{
    const json_t *all = json_object_get(unit, "regressions");
    const size_t count = json_array_size(all);
    const size_t shown = verbose ? count : MIN(count, MOST_REGRESSIONS);
    json_t *remarks = json_array();
    for (size_t i = 0; i < shown; i++) {
        const json_t *regression = json_array_get(all, i);
        g_autofree char *change = orb_wording_regression(regression);
        json_array_append_new(remarks,
                              json_sprintf("%s %s", orb_result_text(regression, "id"), change));
    }
    if (shown < count) {
        json_array_append_new(remarks,
                              json_sprintf("and %zu more, which --verbose lists", count - shown));
    }
    return remarks;
}

void orb_text_stopped_units(const OrbTextReport *report)
{
    write_remarks(report, "Stopped:", ORB_TONE_BAD, stop_reason);
}

void orb_text_notes(const OrbTextReport *report)
{
    write_remarks(report, "Notes:", ORB_TONE_WARNING, notes);
}

void orb_text_suspects(const OrbTextReport *report)
{
    write_remarks(report, "What the failures share:", ORB_TONE_STRONG, suspects);
}

void orb_text_baseline(const OrbTextReport *report)
{
    write_remarks(report, "Regressions against the baseline:", ORB_TONE_BAD, regressions);
    write_remarks(report,
                  "Known failures that now pass; take them out of the baseline:", ORB_TONE_GOOD,
                  fixed_failures);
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
