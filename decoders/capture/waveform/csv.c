/* Any other table of levels, with or without a header or a column of times. */
#include "decoders/capture/waveform/sample_table.h"

enum {
    GUESS_ROWS_MIN = 8
};

static OrbConfidence probe_csv(const OrbHead *head)
{
    g_auto(OrbLayout) layout = {0};
    const size_t signals =
        orb_layout_survey(head, &layout) ? orb_layout_count(&layout, ORB_COLUMN_LOGIC) : 0;
    if (signals == 0 || layout.rows_seen == 0) {
        return ORB_PROBE_NO;
    }
    if (layout.time_is_named) {
        return ORB_PROBE_LIKELY;
    }
    const bool has_only_levels = signals + (layout.time_column >= 0) == layout.column_count;
    return has_only_levels && layout.rows_seen >= GUESS_ROWS_MIN ? ORB_PROBE_POSSIBLE
                                                                 : ORB_PROBE_NO;
}

static void adjust(OrbLayout *layout)
{
    layout->sample_rate = orb_layout_stated_rate(layout);
}

static bool read_csv(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                     GError **error)
{
    return orb_sample_table_read(input, adjust, options, sink, error);
}

const OrbFormat orb_format_csv = {
    .name = "csv",
    .description = "Any other table of logic levels",
    .kind = ORB_FORMAT_WAVEFORM,
    .probe = probe_csv,
    .read = read_csv,
};
