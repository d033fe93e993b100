#include "reports/run/plan_text.h"

#include "decoders/support/document.h"

enum {
    INDENT = 2,
    BYTES_COLUMN = 10,
};

static void append_labelled(GString *out, const OrbStyle *style, const char *label,
                            const char *text)
{
    orb_style_tab(out, INDENT);
    orb_style_append(out, style, ORB_TONE_FAINT, label);
    orb_style_tab(out, BYTES_COLUMN);
    orb_style_wrap(out, style, ORB_TONE_PLAIN, BYTES_COLUMN, text);
}

static void append_vector(GString *out, const OrbStyle *style, const json_t *vector)
{
    const char *hazards = orb_json_string(vector, "hazards");
    orb_style_wrapf(out, style, *hazards ? ORB_TONE_WARNING : ORB_TONE_PLAIN, 0, "%s%s%s%s",
                    orb_json_string(vector, "id"), *hazards ? " [" : "", hazards,
                    *hazards ? "]" : "");
    size_t index;
    const json_t *line;
    json_array_foreach (json_object_get(vector, "steps"), index, line) {
        const char *text = json_string_value(line);
        append_labelled(out, style, *text == '{' ? "bench" : "send", text);
    }
    json_array_foreach (json_object_get(vector, "undo"), index, line) {
        append_labelled(out, style, "undo", json_string_value(line));
    }
}

void orb_plan_text_append(GString *out, const OrbStyle *style, const json_t *plan)
{
    orb_style_wrapf(out, style, ORB_TONE_STRONG, 0, "Plan for %s as a %s (%s). Nothing was sent.",
                    orb_json_string(plan, "target"), orb_json_string(plan, "model"),
                    orb_json_string(plan, "link"));
    if (*orb_json_string(plan, "queries")) {
        orb_style_wrapf(out, style, ORB_TONE_PLAIN, 0,
                        "The queries %s come first, and again after each expectation.",
                        orb_json_string(plan, "queries"));
    }
    append_labelled(out, style, "set-up", orb_json_string(plan, "setup"));
    g_string_append_c(out, '\n');

    json_auto_t *skipped = json_object();
    size_t planned = 0;
    size_t index;
    json_t *entry;
    json_array_foreach (json_object_get(plan, "vectors"), index, entry) {
        const char *reason = orb_json_string(entry, "skip");
        if (reason) {
            json_object_set_new(skipped, reason,
                                json_integer(orb_json_integer(skipped, reason, 0) + 1));
        } else {
            append_vector(out, style, entry);
            planned++;
        }
    }
    g_string_append_printf(out, "\n%5zu would run\n", planned);
    const char *reason;
    json_object_foreach (skipped, reason, entry) {
        g_string_append_printf(out, "%5d skipped: ", (int)json_integer_value(entry));
        orb_style_wrap(out, style, ORB_TONE_PLAIN, BYTES_COLUMN, reason);
    }
    json_array_foreach (json_object_get(plan, "notes"), index, entry) {
        orb_style_wrap(out, style, ORB_TONE_WARNING, 0, json_string_value(entry));
    }
}
