#include "harness/cli/lint_text.h"

#include "harness/manual/finding.h"

enum {
    LIST_INDENT = 4,
    FIELD_INDENT = 13,
};

static const char artefact_warning[] = "May be an artefact of converting the PDF to text.";

void orb_lint_append_list(GString *out, const OrbStyle *style, const GPtrArray *findings)
{
    const OrbFinding *previous = NULL;
    for (guint i = 0; i < findings->len; previous = findings->pdata[i++]) {
        const OrbFinding *finding = findings->pdata[i];
        if (!previous || previous->impact != finding->impact) {
            orb_style_wrapf(out, style, ORB_TONE_STRONG, 0, "%s: %s",
                            orb_finding_impact_title(finding->impact),
                            orb_finding_impact_meaning(finding->impact));
            g_string_append_c(out, '\n');
        }
        g_autofree char *cites = orb_finding_format_cites(finding, NULL);
        g_string_append(out, "  ");
        orb_style_wrap(out, style, ORB_TONE_NOTE, LIST_INDENT, finding->id);
        orb_style_wrap(out, style, ORB_TONE_PLAIN, LIST_INDENT, finding->summary);
        orb_style_wrapf(out, style, ORB_TONE_FAINT, LIST_INDENT, "%s (%s)", cites,
                        orb_finding_origin_name(finding->origin));
        if (finding->possible_artefact) {
            orb_style_wrap(out, style, ORB_TONE_WARNING, LIST_INDENT, artefact_warning);
        }
        g_string_append_c(out, '\n');
    }
}

void orb_lint_append_totals(GString *out, const OrbStyle *style, const GPtrArray *findings)
{
    unsigned computed = 0;
    for (guint i = 0; i < findings->len; i++) {
        computed += ((const OrbFinding *)findings->pdata[i])->origin == ORB_ORIGIN_COMPUTED;
    }
    orb_style_wrapf(out, style, ORB_TONE_STRONG, 0,
                    "%u finding%s: %u computed by rule, %u curated (model-labelled).",
                    findings->len, orb_plural(findings->len), computed, findings->len - computed);
    if (findings->len > 0) {
        orb_style_wrap(out, style, ORB_TONE_PLAIN, 0, "'orbcheck lint ID' shows one in full.");
    }
}

static void append_field(GString *out, const OrbStyle *style, const char *label, const char *text)
{
    if (text) {
        orb_style_append(out, style, ORB_TONE_STRONG, label);
        orb_style_tab(out, FIELD_INDENT);
        orb_style_wrap(out, style, ORB_TONE_PLAIN, FIELD_INDENT, text);
    }
}

void orb_lint_append_finding(GString *out, const OrbStyle *style, const OrbFinding *finding)
{
    orb_style_wrap(out, style, ORB_TONE_NOTE, 0, finding->id);
    orb_style_wrap(out, style, ORB_TONE_STRONG, 0, finding->summary);
    g_string_append_c(out, '\n');
    for (size_t i = 0; i < finding->cite_count; i++) {
        if (orb_finding_is_new_claim(finding, i)) {
            g_autofree char *cites = orb_finding_format_cites(finding, finding->cites[i].claim);
            g_autofree char *text = g_strjoin(": ", cites, finding->cites[i].claim, NULL);
            append_field(out, style, i == 0 ? "Claims" : "", text);
        }
    }
    append_field(out, style, "Effect", finding->effect);
    append_field(out, style, "Simulator", finding->reading);
    append_field(out, style, "Why", finding->why);
    append_field(out, style, "In the field", finding->evidence);
    append_field(out, style, "Question", finding->question);
    append_field(out, style, "Origin", finding->rule ? "Computed." : "Curated (model-labelled).");
    append_field(out, style, "Rule", finding->rule);
    append_field(out, style, "Caution", finding->possible_artefact ? artefact_warning : NULL);
}
