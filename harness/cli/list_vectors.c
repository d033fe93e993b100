#include "harness/cli/list.h"
#include "harness/suite/suite.h"

enum {
    INDENT = 4,
    OPCODE_COLUMN = 44
};

/* The id starts its line and is never cut, so that it can be given to --only. */
static void append_vector(GString *out, const OrbStyle *style, const OrbVector *vector)
{
    g_autoptr(GString) facts = g_string_new(NULL);
    for (size_t i = 0; i < json_array_size(vector->opcodes); i++) {
        g_string_append_printf(facts, "%sFE %s", i ? ", " : "",
                               json_string_value(json_array_get(vector->opcodes, i)));
    }
    g_string_append(facts, facts->len ? "" : "text");
    if (vector->interfaces == ORB_INTERFACE_SERIAL || vector->interfaces == ORB_INTERFACE_I2C) {
        g_string_append(facts,
                        vector->interfaces == ORB_INTERFACE_I2C ? "; I2C only" : "; serial only");
    }
    g_string_append(facts, vector->recorded ? "; recorded" : "");

    orb_style_append(out, style, ORB_TONE_STRONG, vector->id);
    g_string_append_c(out, ' ');
    orb_style_tab(out, OPCODE_COLUMN);
    orb_style_wrap(out, style, ORB_TONE_FAINT, OPCODE_COLUMN, facts->str);
    orb_style_wrap(out, style, ORB_TONE_PLAIN, INDENT, vector->title);
}

bool orb_list_vectors(const OrbListRequest *request, GString *out, GError **error)
{
    g_autoptr(OrbSuite) suite = orb_suite_load(request->vector_dirs, error);
    if (!suite) {
        return false;
    }
    for (const OrbModel *const *model = request->models; *model; model++) {
        const GPtrArray *cases = orb_suite_cases(suite, *model);
        g_string_append(out, model == request->models ? "" : "\n");
        orb_style_wrapf(out, &request->style, ORB_TONE_STRONG, 0, "%s: %u vectors", (*model)->name,
                        cases->len);
        for (size_t i = 0; i < cases->len; i++) {
            append_vector(out, &request->style, cases->pdata[i]);
        }
    }
    return true;
}
