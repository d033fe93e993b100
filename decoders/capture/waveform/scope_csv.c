/* Oscilloscope CSV: Rigol, Siglent, and any other table of times and voltages. */
#include "decoders/capture/waveform/sample_table.h"

/* The number after `key` in a header such as "CH1V,t0 = -1.2e-03,tInc = 4e-08". */
static bool find_setting(const OrbRow *header, const char *key, double *value)
{
    for (size_t i = 0; i < header->count; i++) {
        const char *text = header->cells[i].text;
        if (g_ascii_strncasecmp(text, key, strlen(key)) == 0) {
            text += strlen(key) + strspn(text + strlen(key), " =");
            return orb_number_parse(text, strlen(text), value);
        }
    }
    return false;
}

/* The number under a name of the header, as Rigol writes "Start" and "Increment". */
static bool find_under(const OrbLayout *layout, const char *name, double *value)
{
    const OrbCell *cell = orb_row_cell(&layout->units, orb_row_find(&layout->header, name));
    return orb_number_parse(cell->text, cell->length, value);
}

static void adjust(OrbLayout *layout)
{
    layout->is_analog = true;
    double interval_s = 0;
    if (find_under(layout, "Increment", &interval_s)) {
        find_under(layout, "Start", &layout->start_s);
        layout->time_unit = ORB_UNIT_SAMPLES;
    } else if (find_setting(&layout->header, "tInc", &interval_s)) {
        find_setting(&layout->header, "t0", &layout->start_s);
    }
    layout->sample_rate = interval_s > 1e-15 ? 1 / interval_s : orb_layout_stated_rate(layout);

    /* Siglent heads every channel "Volt" or "Value", and names them in a title. */
    g_autofree char *sources = orb_layout_find_title(layout, "^\"?Source\"?[,;\\t|](.*)");
    if (sources) {
        orb_layout_name_channels(layout, sources);
    }
}

static OrbConfidence probe_scope_csv(const OrbHead *head)
{
    g_auto(OrbLayout) layout = {0};
    if (!orb_layout_survey(head, &layout)) {
        return ORB_PROBE_NO;
    }
    adjust(&layout);
    bool has_signals = false;
    bool has_fractions = false;
    for (size_t i = 0; i < layout.column_count; i++) {
        const OrbColumn *column = &layout.columns[i];
        has_signals |= column->kind == ORB_COLUMN_ANALOG || column->kind == ORB_COLUMN_LOGIC;
        has_fractions |= column->kind == ORB_COLUMN_ANALOG && column->has_fractions;
    }
    if (!has_signals || (layout.time_column < 0 && layout.sample_rate == 0)) {
        return ORB_PROBE_NO;
    }
    return orb_layout_names_volts(&layout) ? ORB_PROBE_LIKELY
           : has_fractions                 ? ORB_PROBE_POSSIBLE
                                           : ORB_PROBE_NO;
}

static bool read_scope_csv(OrbInput *input, const OrbReadOptions *options,
                           const OrbCaptureSink *sink, GError **error)
{
    return orb_sample_table_read(input, adjust, options, sink, error);
}

const OrbFormat orb_format_scope_csv = {
    .name = "scope-csv",
    .description = "Oscilloscope CSV: Rigol, Siglent, time and volts",
    .kind = ORB_FORMAT_WAVEFORM,
    .probe = probe_scope_csv,
    .read = read_scope_csv,
};
