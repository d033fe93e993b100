#include "harness/cli/list.h"
#include "harness/simulator/faults.h"

bool orb_list_faults(const OrbListRequest *request, GString *out, GError **error G_GNUC_UNUSED)
{
    for (const OrbModel *const *model = request->models; *model; model++) {
        g_autoptr(GPtrArray) faults = orb_faults_list(*model);
        g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
        orb_list_add(cells, "Fault", "Description", NULL);
        const size_t columns = cells->len;
        for (size_t i = 0; i < faults->len; i++) {
            const OrbFaultInfo *fault = faults->pdata[i];
            orb_list_add(cells, fault->name, fault->description, NULL);
        }
        g_string_append(out, model == request->models ? "" : "\n");
        orb_style_wrapf(out, &request->style, ORB_TONE_STRONG, 0, "%s: %u faults", (*model)->name,
                        faults->len);
        orb_list_table(out, &request->style, cells, columns);
    }
    return true;
}
