/* The formats that libsigrok's input modules read for us. */
#include "decoders/capture/waveform/little_endian.h"
#include "decoders/capture/waveform/sigrok_feed.h"
#include "decoders/support/error.h"

enum {
    CHUNK_SIZE = 1024 * 1024,
    RIFF_SIZE = 4,
    RIFF_FORM = 8,
    RIFF_HEADER_LENGTH = 12,
};

static void unref_value(void *value)
{
    g_variant_unref(value);
}

static bool set_option(const struct sr_option **known, const char *setting, GHashTable *values,
                       GError **error)
{
    const size_t key_length = strcspn(setting, "=");
    const char *text = setting + key_length + (setting[key_length] != '\0');
    g_autoptr(GString) keys = g_string_new(NULL);
    for (; known && *known; known++) {
        const struct sr_option *option = *known;
        if (strlen(option->id) == key_length && strncmp(option->id, setting, key_length) == 0) {
            GVariant *value = orb_sigrok_parse_value(g_variant_get_type(option->def), text);
            if (value) {
                g_hash_table_insert(values, g_strdup(option->id), value);
            }
            return value || orb_fail(error, ORB_ERROR_INPUT, "--input-format: bad value in %s (%s)",
                                     setting, option->desc);
        }
        g_string_append_printf(keys, " %s", option->id);
    }
    return orb_fail(error, ORB_ERROR_INPUT, "--input-format: no option %.*s; this format has%s",
                    (int)key_length, setting, keys->len ? keys->str : " none");
}

static struct sr_input *open_module(const char *id, const char *format, GError **error)
{
    const struct sr_input_module *module = sr_input_find((char *)id);
    if (!module) {
        orb_fail(error, ORB_ERROR_INPUT, "this libsigrok has no input module %s", id);
        return NULL;
    }
    g_auto(GStrv) settings = g_strsplit(format ? format : id, ":", -1);
    g_autoptr(GHashTable) values =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, unref_value);
    const struct sr_option **known = sr_input_options_get(module);
    bool valid = true;
    for (size_t i = 1; valid && settings[i]; i++) {
        valid = set_option(known, settings[i], values, error);
    }
    struct sr_input *reader = valid ? sr_input_new(module, values) : NULL;
    sr_input_options_free(known);
    if (valid && !reader) {
        orb_fail(error, ORB_ERROR_INPUT, "--input-format: libsigrok refuses these options for %s",
                 id);
    }
    return reader;
}

static bool pump(OrbInput *input, OrbSigrok *sigrok, const struct sr_input *reader,
                 const OrbSigrokFeed *feed, GError **error)
{
    g_autoptr(GString) chunk = g_string_sized_new(CHUNK_SIZE);
    struct sr_dev_inst *device = NULL;
    int status = SR_OK;
    for (size_t length = 1; length > 0 && status == SR_OK && !orb_sigrok_feed_has_failed(feed);) {
        if (!orb_input_read_fully(input, chunk->str, CHUNK_SIZE, &length, error)) {
            return false;
        }
        g_string_set_size(chunk, length);
        status = length > 0 ? sr_input_send(reader, chunk) : SR_OK;
        /* A module returns as soon as it knows the channels, and sends samples from then on. */
        if (status == SR_OK && !device && (device = sr_input_dev_inst_get(reader))) {
            status = sr_session_dev_add(sigrok->session, device);
        }
    }
    if (status == SR_OK) {
        status = device ? sr_input_end(reader) : SR_ERR_DATA;
    }
    return status == SR_OK ||
           orb_input_fail(input, error, "before byte %" G_GUINT64_FORMAT ": libsigrok stops: %s",
                          orb_input_offset(input), orb_sigrok_reason(sigrok, status));
}

/* `stated_size` is what the file says of its own length, or 0. */
static bool read_module(const char *id, uint64_t stated_size, OrbInput *input,
                        const OrbReadOptions *options, const OrbCaptureSink *sink, GError **error)
{
    g_autoptr(OrbSigrok) sigrok = orb_sigrok_open(error);
    if (!sigrok) {
        return false;
    }
    g_autoptr(OrbSigrokFeed) feed =
        orb_sigrok_feed_new(orb_input_name(input), UINT64_MAX, options, sink);
    GError *damage = NULL;
    orb_sigrok_enter();
    struct sr_input *reader = open_module(id, options->format, &damage);
    if (reader) {
        sr_session_new(sigrok->context, &sigrok->session);
        sr_session_datafeed_callback_add(sigrok->session, orb_sigrok_feed_packet, feed);
        pump(input, sigrok, reader, feed, &damage);
        g_clear_pointer(&sigrok->session, sr_session_destroy);
        sr_input_free(reader);
    }
    orb_sigrok_leave();
    if (!damage && orb_input_offset(input) < stated_size) {
        orb_input_fail(input, &damage,
                       "byte %" G_GUINT64_FORMAT ": the file is cut short of its %" G_GUINT64_FORMAT
                       " bytes",
                       orb_input_offset(input), stated_size);
    }
    return orb_sigrok_feed_end(feed, damage, error);
}

static bool is_wav(OrbBytes head)
{
    return head.length >= RIFF_HEADER_LENGTH && memcmp(head.data, "RIFF", 4) == 0 &&
           memcmp(head.data + RIFF_FORM, "WAVE", 4) == 0;
}

static OrbConfidence probe_wav(const OrbHead *head)
{
    return is_wav(head->bytes) ? ORB_PROBE_CERTAIN : ORB_PROBE_NO;
}

static bool read_wav(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                     GError **error)
{
    OrbBytes head;
    if (!orb_input_peek(input, &head, error)) {
        return false;
    }
    if (!is_wav(head)) {
        return orb_input_fail(input, error, "byte 0: this is not the header of a WAV file");
    }
    /* Writers that stream put a huge size in place of the one that they do not know. */
    const uint32_t size = orb_le32(head.data + RIFF_SIZE);
    return read_module("wav", size < INT32_MAX / 2 ? size : 0, input, options, sink, error);
}

const OrbFormat orb_format_wav = {
    .name = "wav",
    .description = "WAV recording, through libsigrok",
    .kind = ORB_FORMAT_WAVEFORM,
    .probe = probe_wav,
    .read = read_wav,
};

#define DEFINE_MODULE(symbol, format_name, id, text)                                               \
    static bool read_##symbol(OrbInput *input, const OrbReadOptions *options,                      \
                              const OrbCaptureSink *sink, GError **error)                          \
    {                                                                                              \
        return read_module(id, 0, input, options, sink, error);                                    \
    }                                                                                              \
    const OrbFormat orb_format_##symbol = {.name = (format_name),                                  \
                                           .description = text ", through libsigrok",              \
                                           .kind = ORB_FORMAT_WAVEFORM,                            \
                                           .takes_options = true,                                  \
                                           .read = read_##symbol}

DEFINE_MODULE(binary, "binary", "binary", "Bare logic samples");
DEFINE_MODULE(raw_analog, "raw_analog", "raw_analog", "Bare analog samples");
DEFINE_MODULE(chronovu_la8, "chronovu-la8", "chronovu-la8", "ChronoVu LA8 file");
DEFINE_MODULE(logicport, "logicport", "logicport", "Intronix LogicPort project");
DEFINE_MODULE(trace32_ad, "trace32_ad", "trace32_ad", "Lauterbach Trace32 data");
DEFINE_MODULE(libsigrok_csv, "libsigrok-csv", "csv", "A row a sample");
