/* Capture formats: one descriptor each, listed in formats.def, and recognised by content. */
#pragma once

#include "decoders/capture/edges.h"
#include "decoders/capture/input.h"
#include "decoders/capture/wire.h"

typedef enum {
    ORB_RADIX_DETECT,
    ORB_RADIX_HEX,
    ORB_RADIX_DECIMAL,
    ORB_RADIX_BINARY,
    ORB_RADIX_ASCII,
} OrbRadix;

/* What the user said. All zeros leaves everything to the reader. */
typedef struct {
    const char *format; /* --input-format: NAME, or NAME:KEY=VALUE:... for libsigrok's inputs */
    double sample_rate; /* --sample-rate in hertz; overrides the file's */
    bool has_threshold; /* --threshold */
    double threshold_v;
    OrbRadix radix; /* --radix */
    /* NULL, or the channels that flags name, then NULL. A reader with too many keeps these. */
    const char *const *channels;
    bool single_thread;
} OrbReadOptions;

typedef enum {
    ORB_NOTE_DETECTED,  /* a fact worth showing, such as an analog threshold */
    ORB_NOTE_GUESS,     /* the message names the flag that settles it */
    ORB_NOTE_DATA_LOST, /* the program that wrote the file left something out */
} OrbNoteKind;

/* `message` is safe on a terminal, has no full stop, and is valid during the call. */
typedef struct {
    void *context;
    void (*note)(void *context, OrbNoteKind kind, const char *message);
} OrbNoteSink;

/* One analyzer, file descriptor or adapter in a file that is already decoded. */
typedef struct {
    const char *name; /* what --host and --device match; from the file, so escape it; may be "" */
    bool is_i2c;
    /* Serial: the events' `from` is a fact. If not, they all say host and the receiver decides. */
    bool directed;
    bool has_both_ends; /* `directed`, and a reply would be in it even if none is */
    /* I2C: `address7` holds the address as written, 0 to 255, in the 7-bit or the 8-bit form. */
    bool address_form_unknown;
} OrbStreamInfo;

/*
 * Streams are numbered from 0 in the order of their `stream` calls, each of which comes before
 * that stream's first event. A call that returns false has set `error`, and the reader stops.
 */
typedef struct {
    void *context;
    bool (*stream)(void *context, const OrbStreamInfo *info, GError **error);
    bool (*event)(void *context, uint32_t stream, const OrbWireEvent *event, GError **error);
} OrbStreamSink;

enum {
    ORB_STREAM_LIMIT = 256
};

/* A reader feeds `edges` or `streams`, never both. Every call is made on the caller's thread. */
typedef struct {
    OrbEdgeSink edges;
    OrbStreamSink streams;
    OrbNoteSink notes; /* `note` may be NULL */
} OrbCaptureSink;

/* The start of an input. */
typedef struct {
    OrbBytes bytes;
    bool whole; /* there is no more */
    /* The same as UTF-8 with LF line ends and no NUL inside, or NULL if it is not text. Unless
     * `whole`, the last line may be cut short. */
    const char *text;
} OrbHead;

/* Whether the text matches, in any letter case; ^ and $ stand for the ends of a line. */
bool orb_head_matches(const OrbHead *head, const char *pattern);

typedef enum {
    ORB_PROBE_NO,
    ORB_PROBE_POSSIBLE, /* only the shape fits; the user is told that it is a guess */
    ORB_PROBE_LIKELY,
    ORB_PROBE_CERTAIN, /* a signature, or a header that only this format has */
} OrbConfidence;

typedef enum {
    ORB_FORMAT_WAVEFORM, /* feeds `edges` */
    ORB_FORMAT_DECODED,  /* feeds `streams` */
    ORB_FORMAT_LOG,      /* feeds `streams` */
} OrbFormatKind;

typedef struct {
    const char *name;        /* for --input-format */
    const char *description; /* at most 50 characters */
    OrbFormatKind kind;
    bool takes_options;                          /* as NAME:KEY=VALUE */
    OrbConfidence (*probe)(const OrbHead *head); /* NULL if the format must be named */
    /* After damage, gives what came before it and then fails, naming the file and the place. */
    bool (*read)(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                 GError **error);
} OrbFormat;

#define ORB_FORMAT(name) extern const OrbFormat orb_format_##name;
#include "decoders/capture/formats.def"
#undef ORB_FORMAT

/* Every format, then NULL. */
const OrbFormat *const *orb_formats(void);

/* Looks up the value of --input-format, in any letter case. */
const OrbFormat *orb_format_find(const char *name, GError **error);

/*
 * The format that `options` names, or else the one that the input's content shows. What is not
 * recognised is taken for raw bytes only if it could be a host's stream, and is refused otherwise.
 */
const OrbFormat *orb_format_choose(OrbInput *input, const OrbReadOptions *options,
                                   const OrbNoteSink *notes, GError **error);

/* Reads the whole input, with a second thread where that pays. */
bool orb_format_read(const OrbFormat *format, OrbInput *input, const OrbReadOptions *options,
                     const OrbCaptureSink *sink, GError **error);

/* Whether a flag names the channel, with or without its outer scopes. */
bool orb_read_options_name(const OrbReadOptions *options, const char *channel_name);

/* For readers. Makes the message safe for a terminal. */
void orb_note(const OrbNoteSink *notes, OrbNoteKind kind, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
