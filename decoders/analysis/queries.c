#include "decoders/analysis/checks.h"
#include "decoders/analysis/stages.h"

/* A reply that the manual leaves optional is not waited for longer than this. */
#define OPTIONAL_WAIT_S 0.02

OrbQuery *orb_queries_get(OrbPass *pass, size_t index)
{
    OrbReplyState *replies = &pass->replies;
    return index < replies->count ? &replies->queries[(replies->first + index) % ORB_MAX_QUERIES]
                                  : NULL;
}

void orb_queries_drop(OrbPass *pass)
{
    pass->replies.first = (pass->replies.first + 1) % ORB_MAX_QUERIES;
    pass->replies.count--;
}

void orb_queries_give_up(OrbPass *pass, bool capture_ended)
{
    orb_check_unanswered(pass, orb_queries_get(pass, 0), capture_ended);
    orb_queries_drop(pass);
}

static bool is_misrouted(const OrbPass *pass)
{
    return orb_pass_knows(pass, ORB_SETTING_REPLY_ROUTE,
                          orb_pass_is_i2c(pass) ? ORB_ROUTE_SERIAL : ORB_ROUTE_I2C);
}

static void drop_stale_optional(OrbPass *pass)
{
    const OrbQuery *oldest = orb_queries_get(pass, 0);
    if (oldest && !pass->replies.length && oldest->command->reply == ORB_REPLY_OPTIONAL &&
        (!oldest->place.timed || pass->place.t - oldest->place.end_t > OPTIONAL_WAIT_S)) {
        orb_queries_drop(pass);
    }
}

void orb_queries_add(OrbPass *pass, const OrbToken *token, bool unavailable)
{
    OrbReplyState *replies = &pass->replies;
    const OrbCommand *command = token->command;
    const bool is_search = command->action == ORB_ACTION_ONE_WIRE &&
                           token->bytes[ORB_COMMAND_HEADER_BYTES] == ORB_ONE_WIRE_SEARCH;
    const OrbPlace place = pass->place;
    orb_replies_confirm(pass);
    pass->place = place;
    drop_stale_optional(pass);
    orb_check_query(pass, command);
    /* Over I2C the read that follows a poll gives a key, even where the poll itself is ignored. */
    const bool ignored = unavailable && command->action != ORB_ACTION_POLL_KEY;
    if (ignored || (is_misrouted(pass) && !orb_pass_is_i2c(pass))) {
        orb_check_route_of_query(pass, command);
        return;
    }
    while (replies->count == ORB_MAX_QUERIES) {
        if (replies->length) {
            orb_replies_break_off(pass, true);
        } else {
            orb_queries_give_up(pass, false);
        }
    }
    const OrbQuery *latest = replies->count ? orb_queries_get(pass, replies->count - 1) : NULL;
    const bool doubtful =
        latest && (latest->doubtful || latest->command->reply == ORB_REPLY_OPTIONAL);
    replies->queries[(replies->first + replies->count++) % ORB_MAX_QUERIES] =
        (OrbQuery){.command = command,
                   .place = place,
                   .is_search = is_search,
                   .misrouted = is_misrouted(pass),
                   .doubtful = doubtful};
    replies->just_answered = NULL;
}
