/* Saleae Logic 2's binary export: digital_N.bin or analog_N.bin, with its siblings. */
#include "decoders/capture/waveform/saleae.h"
#include "decoders/capture/waveform/saleae_export.h"

#include <string.h>

typedef struct {
    GPtrArray *siblings; /* of OrbInput */
    GPtrArray *exports;
    GArray *numbers;
    GError *damage; /* the first; the other files are still read */
} Set;

static void free_input(void *input)
{
    orb_input_free(input);
}

static GError **first_damage(Set *set)
{
    return set->damage ? NULL : &set->damage;
}

/* Only a file's name tells its channel. Gives what precedes the number, for the caller to free. */
static char *split_path(const char *path, unsigned *number)
{
    g_autoptr(GRegex) regex =
        g_regex_new("^(.*\\b(?:digital|analog)_)(0|[1-9]\\d?)\\.bin$", G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!path || !g_regex_match(regex, path, 0, &match)) {
        return NULL;
    }
    g_autofree char *digits = g_match_info_fetch(match, 2);
    *number = (unsigned)g_ascii_strtoull(digits, NULL, 10);
    return *number < ORB_SALEAE_CHANNEL_LIMIT ? g_match_info_fetch(match, 1) : NULL;
}

static OrbSaleaeExport *open_sibling(Set *set, const char *path, const OrbSaleaeExport *named)
{
    OrbInput *input =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? orb_input_open(path, first_damage(set)) : NULL;
    if (!input) {
        return NULL;
    }
    g_ptr_array_add(set->siblings, input);
    OrbSaleaeExport *export = orb_saleae_export_open(input, first_damage(set));
    const double rate = orb_saleae_export_analog_rate(named);
    if (export &&
        (orb_saleae_export_analog_rate(export) != rate ||
         (rate > 0 && orb_saleae_export_begin(export) != orb_saleae_export_begin(named)))) {
        orb_input_fail(input, first_damage(set),
                       "is not from the same export as the file beside it; move it away");
        g_clear_pointer(&export, orb_saleae_export_free);
    }
    return export;
}

static void gather(Set *set, const OrbInput *input, OrbSaleaeExport *named)
{
    unsigned own_number = 0;
    g_autofree char *stem = split_path(orb_input_path(input), &own_number);
    own_number = stem ? own_number : 0;
    for (unsigned number = 0; number < (stem ? ORB_SALEAE_CHANNEL_LIMIT : 1); number++) {
        g_autofree char *path = stem ? g_strdup_printf("%s%u.bin", stem, number) : NULL;
        OrbSaleaeExport *export = number == own_number ? named : open_sibling(set, path, named);
        if (export) {
            g_ptr_array_add(set->exports, export);
            g_array_append_val(set->numbers, number);
        }
    }
}

static bool read_set(Set *set, const OrbReadOptions *options, const OrbCaptureSink *sink,
                     GError **error)
{
    g_autoptr(OrbEdgeWriter) writer = orb_edge_writer_new(&sink->edges);
    g_autoptr(GPtrArray) traces = g_ptr_array_new_with_free_func(orb_trace_free);
    const double analog_rate = orb_saleae_export_analog_rate(set->exports->pdata[0]);
    double origin_s = G_MAXDOUBLE;
    for (guint i = 0; i < set->exports->len; i++) {
        origin_s = MIN(origin_s, orb_saleae_export_begin(set->exports->pdata[i]));
    }
    OrbEdgeSource sources[ORB_SALEAE_CHANNEL_LIMIT];
    for (guint i = 0; i < set->exports->len; i++) {
        const unsigned number = g_array_index(set->numbers, unsigned, i);
        g_autofree char *name = g_strdup_printf("Channel %u", number);
        if (analog_rate > 0) {
            g_ptr_array_add(traces, orb_trace_new(writer, name));
            orb_saleae_export_fill(set->exports->pdata[i], traces->pdata[i], first_damage(set));
            sources[i] = orb_trace_slice(traces->pdata[i], NULL, options, &sink->notes);
        } else {
            orb_edge_writer_add_channel(writer, name);
            sources[i] = orb_saleae_export_edges(set->exports->pdata[i], i, origin_s);
        }
        orb_edge_writer_add_number(writer, i, number);
    }
    if (orb_edge_writer_begin(
            writer, analog_rate > 0 ? analog_rate : ORB_SALEAE_EXPORT_TICKS_PER_SECOND, origin_s)) {
        orb_edges_merge(sources, set->exports->len, writer, first_damage(set));
    }
    int64_t end = 0;
    for (guint i = 0; i < set->exports->len; i++) {
        end = MAX(end, analog_rate > 0 ? orb_trace_count(traces->pdata[i])
                                       : orb_saleae_export_time(set->exports->pdata[i]));
    }
    return orb_edge_writer_end(writer, end, g_steal_pointer(&set->damage), error);
}

static bool read_saleae_bin(OrbInput *input, const OrbReadOptions *options,
                            const OrbCaptureSink *sink, GError **error)
{
    OrbSaleaeExport *named = orb_saleae_export_open(input, error);
    if (!named) {
        return false;
    }
    g_autoptr(GPtrArray) siblings = g_ptr_array_new_with_free_func(free_input);
    g_autoptr(GPtrArray) exports = g_ptr_array_new_with_free_func(orb_saleae_export_free);
    g_autoptr(GArray) numbers = g_array_new(false, false, sizeof(unsigned));
    Set set = {siblings, exports, numbers, NULL};
    gather(&set, input, named);
    if (exports->len > 1) {
        orb_note(&sink->notes, ORB_NOTE_DETECTED,
                 "the %u channel files in this folder are read together", exports->len);
    }
    return read_set(&set, options, sink, error);
}

static OrbConfidence probe_saleae_bin(const OrbHead *head)
{
    const size_t length = strlen(ORB_SALEAE_MAGIC);
    return head->bytes.length >= length && memcmp(head->bytes.data, ORB_SALEAE_MAGIC, length) == 0
               ? ORB_PROBE_CERTAIN
               : ORB_PROBE_NO;
}

const OrbFormat orb_format_saleae_bin = {
    .name = "saleae-bin",
    .description = "Saleae Logic 2 binary export, a file or a folder",
    .kind = ORB_FORMAT_WAVEFORM,
    .probe = probe_saleae_bin,
    .read = read_saleae_bin,
};
