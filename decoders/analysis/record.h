/* What the analyzer says about a capture, one record at a time. docs/diagnostics.md lists them. */
#pragma once

#include "decoders/analysis/diagnostics.h"
#include "decoders/bus/traffic.h"
#include "decoders/display/display.h"

typedef enum {
    ORB_LAYER_COMMANDS,
    ORB_LAYER_BYTES,
} OrbLayer;

typedef enum {
    ORB_RECORD_DETECTION, /* first, and again if something is learnt later */
    ORB_RECORD_BYTE,
    ORB_RECORD_TRANSFER,
    ORB_RECORD_BREAK,
    ORB_RECORD_GAP,
    ORB_RECORD_SKIPPED, /* the tail of a command whose start was not captured */
    ORB_RECORD_COMMAND,
    ORB_RECORD_TEXT,
    ORB_RECORD_REPLY, /* one for each packet of a 1-Wire reply */
    ORB_RECORD_KEY,
    ORB_RECORD_FLOW,
    ORB_RECORD_SCREEN,
    ORB_RECORD_DIAGNOSTIC, /* after the traffic, worst first */
    ORB_RECORD_SUMMARY,    /* last */
    ORB_RECORD_KIND_COUNT,
} OrbRecordKind;

enum {
    ORB_MAX_TEXT_RECORD = 256,        /* a longer run of text takes several records */
    ORB_MAX_TRANSFER_BYTES = 1 << 20, /* and so does a longer I2C transfer */
    ORB_I2C_ADDRESS_COUNT = 128,
    ORB_MAX_RIVAL_MODELS = 8,
};

typedef struct {
    OrbTrafficInfo traffic;
    const OrbModel *model; /* NULL in the bytes layer */
    OrbBasis model_basis;  /* measured means that the display said so */
    /* Other models that fit as well as a guessed one, ending in NULL. */
    const OrbModel *rivals[ORB_MAX_RIVAL_MODELS + 1];
    uint8_t address7; /* the display's, at the start */
    OrbBasis address_basis;
} OrbDetection;

typedef struct {
    uint64_t transfers;
    uint64_t refused; /* of those */
    uint64_t bytes;
} OrbAddressCounts;

typedef struct {
    uint64_t count;
    double least_s, most_s, total_s;
} OrbLatency;

/* With a time window, the counts are those of the window. */
typedef struct {
    const OrbDetection *detection;
    uint64_t bytes[2]; /* by OrbDirection */
    uint64_t text_bytes;
    uint64_t commands[UINT8_MAX + 1]; /* by opcode */
    uint64_t stored[UINT8_MAX + 1];   /* those that wrote non-volatile memory */
    uint64_t replies;
    uint64_t keys;
    uint64_t gaps;
    OrbLatency latency;
    OrbAddressCounts addresses[ORB_I2C_ADDRESS_COUNT];
    bool timed;
    double first_t, last_t;
    double busy_s; /* how long the host's line, or the I2C bus, carried bytes; 0 if not known */
    uint64_t findings[ORB_SEVERITY_COUNT];
    uint64_t silenced;
} OrbSummary;

/* It and all that it points to are valid only during the call, except models and commands. */
typedef struct {
    OrbRecordKind kind;
    OrbPlace place;
    OrbDirection from;
    const uint8_t *bytes;
    size_t length;
    /* The display just after this record. NULL in the bytes layer and for a detection. */
    const OrbDisplay *display;
    /* The command, or the query that a reply answers. NULL if unknown or unasked. */
    const OrbCommand *command;
    union {
        const OrbDetection *detection;
        unsigned line_errors; /* of a byte: OrbLineError bits */
        struct {
            uint8_t address7;
            bool acked;
            bool data_refused; /* a written byte was not acknowledged */
            bool continued;
        } transfer;
        struct {
            unsigned effects; /* OrbEffect bits */
            bool unfinished;
        } host; /* of a command or of text */
        struct {
            uint64_t query_offset;
            bool has_latency;
            double latency_s; /* from the end of the query */
            bool unfinished;
            bool is_search; /* a packet that answers a 1-Wire search */
        } reply;
        struct {
            const OrbKey *key; /* NULL if no key has this code */
            bool released;
            bool more; /* a bare I2C read says that further keys wait */
        } key;
        struct {
            const OrbDiagnostic *diagnostic;
            bool early; /* live only: as first seen; it comes again at the end, with its count */
        } finding;
        const OrbSummary *summary;
    };
} OrbRecord;

/* A call that returns false has set `error`, and decoding stops. */
typedef struct {
    void *context;
    bool (*record)(void *context, const OrbRecord *record, GError **error);
} OrbRecordSink;

/* As in the `type` of JSON lines. */
const char *orb_record_kind_name(OrbRecordKind kind);

/* Whether it stands for something on the wire, rather than for a conclusion. */
bool orb_record_is_traffic(OrbRecordKind kind);

/* A short title, such as "Set Cursor Position" or "Reply". It lasts as long as the program. */
const char *orb_record_title(const OrbRecord *record);

/*
 * Appends what the record means, in ASCII and on one line: "column 1, row 2", "version 1.9" or the
 * text itself, with {03} for a byte that is not printable. It may append nothing.
 */
void orb_record_explain(const OrbRecord *record, GString *text);

/* Appends bytes as the vector format writes a screen row: {03} for a code, {7B} for a brace. */
void orb_text_append_cells(GString *text, const uint8_t *bytes, size_t length);

/* The same for a row, counted from 0, with {??} for a cell that was never seen. */
void orb_screen_append_row(GString *text, const OrbScreen *screen, size_t row);

/* Appends a decimal number. It is several times faster than printf, which dense captures need. */
void orb_text_append_number(GString *text, uint64_t number);
