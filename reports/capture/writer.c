#include "reports/capture/writer.h"

#include "decoders/support/error.h"

extern const OrbCaptureWriter orb_capture_text, orb_capture_jsonl, orb_capture_csv,
    orb_capture_html;

static const OrbCaptureWriter *const writers[] = {
    &orb_capture_text,
    &orb_capture_jsonl,
    &orb_capture_csv,
    &orb_capture_html,
};

const OrbCaptureWriter *orb_capture_writer_find(const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(writers); i++) {
        if (g_ascii_strcasecmp(name, writers[i]->name) == 0) {
            return writers[i];
        }
        g_string_append_printf(names, "%s%s", i ? ", " : "", writers[i]->name);
    }
    orb_fail(error, ORB_ERROR_INPUT, "--format %s: expected one of %s", name, names->str);
    return NULL;
}
