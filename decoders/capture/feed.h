/*
 * What the readers of exports and logs share: lines in, streams of wire events out.
 *
 * The first failure is kept and ends the lines, so a reader need not check each call. It can still
 * give what it holds after damage. Events wait, on disk if need be, while a radix is in doubt.
 */
#pragma once

#include "decoders/capture/lines.h"
#include "decoders/capture/value.h"

typedef struct OrbFeed OrbFeed;

typedef enum {
    ORB_ACK_UNSEEN,
    ORB_ACK_GIVEN,
    ORB_ACK_REFUSED,
} OrbAck;

/* The feed owns it. */
typedef struct {
    /* For the reader to set. */
    OrbStreamInfo info; /* is passed on with the first event */
    OrbRadix likelier;  /* wins if the whole file leaves a doubt */
    bool timed;         /* this and the next two apply to the events that follow */
    double t;
    double duration;
    void *state;

    /* For the reader to look at. */
    uint32_t index;   /* for orb_feed_stream_at */
    unsigned radixes; /* those that are still possible */
    bool in_transfer;
    OrbDirection transfer_from;
} OrbFeedStream;

typedef struct {
    void (*read)(OrbFeed *feed);
    size_t state_size;                /* each stream gets so many zeroed bytes as its `state` */
    void (*clear_state)(void *state); /* may be NULL */
} OrbFeedReader;

/* Does the work of OrbFormat.read. */
bool orb_feed_run(const OrbFeedReader *reader, OrbInput *input, const OrbReadOptions *options,
                  const OrbCaptureSink *sink, GError **error);

const OrbReadOptions *orb_feed_options(const OrbFeed *feed);
OrbLines *orb_feed_lines(const OrbFeed *feed);

/* False at the end and after a failure. A NUL in a line is a failure. */
bool orb_feed_next_line(OrbFeed *feed, OrbLine *line);

/* For a reader that acts on lines later: the line that messages name. 0 is the last one read. */
void orb_feed_set_line(OrbFeed *feed, uint64_t number);

bool orb_feed_failed(const OrbFeed *feed);

/* Records damage in the current line, and returns false. */
bool orb_feed_fail(OrbFeed *feed, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The same, as: "START OF TEXT" is not EXPECTED. */
bool orb_feed_reject(OrbFeed *feed, const char *text, const char *expected);

/* Takes over `error`. */
void orb_feed_fail_with(OrbFeed *feed, GError *error);

/* The stream of this name, which is made if need be. NULL, and a failure, past the limit. */
OrbFeedStream *orb_feed_stream(OrbFeed *feed, const OrbStreamInfo *info);

/* In the order in which they were made; NULL past the last. */
OrbFeedStream *orb_feed_stream_at(const OrbFeed *feed, size_t index);

/* Serial data. `errors` are OrbLineError bits. False if the radix so far has no such value. */
bool orb_feed_value(OrbFeed *feed, OrbFeedStream *stream, OrbDirection from, OrbValue value,
                    unsigned errors);

void orb_feed_bytes(OrbFeed *feed, OrbFeedStream *stream, OrbDirection from, const uint8_t *bytes,
                    size_t length);

/* A break or noise. */
void orb_feed_mark(OrbFeed *feed, OrbFeedStream *stream, OrbWireKind kind);

/* I2C. Data outside a transfer counts as lost, and a STOP there is dropped. False as above. */
bool orb_feed_start(OrbFeed *feed, OrbFeedStream *stream, OrbValue address, OrbDirection from,
                    OrbAck ack);
bool orb_feed_data(OrbFeed *feed, OrbFeedStream *stream, OrbValue value, OrbAck ack);
void orb_feed_stop(OrbFeed *feed, OrbFeedStream *stream);

/*
 * Tells the user once, at the end, with the first line and a count. `message` is a literal. What
 * concerns a stream is left out if display commands show that another one is of interest.
 * `stream` may be NULL.
 */
void orb_feed_note(OrbFeed *feed, const OrbFeedStream *stream, OrbNoteKind kind,
                   const char *message);

/* A gap in the stream, and a note of lost data. */
void orb_feed_lose(OrbFeed *feed, OrbFeedStream *stream, OrbDirection from, const char *message);
