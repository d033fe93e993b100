/*
 * What sigrok-cli prints and PulseView exports for the UART and I2C decoders. PulseView writes one
 * row after another, so all annotations are sorted before any is acted on.
 */
#include "decoders/capture/decoded/annotation.h"
#include "decoders/capture/decoded/sorter.h"
#include "decoders/capture/feed.h"
#include "decoders/capture/scan.h"

enum {
    SORTED_IN_MEMORY = 128 * 1024, /* annotations */
    DATA_BITS = 8,
    FRAME_BITS = 10,
    FEWEST_DATA_BITS = 5,
    DISPLAY_ADDRESS8 = 0x50,
};

typedef struct {
    /* From the whole file. */
    uint64_t values;
    uint64_t zeros_and_ones;
    uint64_t narrowest_digit; /* in samples */
    unsigned excluded_radixes;
    bool may_be_unshifted;
    bool is_shifted;

    /* A byte waits for the annotations that qualify it. */
    bool is_waiting;
    OrbAnnotation waiting;
    unsigned errors;
    bool saw_stop_bit;
    uint64_t stop_bit_start;
    uint64_t break_end;
    unsigned bits_seen;
} Decoder;

static OrbConfidence probe_sigrok_annotations(const OrbHead *head)
{
    return orb_head_matches(head, "^\\s*(\\d+-\\d+\\s+)?(uart|i2c)-\\d+:\\s|"
                                  "^\\s*\\d+-\\d+\\s+(UART|I\\S{1,5}C)[-\\d ]*:\\s|"
                                  "^.{1,60}:\\s+Address/Data:\\s|^UART:\\s+[RT]X( data| bits)?:\\s|"
                                  "^\\d+-\\d+\\s.{1,40}:\\s+[RT]X( data| bits)?:\\s")
               ? ORB_PROBE_CERTAIN
               : ORB_PROBE_NO;
}

static int compare_annotations(const void *first, const void *second)
{
    const OrbAnnotation *one = first;
    const OrbAnnotation *other = second;
    if (one->start != other->start) {
        return one->start < other->start ? -1 : 1;
    }
    return (one->line > other->line) - (one->line < other->line);
}

static void survey(OrbFeedStream *stream, const OrbAnnotation *annotation)
{
    Decoder *decoder = stream->state;
    const uint64_t width = annotation->end - annotation->start;
    const uint8_t address = annotation->value.in[ORB_RADIX_HEX];
    const bool reads = annotation->kind == ORB_ANNOTATION_ADDRESS_READ;
    if (annotation->kind == ORB_ANNOTATION_VALUE) {
        decoder->values++;
        decoder->excluded_radixes |= ~(unsigned)annotation->value.radixes;
    } else if (annotation->kind == ORB_ANNOTATION_BIT_OR_VALUE) {
        decoder->narrowest_digit =
            decoder->zeros_and_ones++ ? MIN(decoder->narrowest_digit, width) : width;
    } else if (reads || annotation->kind == ORB_ANNOTATION_ADDRESS_WRITE) {
        /* Addresses have 7 bits by default, so only a sign of the other form raises the question.
         */
        decoder->is_shifted |= reads != (address & 1) && address <= INT8_MAX;
        decoder->may_be_unshifted |= reads || address > INT8_MAX || address == DISPLAY_ADDRESS8;
        stream->info.address_form_unknown = decoder->may_be_unshifted && !decoder->is_shifted;
    }
}

static void collect(OrbFeed *feed, OrbSorter *sorter)
{
    g_autoptr(GString) source = g_string_new(NULL);
    bool started = false;
    bool has_samples = false;
    for (OrbLine line; orb_feed_next_line(feed, &line);) {
        OrbAnnotation annotation = orb_annotation_parse(line.text, source);
        if (annotation.kind == ORB_ANNOTATION_FOREIGN) {
            orb_feed_note(feed, NULL, ORB_NOTE_DETECTED,
                          "an annotation of a decoder other than UART and I2C is left out");
            continue;
        }
        if (annotation.kind == ORB_ANNOTATION_IGNORED ||
            (annotation.kind == ORB_ANNOTATION_PROSE &&
             (!started || orb_scan_is_end(line.text) || *line.text == '$' || *line.text == '`'))) {
            continue;
        }
        if (annotation.kind == ORB_ANNOTATION_PROSE || annotation.kind == ORB_ANNOTATION_UNKNOWN ||
            (started && annotation.has_samples != has_samples)) {
            orb_feed_reject(feed, line.text, "a whole annotation of the UART or I2C decoder");
            return;
        }
        OrbFeedStream *stream = orb_feed_stream(
            feed, &(OrbStreamInfo){.name = source->str, .is_i2c = annotation.is_i2c});
        if (!stream || stream->info.is_i2c != annotation.is_i2c) {
            orb_feed_fail(feed, "two decoders of different kinds have the same name");
            return;
        }
        if (!started && !annotation.is_i2c && !annotation.names_line) {
            orb_feed_note(feed, stream, ORB_NOTE_DETECTED,
                          "sigrok-cli does not tell RX from TX, so a decoder's bytes count as one "
                          "line; if it had both, give each line a decoder of its own");
        }
        started = true;
        has_samples = annotation.has_samples;
        annotation.line = orb_lines_number(orb_feed_lines(feed));
        annotation.stream = (uint16_t)stream->index;
        survey(stream, &annotation);
        GError *error = NULL;
        if (!orb_sorter_add(sorter, &annotation, &error)) {
            orb_feed_fail_with(feed, error);
        }
    }
    if (!started) {
        orb_feed_fail(feed, "no annotation up to here holds UART or I2C data");
    }
}

static void stamp(OrbFeed *feed, OrbFeedStream *stream, const OrbAnnotation *annotation)
{
    const double rate = orb_feed_options(feed)->sample_rate;
    orb_feed_set_line(feed, annotation->line);
    stream->timed = annotation->has_samples && rate > 0;
    if (stream->timed) {
        /* A UART value spans only the data bits of its frame. */
        const double bit = (double)(annotation->end - annotation->start) / DATA_BITS / rate;
        const bool is_frame = !stream->info.is_i2c && annotation->kind == ORB_ANNOTATION_VALUE;
        stream->t = (double)annotation->start / rate - (is_frame ? bit : 0);
        stream->duration = bit * (is_frame ? FRAME_BITS : DATA_BITS);
    }
}

/* False if the byte does not fit the radix or the address form. */
static bool give_waiting(OrbFeed *feed, OrbFeedStream *stream, OrbAck ack)
{
    Decoder *decoder = stream->state;
    const OrbAnnotation *byte = &decoder->waiting;
    if (!decoder->is_waiting) {
        return true;
    }
    decoder->is_waiting = false;
    stamp(feed, stream, byte);
    bool given;
    if (byte->kind == ORB_ANNOTATION_VALUE) {
        given = orb_feed_value(feed, stream, ORB_FROM_HOST, byte->value, decoder->errors);
    } else if (byte->kind == ORB_ANNOTATION_DATA) {
        given = orb_feed_data(feed, stream, byte->value, ack);
    } else {
        const bool reads = byte->kind == ORB_ANNOTATION_ADDRESS_READ;
        given =
            orb_feed_start(feed, stream, byte->value, reads ? ORB_FROM_DEVICE : ORB_FROM_HOST, ack);
    }
    return given || orb_feed_fail(feed, "the value is not written like those before it, or as "
                                        "--radix says");
}

static bool take_i2c(OrbFeed *feed, OrbFeedStream *stream, const OrbAnnotation *annotation)
{
    Decoder *decoder = stream->state;
    const OrbAnnotationKind kind = annotation->kind;
    if (kind == ORB_ANNOTATION_ACK || kind == ORB_ANNOTATION_NACK) {
        return give_waiting(feed, stream,
                            kind == ORB_ANNOTATION_ACK ? ORB_ACK_GIVEN : ORB_ACK_REFUSED);
    }
    if (!give_waiting(feed, stream, ORB_ACK_UNSEEN)) {
        return false;
    }
    if (kind == ORB_ANNOTATION_STOP) {
        stamp(feed, stream, annotation);
        orb_feed_stop(feed, stream);
    } else if (kind != ORB_ANNOTATION_START) {
        decoder->waiting = *annotation;
        decoder->is_waiting = true;
    }
    return true;
}

static bool is_bit(Decoder *decoder, const OrbAnnotation *annotation)
{
    if (decoder->zeros_and_ones < FEWEST_DATA_BITS * MAX(decoder->values, 1)) {
        return false;
    }
    if (!(annotation->value.radixes & ~decoder->excluded_radixes)) {
        return true;
    }
    return annotation->has_samples
               ? (annotation->end - annotation->start) / FEWEST_DATA_BITS < decoder->narrowest_digit
               : decoder->bits_seen++ < DATA_BITS;
}

/* The decoder also calls a false start bit a frame error. That one comes after the stop bit. */
static bool is_in_frame(const Decoder *decoder, const OrbAnnotation *error)
{
    const OrbAnnotation *byte = &decoder->waiting;
    if (!decoder->is_waiting || !error->has_samples) {
        return decoder->is_waiting && !decoder->saw_stop_bit;
    }
    const uint64_t bit = (byte->end - byte->start) / DATA_BITS;
    return error->start <=
           (decoder->saw_stop_bit ? decoder->stop_bit_start : byte->end + bit) + bit / 2;
}

static bool mark(OrbFeed *feed, OrbFeedStream *stream, const OrbAnnotation *annotation,
                 OrbWireKind kind)
{
    if (!give_waiting(feed, stream, ORB_ACK_UNSEEN)) {
        return false;
    }
    stamp(feed, stream, annotation);
    stream->duration = 0;
    orb_feed_mark(feed, stream, kind);
    return true;
}

static bool take_uart(OrbFeed *feed, OrbFeedStream *stream, const OrbAnnotation *annotation)
{
    Decoder *decoder = stream->state;
    const OrbAnnotationKind kind = annotation->kind;
    /* A break is also annotated as a zero with a frame error. */
    if (annotation->start < decoder->break_end ||
        (kind == ORB_ANNOTATION_BIT_OR_VALUE && is_bit(decoder, annotation))) {
        return true;
    }
    switch (kind) {
    case ORB_ANNOTATION_BREAK:
        decoder->is_waiting &= annotation->has_samples || !(decoder->errors & ORB_LINE_FRAMING);
        decoder->break_end = annotation->end;
        return mark(feed, stream, annotation, ORB_WIRE_BREAK);
    case ORB_ANNOTATION_FRAME_ERROR:
        if (!is_in_frame(decoder, annotation)) {
            return mark(feed, stream, annotation, ORB_WIRE_NOISE);
        }
        decoder->errors |= ORB_LINE_FRAMING;
        return true;
    case ORB_ANNOTATION_PARITY_ERROR:
        decoder->errors |= ORB_LINE_PARITY;
        return true;
    case ORB_ANNOTATION_STOP_BIT:
        decoder->saw_stop_bit = true;
        decoder->stop_bit_start = annotation->start;
        return true;
    default:
        if (!give_waiting(feed, stream, ORB_ACK_UNSEEN)) {
            return false;
        }
        decoder->waiting = *annotation;
        decoder->waiting.kind = ORB_ANNOTATION_VALUE;
        decoder->is_waiting = true;
        decoder->errors = decoder->bits_seen = 0;
        decoder->saw_stop_bit = false;
        return true;
    }
}

/* Keeps the streams in order among themselves: a reply must not pass the query's last byte. */
static bool give_finished(OrbFeed *feed, const OrbAnnotation *next)
{
    OrbFeedStream *stream;
    for (size_t i = 0; (stream = orb_feed_stream_at(feed, i)); i++) {
        const Decoder *decoder = stream->state;
        const uint64_t width = decoder->waiting.end - decoder->waiting.start;
        const bool is_over =
            !next || (!stream->info.is_i2c && i != next->stream &&
                      (next->has_samples ? next->start > decoder->waiting.end + width / 4
                                         : next->kind == ORB_ANNOTATION_VALUE));
        if (is_over && !give_waiting(feed, stream, ORB_ACK_UNSEEN)) {
            return false;
        }
    }
    return true;
}

static void read_annotations(OrbFeed *feed)
{
    g_autoptr(OrbSorter) sorter =
        orb_sorter_new(sizeof(OrbAnnotation), SORTED_IN_MEMORY, compare_annotations);
    collect(feed, sorter);
    GError *error = NULL;
    bool ok = true;
    for (OrbAnnotation annotation; ok && orb_sorter_next(sorter, &annotation, &error);) {
        OrbFeedStream *stream = orb_feed_stream_at(feed, annotation.stream);
        ok = give_finished(feed, &annotation) &&
             (annotation.is_i2c ? take_i2c : take_uart)(feed, stream, &annotation);
    }
    if (error) {
        orb_feed_fail_with(feed, error);
    } else if (ok) {
        give_finished(feed, NULL);
    }
}

static bool read_sigrok_annotations(OrbInput *input, const OrbReadOptions *options,
                                    const OrbCaptureSink *sink, GError **error)
{
    static const OrbFeedReader reader = {.read = read_annotations, .state_size = sizeof(Decoder)};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_sigrok_annotations = {
    .name = "sigrok-annotations",
    .description = "sigrok-cli or PulseView UART and I2C annotations",
    .kind = ORB_FORMAT_DECODED,
    .probe = probe_sigrok_annotations,
    .read = read_sigrok_annotations,
};
