/* Captures that Saleae Logic 2 saved: a ZIP archive of meta.json and one file a channel. */
#include "decoders/capture/format.h"
#include "decoders/capture/waveform/sal_channel.h"
#include "decoders/capture/waveform/saleae.h"
#include "decoders/capture/waveform/zip_index.h"

#include <jansson.h>

enum {
    META_LIMIT_MIB = 1
};

static const char meta_entry[] = "meta.json";

/* The channels can be read without their names, so a failure here is reported after them. */
static json_t *load_meta(const OrbInput *input, OrbArchive *archive, GError **error)
{
    g_autoptr(GString) text = orb_archive_load(archive, meta_entry, META_LIMIT_MIB, error);
    json_error_t problem;
    json_t *meta =
        text ? json_loadb(text->str, text->len, JSON_DECODE_INT_AS_REAL, &problem) : NULL;
    if (text && !meta) {
        orb_input_fail(input, error, "entry %s, line %d: %s", meta_entry, problem.line,
                       problem.text);
    }
    return meta;
}

/* The name that the user gave to a digital channel, or NULL. */
static const char *find_name(const json_t *meta, unsigned number)
{
    const json_t *rows = json_object_get(json_object_get(meta, "data"), "rowsSettings");
    size_t i;
    json_t *row;
    json_array_foreach (rows, i, row) {
        const char *name;
        const char *type;
        double row_number;
        if (json_unpack(row, "{s:s, s:{s:s, s:F}}", "name", &name, "channel", "type", &type,
                        "deviceChannel", &row_number) == 0 &&
            g_str_equal(type, "Digital") && row_number == number) {
            return name;
        }
    }
    return NULL;
}

static bool open_channels(OrbInput *input, OrbArchive *archive, const json_t *meta,
                          OrbEdgeWriter *writer, GPtrArray *channels, GError **error)
{
    for (unsigned number = 0; number < ORB_SALEAE_CHANNEL_LIMIT; number++) {
        g_autofree char *entry = g_strdup_printf("digital-%u.bin", number);
        if (!orb_archive_has(archive, entry)) {
            continue;
        }
        OrbSalChannel *channel = orb_sal_channel_open(input, archive, entry, channels->len, error);
        if (!channel) {
            return false;
        }
        g_ptr_array_add(channels, channel);
        if (orb_sal_channel_rate(channel) != orb_sal_channel_rate(channels->pdata[0])) {
            return orb_input_fail(input, error, "%s has its own sample rate; " ORB_SALEAE_ADVICE,
                                  entry);
        }
        g_autofree char *plain_name = g_strdup_printf("Channel %u", number);
        const char *name = find_name(meta, number);
        const uint32_t index = orb_edge_writer_add_channel(writer, name ? name : plain_name);
        orb_edge_writer_add_alias(writer, index, plain_name);
        orb_edge_writer_add_number(writer, index, number);
    }
    return channels->len > 0 ||
           (orb_archive_is_whole(archive, error) &&
            orb_input_fail(
                input, error,
                "the archive holds no digital-N.bin; if it is a Saleae capture, " ORB_SALEAE_ADVICE
                ", and if not, unpack it"));
}

static bool read_sal(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                     GError **error)
{
    g_autoptr(OrbArchive) archive = orb_archive_open(input, error);
    if (!archive) {
        return false;
    }
    g_autoptr(GError) meta_damage = NULL;
    json_auto_t *meta = load_meta(input, archive, &meta_damage);
    g_autoptr(OrbEdgeWriter) writer = orb_edge_writer_new(&sink->edges);
    g_autoptr(GPtrArray) channels = g_ptr_array_new_with_free_func(orb_sal_channel_free);
    if (!open_channels(input, archive, meta, writer, channels, error)) {
        return false;
    }
    OrbEdgeSource sources[ORB_SALEAE_CHANNEL_LIMIT];
    for (guint i = 0; i < channels->len; i++) {
        sources[i] = orb_sal_channel_edges(channels->pdata[i]);
    }
    const double rate =
        options->sample_rate > 0 ? options->sample_rate : orb_sal_channel_rate(channels->pdata[0]);
    GError *damage = NULL;
    if (orb_edge_writer_begin(writer, rate, 0) &&
        orb_edges_merge(sources, channels->len, writer, &damage) &&
        orb_archive_is_whole(archive, &damage)) {
        damage = g_steal_pointer(&meta_damage);
    }
    int64_t end = 0;
    for (guint i = 0; i < channels->len; i++) {
        end = MAX(end, orb_sal_channel_time(channels->pdata[i]));
    }
    return orb_edge_writer_end(writer, end, damage, error);
}

static OrbConfidence probe_sal(const OrbHead *head)
{
    g_autofree char *name = NULL;
    return orb_zip_probe(head->bytes, &name) &&
                   g_regex_match_simple("^(meta\\.json|[a-z]+-[-a-z0-9]+\\.bin)$", name,
                                        G_REGEX_RAW, 0)
               ? ORB_PROBE_CERTAIN
               : ORB_PROBE_NO;
}

const OrbFormat orb_format_sal = {
    .name = "sal",
    .description = "Saleae Logic 2 capture, digital channels",
    .kind = ORB_FORMAT_WAVEFORM,
    .probe = probe_sal,
    .read = read_sal,
};
