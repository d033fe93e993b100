/* Raw CSV of Saleae Logic 1 and 2: a time, then the levels, in a row for each change. */
#include "decoders/capture/waveform/sample_table.h"

static bool has_numbered_column(const OrbLayout *layout)
{
    for (size_t i = 0; i < layout->column_count; i++) {
        if (g_ascii_strncasecmp(layout->columns[i].name, "Channel ", strlen("Channel ")) == 0) {
            return true;
        }
    }
    return false;
}

static OrbConfidence probe_saleae_csv(const OrbHead *head)
{
    g_auto(OrbLayout) layout = {0};
    if (!orb_layout_survey(head, &layout) || !layout.time_is_named) {
        return ORB_PROBE_NO;
    }
    const OrbCell *time = orb_row_cell(&layout.header, layout.time_column);
    const bool has_signals =
        orb_layout_count(&layout, ORB_COLUMN_WORD) > 0 ||
        (orb_layout_count(&layout, ORB_COLUMN_ANALOG) > 0 && has_numbered_column(&layout)) ||
        orb_layout_count(&layout, ORB_COLUMN_LOGIC) > 0;
    return has_signals && !orb_layout_names_volts(&layout) &&
                   (orb_cell_is(time, "Time [s]") || orb_cell_is(time, "Sample"))
               ? ORB_PROBE_LIKELY
               : ORB_PROBE_NO;
}

static bool read_saleae_csv(OrbInput *input, const OrbReadOptions *options,
                            const OrbCaptureSink *sink, GError **error)
{
    return orb_sample_table_read(input, NULL, options, sink, error);
}

const OrbFormat orb_format_saleae_csv = {
    .name = "saleae-csv",
    .description = "Saleae Logic 1 or 2 raw CSV",
    .kind = ORB_FORMAT_WAVEFORM,
    .probe = probe_saleae_csv,
    .read = read_saleae_csv,
};
