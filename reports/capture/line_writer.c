#include "reports/capture/line_writer.h"

#include <math.h>

/* Beyond this many seconds, nanoseconds no longer fit 64 bits. */
#define MAX_EXACT_S 9e9

void *orb_line_writer_open(const OrbCaptureWriterOptions *options)
{
    OrbLineWriter *writer = g_new0(OrbLineWriter, 1);
    writer->options = *options;
    writer->out = g_string_new(NULL);
    writer->scratch = g_string_new(NULL);
    return writer;
}

void orb_line_writer_free(void *state)
{
    OrbLineWriter *writer = state;
    g_string_free(writer->out, TRUE);
    g_string_free(writer->scratch, TRUE);
    g_free(writer);
}

void orb_line_writer_send(OrbLineWriter *writer)
{
    fwrite_unlocked(writer->out->str, 1, writer->out->len, writer->options.stream);
    g_string_truncate(writer->out, 0);
}

const char *orb_line_writer_explain(OrbLineWriter *writer, const OrbRecord *record)
{
    orb_record_explain(record, g_string_truncate(writer->scratch, 0));
    return writer->scratch->str;
}

const char *orb_line_type(const OrbRecord *record)
{
    return record->kind == ORB_RECORD_COMMAND && record->host.unfinished
               ? "unfinished"
               : orb_record_kind_name(record->kind);
}

void orb_line_append_seconds(GString *text, double seconds, unsigned decimals)
{
    if (!(fabs(seconds) < MAX_EXACT_S)) {
        g_string_append_printf(text, "%.6e", isfinite(seconds) ? seconds : 0.0);
        return;
    }
    uint64_t scale = 1;
    for (unsigned i = 0; i < decimals; i++) {
        scale *= 10;
    }
    const uint64_t units = (uint64_t)llround(fabs(seconds) * (double)scale);
    if (seconds < 0 && units) {
        g_string_append_c(text, '-');
    }
    orb_text_append_number(text, units / scale);
    /* The leading 1 keeps the zeros, and its place is the point's. */
    const size_t point = text->len;
    orb_text_append_number(text, scale + units % scale);
    text->str[point] = '.';
}
