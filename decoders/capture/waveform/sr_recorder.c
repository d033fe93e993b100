#include "decoders/capture/waveform/sr_recorder.h"

#include "decoders/capture/input.h"
#include "decoders/support/error.h"
#include "decoders/support/output.h"

#include <glib/gstdio.h>

enum {
    /* libsigrok writes the whole archive again for each entry, and the analyzer waits meanwhile. */
    ENTRY_SIZE = 4 * 1024 * 1024,
    COPY_SIZE = 64 * 1024,
};

struct OrbRecorder {
    const OrbSigrok *sigrok;
    OrbOutput *output;
    char *folder;
    char *draft_path;
    const struct sr_output *module;
    GByteArray *samples;
    uint16_t unit_size;
};

static bool fail_to_record(const OrbRecorder *recorder, int status, GError **error)
{
    return orb_fail(error, ORB_ERROR_INPUT, "cannot write the recording in %s: %s", g_get_tmp_dir(),
                    orb_sigrok_reason(recorder->sigrok, status));
}

OrbRecorder *orb_recorder_new(const char *path, const OrbSigrok *sigrok,
                              const struct sr_dev_inst *device, GError **error)
{
    g_autoptr(OrbRecorder) recorder = g_new0(OrbRecorder, 1);
    recorder->sigrok = sigrok;
    recorder->samples = g_byte_array_new();
    recorder->output = orb_output_open(path, error);
    if (!recorder->output) {
        return NULL;
    }
    recorder->folder = g_dir_make_tmp("orbcheck-XXXXXX", NULL);
    const struct sr_output_module *srzip = sr_output_find("srzip");
    if (recorder->folder && srzip) {
        recorder->draft_path = g_build_filename(recorder->folder, "draft.sr", NULL);
        recorder->module = sr_output_new(srzip, NULL, device, recorder->draft_path);
    }
    if (!recorder->module) {
        fail_to_record(recorder, SR_ERR_IO, error);
        return NULL;
    }
    return g_steal_pointer(&recorder);
}

void orb_recorder_free(OrbRecorder *recorder)
{
    if (!recorder) {
        return;
    }
    g_clear_pointer(&recorder->module, sr_output_free);
    if (recorder->draft_path) {
        g_unlink(recorder->draft_path);
    }
    if (recorder->folder) {
        g_rmdir(recorder->folder);
    }
    g_free(recorder->draft_path);
    g_free(recorder->folder);
    g_byte_array_unref(recorder->samples);
    orb_output_free(recorder->output);
    g_free(recorder);
}

static bool send(OrbRecorder *recorder, uint16_t type, const void *payload, GError **error)
{
    g_autoptr(GString) unused = NULL;
    const int status =
        sr_output_send(recorder->module, &(struct sr_datafeed_packet){type, payload}, &unused);
    return status == SR_OK || fail_to_record(recorder, status, error);
}

static bool send_samples(OrbRecorder *recorder, GError **error)
{
    const struct sr_datafeed_logic logic = {recorder->samples->len, recorder->unit_size,
                                            recorder->samples->data};
    const bool sent = logic.length == 0 || send(recorder, SR_DF_LOGIC, &logic, error);
    g_byte_array_set_size(recorder->samples, 0);
    return sent;
}

bool orb_recorder_add(OrbRecorder *recorder, const struct sr_datafeed_logic *logic, GError **error)
{
    if (recorder->samples->len + logic->length > ENTRY_SIZE && !send_samples(recorder, error)) {
        return false;
    }
    recorder->unit_size = logic->unitsize;
    g_byte_array_append(recorder->samples, logic->data, (guint)logic->length);
    return true;
}

bool orb_recorder_commit(OrbRecorder *recorder, GError **error)
{
    if (recorder->unit_size == 0) {
        return true;
    }
    if (!send_samples(recorder, error) || !send(recorder, SR_DF_END, NULL, error)) {
        return false;
    }
    g_autoptr(OrbInput) draft = orb_input_open(recorder->draft_path, error);
    g_autofree uint8_t *buffer = g_malloc(COPY_SIZE);
    size_t length;
    while (draft && orb_input_read(draft, buffer, COPY_SIZE, &length, error)) {
        /* The commit reports a write that failed. */
        if (length == 0 ||
            fwrite(buffer, 1, length, orb_output_stream(recorder->output)) < length) {
            return orb_output_commit(recorder->output, error);
        }
    }
    return false;
}
