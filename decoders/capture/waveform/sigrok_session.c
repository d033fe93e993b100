#include "decoders/capture/waveform/sigrok_session.h"

#include "decoders/capture/waveform/sigrok_feed.h"

static int play(OrbSigrok *sigrok, int fd, OrbSigrokFeed *feed)
{
    /* libsigrok wants a path, and the copy of a pipe has no other. */
    g_autofree char *path = g_strdup_printf("/dev/fd/%d", fd);
    orb_sigrok_enter();
    struct sr_session *session = NULL;
    int status = sr_session_load(sigrok->context, path, &session);
    if (status == SR_OK && !session) {
        status = SR_ERR_DATA;
    }
    if (status == SR_OK) {
        sigrok->session = session;
        sr_session_datafeed_callback_add(session, orb_sigrok_feed_packet, feed);
        status = sr_session_start(session);
    }
    if (status == SR_OK) {
        status = sr_session_run(session);
    }
    orb_sigrok_leave();
    return status;
}

bool orb_sigrok_session_read(OrbInput *input, uint64_t sample_limit, GError *damage,
                             const OrbReadOptions *options, const OrbCaptureSink *sink,
                             GError **error)
{
    g_autoptr(GError) failure = damage;
    const int fd = orb_input_seekable(input, error);
    g_autoptr(OrbSigrok) sigrok = fd >= 0 ? orb_sigrok_open(error) : NULL;
    if (!sigrok) {
        return false;
    }
    g_autoptr(OrbSigrokFeed) feed =
        orb_sigrok_feed_new(orb_input_name(input), sample_limit, options, sink);
    const int status = play(sigrok, fd, feed);
    if (!failure && (status != SR_OK || sigrok->complaint->len > 0)) {
        orb_input_fail(input, &failure, "libsigrok cannot read the session: %s",
                       orb_sigrok_reason(sigrok, status));
    }
    return orb_sigrok_feed_end(feed, g_steal_pointer(&failure), error);
}
