#include "decoders/capture/format.h"
#include "harness/cli/list.h"

bool orb_list_formats(const OrbListRequest *request, GString *out, GError **error G_GNUC_UNUSED)
{
    static const char *const kinds[] = {
        [ORB_FORMAT_WAVEFORM] = "waveform",
        [ORB_FORMAT_DECODED] = "decoded",
        [ORB_FORMAT_LOG] = "log",
    };
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    orb_list_add(cells, "Format", "Kind", "Description", NULL);
    const size_t columns = cells->len;
    for (const OrbFormat *const *format = orb_formats(); *format; format++) {
        orb_list_add(cells, (*format)->name, kinds[(*format)->kind], NULL);
        g_ptr_array_add(cells, g_strconcat((*format)->description,
                                           (*format)->probe ? "" : " (only by name)", NULL));
    }
    orb_list_table(out, &request->style, cells, columns);
    return true;
}
