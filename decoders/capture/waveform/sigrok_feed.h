/* Turns libsigrok's packets into edges. Logic alone streams; with analog, all is spooled first. */
#pragma once

#include "decoders/capture/format.h"
#include "decoders/capture/waveform/sigrok.h"

typedef struct OrbSigrokFeed OrbSigrokFeed;

/* Samples past `sample_limit` are dropped. `name` is for messages. All must outlive the result. */
OrbSigrokFeed *orb_sigrok_feed_new(const char *name, uint64_t sample_limit,
                                   const OrbReadOptions *options, const OrbCaptureSink *sink);
void orb_sigrok_feed_free(OrbSigrokFeed *feed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbSigrokFeed, orb_sigrok_feed_free)

/* An sr_datafeed_callback, whose context is the feed. Call libsigrok after orb_sigrok_enter. */
void orb_sigrok_feed_packet(const struct sr_dev_inst *device,
                            const struct sr_datafeed_packet *packet, void *context);

/* Whether the feed has failed, so that more packets are of no use. */
bool orb_sigrok_feed_has_failed(const OrbSigrokFeed *feed);

/* The length so far of the longest channel. */
uint64_t orb_sigrok_feed_count(const OrbSigrokFeed *feed);

/* Takes `damage` as orb_edge_writer_end does. */
bool orb_sigrok_feed_end(OrbSigrokFeed *feed, GError *damage, GError **error);

/* The device's sample rate in hertz, or 0. */
uint64_t orb_sigrok_sample_rate(const struct sr_dev_inst *device);
