/* sigrok session files, versions 1 and 2. */
#include "decoders/capture/format.h"
#include "decoders/capture/waveform/little_endian.h"
#include "decoders/capture/waveform/sampler.h"
#include "decoders/capture/waveform/sigrok_session.h"
#include "decoders/capture/waveform/sr_metadata.h"
#include "decoders/capture/waveform/trace.h"
#include "decoders/capture/waveform/zip_index.h"

enum {
    BUFFER_SIZE = 256 * 1024 /* fits the second-level cache */
};

/* The samples of the logic channels, or of one analog channel. */
typedef struct {
    OrbArchive *archive;
    OrbSampler *sampler; /* with neither this nor a trace, the entries are only checked */
    OrbTrace *trace;
    uint8_t *buffer;
    uint64_t length; /* bytes that were read */
    bool stopped;    /* by the sink */
} Series;

static bool add_volts(const Series *series, size_t length, GError **error)
{
    const size_t count = length / sizeof(float);
    g_autofree float *volts = g_new(float, count + 1);
    for (size_t i = 0; i < count; i++) {
        volts[i] = orb_le_float(series->buffer + i * sizeof(float));
    }
    return orb_trace_add(series->trace, volts, count, error);
}

static bool read_entry(Series *series, const char *name, GError **error)
{
    g_autoptr(OrbEntry) entry = orb_entry_open(series->archive, name, error);
    size_t length;
    while (entry && orb_entry_read(entry, series->buffer, BUFFER_SIZE, &length, error)) {
        series->length += length;
        if (series->trace && !add_volts(series, length, error)) {
            return false;
        }
        series->stopped =
            series->sampler && !orb_sampler_feed(series->sampler, series->buffer, length);
        if (length == 0 || series->stopped) {
            return true;
        }
    }
    return false;
}

/* Version 1 has one entry, and version 2 has STEM-1, STEM-2 and so on. */
static bool read_series(Series *series, const char *stem, GError **error)
{
    if (orb_archive_has(series->archive, stem)) {
        return read_entry(series, stem, error);
    }
    g_autofree char *prefix = g_strconcat(stem, "-", NULL);
    const size_t count = MAX(orb_archive_count(series->archive, prefix), 1);
    for (size_t number = 1; number <= count && !series->stopped; number++) {
        g_autofree char *name = g_strdup_printf("%s%zu", prefix, number);
        if (!read_entry(series, name, error)) {
            return false;
        }
    }
    return true;
}

static double choose_rate(const OrbSrMetadata *metadata, const OrbReadOptions *options)
{
    return options->sample_rate > 0 ? options->sample_rate : metadata->sample_rate;
}

static bool read_logic(Series series, const OrbSrMetadata *metadata, const OrbReadOptions *options,
                       const OrbCaptureSink *sink, GError **error)
{
    g_autoptr(OrbEdgeWriter) writer = orb_edge_writer_new(&sink->edges);
    g_autoptr(OrbSampler) sampler = orb_sampler_new(metadata->unit_size, writer);
    for (guint i = 0; i < metadata->logic->len; i++) {
        const OrbSrChannel *probe = &g_array_index(metadata->logic, OrbSrChannel, i);
        const uint32_t channel = orb_edge_writer_add_channel(writer, probe->name);
        orb_edge_writer_add_number(writer, channel, probe->number);
        orb_sampler_connect(sampler, probe->number, channel);
    }
    series.sampler = sampler;
    GError *damage = NULL;
    if (orb_edge_writer_begin(writer, choose_rate(metadata, options), 0) &&
        read_series(&series, metadata->logic_entry, &damage)) {
        orb_archive_is_whole(series.archive, &damage);
    }
    return orb_edge_writer_end(writer, orb_sampler_count(sampler), damage, error);
}

static char *name_analog_series(const OrbSrMetadata *metadata, guint index)
{
    return g_strdup_printf("analog-1-%u",
                           g_array_index(metadata->analog, OrbSrChannel, index).number + 1);
}

/* For an archive that is cut short, which libsigrok cannot open. */
static bool salvage_analog(Series series, const OrbSrMetadata *metadata,
                           const OrbReadOptions *options, const OrbCaptureSink *sink,
                           GError **error)
{
    g_autoptr(OrbEdgeWriter) writer = orb_edge_writer_new(&sink->edges);
    g_autoptr(GPtrArray) traces = g_ptr_array_new_with_free_func(orb_trace_free);
    OrbEdgeSource sources[ORB_TRACE_LIMIT];
    GError *damage = NULL;
    int64_t end = 0;
    for (guint i = 0; i < metadata->analog->len; i++) {
        g_autofree char *stem = name_analog_series(metadata, i);
        series.trace = orb_trace_new(writer, g_array_index(metadata->analog, OrbSrChannel, i).name);
        g_ptr_array_add(traces, series.trace);
        read_series(&series, stem, damage ? NULL : &damage);
        sources[i] = orb_trace_slice(series.trace, NULL, options, &sink->notes);
        end = MAX(end, orb_trace_count(series.trace));
    }
    orb_archive_is_whole(series.archive, damage ? NULL : &damage);
    if (orb_edge_writer_begin(writer, choose_rate(metadata, options), 0)) {
        orb_edges_merge(sources, traces->len, writer, NULL);
    }
    return orb_edge_writer_end(writer, end, damage, error);
}

/* libsigrok passes over damage, so find it first. `*sound_count` is the samples before it. */
static bool check_series(Series series, const OrbSrMetadata *metadata, uint64_t *sound_count,
                         GError **error)
{
    if (metadata->logic->len > 0 && !read_series(&series, metadata->logic_entry, error)) {
        *sound_count = series.length / metadata->unit_size;
        return false;
    }
    for (guint i = 0; i < metadata->analog->len; i++) {
        g_autofree char *stem = name_analog_series(metadata, i);
        series.length = 0;
        if (!read_series(&series, stem, error)) {
            *sound_count = series.length / sizeof(float);
            return false;
        }
    }
    return true;
}

static bool read_with_analog(OrbInput *input, Series series, const OrbSrMetadata *metadata,
                             const OrbReadOptions *options, const OrbCaptureSink *sink,
                             GError **error)
{
    g_autoptr(GError) damage = NULL;
    uint64_t sound_count = UINT64_MAX;
    check_series(series, metadata, &sound_count, &damage);
    return orb_sigrok_session_read(input, sound_count, g_steal_pointer(&damage), options, sink,
                                   error);
}

/* Analog channels are slow to read, so flags that name only logic channels leave them out. */
static bool needs_analog(const OrbSrMetadata *metadata, const OrbReadOptions *options)
{
    guint named = 0;
    for (guint i = 0; i < metadata->logic->len; i++) {
        named +=
            orb_read_options_name(options, g_array_index(metadata->logic, OrbSrChannel, i).name);
    }
    return metadata->analog->len > 0 &&
           (named == 0 || named < g_strv_length((char **)options->channels));
}

static bool read_sr(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                    GError **error)
{
    g_autoptr(OrbArchive) archive = orb_archive_open(input, error);
    g_auto(OrbSrMetadata) metadata = {0};
    if (!archive || !orb_sr_metadata_read(input, archive, &metadata, error)) {
        return false;
    }
    g_autofree uint8_t *buffer = g_malloc(BUFFER_SIZE);
    const Series series = {.archive = archive, .buffer = buffer};
    if (needs_analog(&metadata, options) && orb_archive_is_whole(archive, NULL)) {
        return read_with_analog(input, series, &metadata, options, sink, error);
    }
    return metadata.logic->len > 0 ? read_logic(series, &metadata, options, sink, error)
                                   : salvage_analog(series, &metadata, options, sink, error);
}

/* Claims any archive that no other format does, since the reader can say what else it is. */
static OrbConfidence probe_sr(const OrbHead *head)
{
    g_autofree char *name = NULL;
    return orb_zip_probe(head->bytes, &name) ? ORB_PROBE_LIKELY : ORB_PROBE_NO;
}

const OrbFormat orb_format_sr = {
    .name = "sr",
    .description = "sigrok or PulseView session, logic and analog",
    .kind = ORB_FORMAT_WAVEFORM,
    .probe = probe_sr,
    .read = read_sr,
};
