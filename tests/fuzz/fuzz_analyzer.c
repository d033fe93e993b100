/*
 * The input is a byte of options and then wire events. They are decoded twice, whole and a byte at
 * a time, and the two reports must be the same.
 */
#include "decoders/analysis/analyzer.h"
#include "decoders/analysis/selection.h"
#include "reports/capture/writer.h"

#include <stdlib.h>
#include <string.h>

enum {
    OPTION_MODEL_MASK = 0x07,
    OPTION_I2C = 0x08,
    OPTION_TIMED = 0x10,
    OPTION_LIVE = 0x20,
    OPTION_FORMAT_SHIFT = 6,
    /* An event's first byte: its kind, then flags, then how many bytes follow. */
    EVENT_KIND_MASK = 0x07,
    EVENT_FROM_DEVICE = 0x08,
    EVENT_LENGTH_SHIFT = 4,
};

typedef struct {
    const OrbCaptureWriter *format;
    void *writer;
} Output;

static bool write_record(void *context, const OrbRecord *record, G_GNUC_UNUSED GError **error)
{
    const Output *output = context;
    output->format->record(output->writer, record);
    return true;
}

static void feed(const OrbTrafficSink *sink, const uint8_t *data, size_t size, bool timed,
                 bool split)
{
    static const OrbWireKind kinds[] = {ORB_WIRE_BYTES, ORB_WIRE_BYTES, ORB_WIRE_BYTES,
                                        ORB_WIRE_START, ORB_WIRE_STOP,  ORB_WIRE_GAP,
                                        ORB_WIRE_BREAK, ORB_WIRE_BYTES};
    double t = 0;
    for (size_t at = 0; at < size;) {
        const uint8_t head = data[at++];
        const unsigned kind = head & EVENT_KIND_MASK;
        const bool faulty = kind == EVENT_KIND_MASK;
        const size_t length = MIN(faulty ? 1U : 1U + (head >> EVENT_LENGTH_SHIFT), size - at);
        t += kind == 1 ? 0.03 : kind == 2 ? 1.5 : 0.0001;
        OrbWireEvent event = {.kind = kinds[kind],
                              .from = head & EVENT_FROM_DEVICE ? ORB_FROM_DEVICE : ORB_FROM_HOST,
                              .timed = timed,
                              .t = timed ? t : 0,
                              .errors = faulty ? ORB_LINE_FRAMING : 0,
                              .address7 = (uint8_t)(0x28 + (head >> (EVENT_LENGTH_SHIFT + 1))),
                              .acked = kind == 3 ? !(head >> EVENT_LENGTH_SHIFT & 1) : !faulty};
        if (event.kind != ORB_WIRE_BYTES) {
            sink->event(sink->context, &event, NULL);
            continue;
        }
        for (const size_t end = at + length; at < end; at += event.length) {
            event.data = data + at;
            event.length = split ? 1 : length;
            sink->event(sink->context, &event, NULL);
        }
    }
}

static char *report(const uint8_t *data, size_t size, bool split)
{
    static const char *const formats[] = {"jsonl", "text", "csv", "jsonl"};
    const uint8_t flags = data[0];
    const unsigned format = flags >> OPTION_FORMAT_SHIFT;
    OrbAnalyzerOptions options = {.live = flags & OPTION_LIVE,
                                  .layer = format == 3 ? ORB_LAYER_BYTES : ORB_LAYER_COMMANDS};
    for (unsigned i = 0; orb_models()[i]; i++) {
        options.model = i == (flags & OPTION_MODEL_MASK) ? orb_models()[i] : options.model;
    }
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    Output output = {orb_capture_writer_find(formats[format], NULL), NULL};
    output.writer =
        output.format->open(&(OrbCaptureWriterOptions){.stream = stream, .source = "fuzz"});
    OrbSelection selection = {.next = {&output, write_record}, .screens = size % 4 == 0};
    const OrbRecordSink records = orb_selection_sink(&selection);
    g_autoptr(OrbAnalyzer) analyzer = orb_analyzer_new(&options, &records);
    const OrbTrafficSink sink = orb_analyzer_sink(analyzer);
    const OrbTrafficInfo info = {.bus = flags & OPTION_I2C ? ORB_BUS_I2C : ORB_BUS_UART};
    sink.describe(sink.context, &info, NULL);
    /* Live, a finding is given after the chunk that showed it, so there chunks do matter. */
    feed(&sink, data + 1, size - 1, flags & OPTION_TIMED, split || options.live);
    orb_analyzer_finish(analyzer, NULL);
    output.format->free(output.writer);
    fclose(stream);
    return text;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0) {
        return 0;
    }
    char *whole = report(data, size, false);
    char *split = report(data, size, true);
    if (strcmp(whole, split) != 0) {
        abort();
    }
    free(whole);
    free(split);
    return 0;
}
