#include "decoders/analysis/diagnostics.h"
#include "harness/cli/list.h"

bool orb_list_diagnostics(const OrbListRequest *request, GString *out, GError **error G_GNUC_UNUSED)
{
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    orb_list_add(cells, "Code", "At worst", "Meaning", NULL);
    const size_t columns = cells->len;
    for (OrbCode code = 0; code < ORB_CODE_COUNT; code++) {
        const OrbCodeInfo *info = orb_code_info(code);
        orb_list_add(cells, info->name, orb_severity_name(info->severity), info->summary, NULL);
    }
    orb_list_table(out, &request->style, cells, columns);
    return true;
}
