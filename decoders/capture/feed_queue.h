/* The way from a feed to its sink: settles each stream's radix, and joins bytes into runs. */
#pragma once

#include "decoders/capture/feed.h"

typedef struct OrbFeedQueue OrbFeedQueue;

OrbFeedQueue *orb_feed_queue_new(const OrbCaptureSink *sink);
void orb_feed_queue_free(OrbFeedQueue *queue);

/* `value` is the event's one byte or its address. `stream` must outlive the queue. */
void orb_feed_queue_add(OrbFeedQueue *queue, const OrbFeedStream *stream, const OrbWireEvent *event,
                        OrbValue value);

/* Whether the sink or the temporary file has failed. Nothing more is then passed on. */
bool orb_feed_queue_failed(const OrbFeedQueue *queue);

/* Whether the host's bytes that were passed on held the prefix of a display command. */
bool orb_feed_queue_saw_prefix(const OrbFeedQueue *queue, const OrbFeedStream *stream);

/* Guesses each radix that is still in doubt, says so, and passes on the rest. */
bool orb_feed_queue_finish(OrbFeedQueue *queue, GError **error);
