#include "decoders/capture/waveform/sr_metadata.h"

#include "decoders/capture/number.h"
#include "decoders/capture/waveform/sampler.h"
#include "decoders/capture/waveform/trace.h"

#include <string.h>

enum {
    METADATA_LIMIT_MIB = 1
};

static const char device_group[] = "device 1";

static bool check_is_session(const OrbInput *input, OrbArchive *archive, GError **error)
{
    if (!orb_archive_has(archive, "metadata")) {
        return orb_archive_is_whole(archive, error) &&
               orb_input_fail(input, error, "%s",
                              orb_archive_has(archive, "header")
                                  ? "is a DSView session; in DSView choose File > Export, as CSV"
                              : orb_archive_has(archive, "xl/workbook.xml") ||
                                      orb_archive_has(archive, "content.xml")
                                  ? "is a spreadsheet; save the sheet as CSV"
                                  : "is a ZIP archive, but neither a sigrok session nor a Saleae "
                                    "capture; unpack it and name the capture in it");
    }
    g_autoptr(GString) version = orb_archive_load(archive, "version", METADATA_LIMIT_MIB, error);
    if (!version) {
        return false;
    }
    const char *number = g_strstrip(version->str);
    return strcmp(number, "1") == 0 || strcmp(number, "2") == 0 ||
           orb_input_fail(input, error,
                          "is a sigrok session of version %.20s, and only 1 and 2 are known; "
                          "export it from PulseView as VCD",
                          number);
}

/* The caller frees the result, which is NULL if the key is absent. */
static char *get_text(GKeyFile *file, const char *key)
{
    char *text = g_key_file_get_string(file, device_group, key, NULL);
    text = text ? text : g_key_file_get_value(file, device_group, key, NULL);
    return text ? g_strstrip(text) : NULL;
}

/* An absent key counts 0. */
static bool get_count(const OrbInput *input, GKeyFile *file, const char *key, unsigned limit,
                      unsigned *count, GError **error)
{
    g_autofree char *text = get_text(file, key);
    guint64 value = 0;
    if (text && !g_ascii_string_to_unsigned(text, 10, 0, limit, &value, NULL)) {
        return orb_input_fail(input, error,
                              "metadata: \"%s\" is %.20s, not a number up to the limit of %u", key,
                              text, limit);
    }
    *count = (unsigned)value;
    return true;
}

static void clear_channel(void *channel)
{
    g_free(((OrbSrChannel *)channel)->name);
}

/* Only the channels that were enabled have a name. */
static GArray *list_channels(GKeyFile *file, const char *stem, unsigned count)
{
    GArray *channels = g_array_new(false, false, sizeof(OrbSrChannel));
    g_array_set_clear_func(channels, clear_channel);
    for (unsigned number = 0; number < count; number++) {
        g_autofree char *key = g_strdup_printf("%s%u", stem, number + 1);
        const OrbSrChannel channel = {number, get_text(file, key)};
        if (channel.name) {
            g_array_append_val(channels, channel);
        }
    }
    return channels;
}

static bool read_channels(const OrbInput *input, GKeyFile *file, OrbSrMetadata *metadata,
                          GError **error)
{
    unsigned probes = 0;
    unsigned analog = 0;
    unsigned unit_size = 0;
    if (!get_count(input, file, "total probes", ORB_CHANNEL_LIMIT, &probes, error) ||
        !get_count(input, file, "total analog", ORB_TRACE_LIMIT, &analog, error) ||
        !get_count(input, file, "unitsize", ORB_UNIT_SIZE_LIMIT, &unit_size, error)) {
        return false;
    }
    metadata->logic_entry = get_text(file, "capturefile");
    metadata->unit_size = metadata->logic_entry ? unit_size : 0;
    const unsigned bits = (unsigned)metadata->unit_size * 8;
    metadata->logic = list_channels(file, "probe", bits);
    const bool is_nameless = metadata->logic->len == 0;
    for (unsigned number = 0; is_nameless && analog == 0 && number < MIN(probes, bits); number++) {
        const OrbSrChannel channel = {number, g_strdup_printf("%u", number)};
        g_array_append_val(metadata->logic, channel);
    }
    metadata->analog = list_channels(file, "analog", analog ? probes + analog : 0);
    if (metadata->logic->len + metadata->analog->len > ORB_CHANNEL_LIMIT ||
        metadata->analog->len > ORB_TRACE_LIMIT) {
        return orb_input_fail(input, error,
                              "metadata: more channels than the limit of %d, or %d analog ones",
                              ORB_CHANNEL_LIMIT, ORB_TRACE_LIMIT);
    }
    return metadata->logic->len + metadata->analog->len > 0 ||
           orb_input_fail(input, error,
                          "metadata: [%s] lacks its channels, \"capturefile\" or \"unitsize\"",
                          device_group);
}

bool orb_sr_metadata_read(const OrbInput *input, OrbArchive *archive, OrbSrMetadata *metadata,
                          GError **error)
{
    if (!check_is_session(input, archive, error)) {
        return false;
    }
    g_autoptr(GString) text = orb_archive_load(archive, "metadata", METADATA_LIMIT_MIB, error);
    if (!text) {
        return false;
    }
    g_autoptr(GKeyFile) file = g_key_file_new();
    if (!g_key_file_load_from_data(file, text->str, text->len, G_KEY_FILE_NONE, NULL)) {
        return orb_input_fail(input, error, "metadata: not a list of sections and keys");
    }
    g_autofree char *rate = get_text(file, "samplerate");
    if (!rate || !orb_rate_parse(rate, &metadata->sample_rate)) {
        metadata->sample_rate = 0;
    }
    return read_channels(input, file, metadata, error);
}

void orb_sr_metadata_clear(OrbSrMetadata *metadata)
{
    g_clear_pointer(&metadata->logic_entry, g_free);
    g_clear_pointer(&metadata->logic, g_array_unref);
    g_clear_pointer(&metadata->analog, g_array_unref);
}
