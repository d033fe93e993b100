#include "harness/runner/restore.h"

#include "decoders/support/error.h"
#include "decoders/support/hex.h"
#include "harness/runner/link.h"
#include "harness/runner/listen.h"

enum {
    READ_ATTEMPTS = 3,
};

static bool send_hex(OrbSession *session, const char *text, GError **error)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    orb_hex_parse(text, bytes);
    return orb_link_send(session, bytes->data, bytes->len, error);
}

/* A command that failed its probe may be left open, and must not swallow the next. */
static bool send_and_settle(OrbSession *session, const char *text, GError **error)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    orb_hex_parse(text, bytes);
    bool suspect = false;
    for (size_t i = 1; i < bytes->len; i++) {
        suspect |= bytes->data[i - 1] == ORB_PREFIX && session->failed_probe[bytes->data[i]];
    }
    bool in_step;
    return orb_link_send(session, bytes->data, bytes->len, error) &&
           (!suspect || (orb_send_filler(session, error) && orb_resync(session, &in_step, error)));
}

static bool send_each(OrbSession *session, const json_t *commands, GError **error)
{
    for (size_t i = 0; i < json_array_size(commands); i++) {
        if (!send_and_settle(session, json_string_value(json_array_get(commands, i)), error)) {
            return false;
        }
    }
    return true;
}

static OrbLink link_at(const OrbSession *session, const json_t *plan, size_t index)
{
    const json_t *place = json_array_get(json_object_get(plan, "whereabouts"), index);
    OrbLink link = session->shadow.host;
    if (session->interface == ORB_INTERFACE_I2C) {
        link.address7 = (uint8_t)json_integer_value(place);
    } else {
        link.baud = (uint32_t)json_integer_value(place);
    }
    return link;
}

static bool unlock_and_route(OrbSession *session, const json_t *plan, GError **error)
{
    const bool is_i2c = session->interface == ORB_INTERFACE_I2C;
    return send_each(session, json_object_get(plan, "unlock"), error) &&
           (!(is_i2c || json_object_get(plan, "route")) ||
            orb_link_command(session, ORB_ACTION_ROUTE_REPLIES, &(const uint8_t){!is_i2c}, 1,
                             error));
}

typedef enum {
    KNOCK_QUERY, /* the least that can be sent at what may be the wrong rate */
    KNOCK_UNLOCK,
    KNOCK_FILLER,
    KNOCK_COUNT,
} Knock;

static bool send_knock(OrbSession *session, const json_t *plan, Knock force, GError **error)
{
    if (force == KNOCK_QUERY) {
        return orb_link_route_replies(session, error);
    }
    if (force == KNOCK_FILLER && !orb_send_filler(session, error)) {
        return false;
    }
    return unlock_and_route(session, plan, error);
}

/* Nobody at an I2C address is an answer, not a failure of the bench. */
static bool forgive_nak(GError *problem, GError **error)
{
    if (problem && !g_error_matches(problem, ORB_ERROR, ORB_ERROR_NAK)) {
        g_propagate_error(error, g_error_copy(problem));
        return false;
    }
    return true;
}

static bool knock(OrbSession *session, const json_t *plan, OrbLink link, Knock force,
                  bool *answered, GError **error)
{
    if (!orb_link_move(session, link, error)) {
        return false;
    }
    session->shadow.unit = link;
    orb_parser_init(&session->shadow.parser, session->model);
    g_autoptr(GError) problem = NULL;
    if (send_knock(session, plan, force, &problem)) {
        orb_ping(session, answered, &problem);
    }
    return forgive_nak(problem, error);
}

static bool hear_other_identity(OrbSession *session, bool *other, GError **error)
{
    bool quiet;
    g_auto(OrbHeard) heard = {0};
    if (!orb_link_route_replies(session, error) || !orb_drain(session, NULL, &quiet, error) ||
        !orb_listen_to_fence(session, &heard, error)) {
        return false;
    }
    const GByteArray *bytes = heard.bytes;
    *other =
        bytes->len == heard.fence_length && bytes->data[0] && !orb_heard_ends_with_fence(&heard);
    return true;
}

/* Asked twice, since an open command could have swallowed part of the first question. */
static bool meet_stranger(OrbSession *session, bool *stranger, GError **error)
{
    g_autoptr(GError) problem = NULL;
    *stranger = false;
    if (hear_other_identity(session, stranger, &problem) && *stranger) {
        hear_other_identity(session, stranger, &problem);
    }
    return forgive_nak(problem, error);
}

static bool search(OrbSession *session, const json_t *plan, bool *found, GError **error)
{
    const size_t places = json_array_size(json_object_get(plan, "whereabouts"));
    for (Knock force = KNOCK_QUERY; force < KNOCK_COUNT && !*found; force++) {
        for (size_t i = 0; i < places && !*found; i++) {
            if (!knock(session, plan, link_at(session, plan, i), force, found, error)) {
                return false;
            }
        }
    }
    return true;
}

bool orb_read_unit_data(OrbSession *session, GByteArray **data, GError **error)
{
    const OrbCommand *query = orb_model_action(session->model, ORB_ACTION_READ_CUSTOMER_DATA);
    query = query ? query : orb_model_action(session->model, ORB_ACTION_READ_SERIAL_NUMBER);
    *data = NULL;
    if (!query || !orb_fence_usable(session)) {
        return true;
    }
    g_autofree char *any = g_strdup_printf("?\?*%u", query->reply_length);
    g_auto(OrbPattern) reply = {0};
    orb_pattern_parse(any, &reply, NULL);
    const OrbExpectation wanted = {.answer = ORB_ANSWER_REPLY, .reply = reply};
    const OrbListening listening = {&(const OrbExpectation *){&wanted}, 1, NULL, true};
    for (unsigned attempt = 0; attempt < READ_ATTEMPTS && !*data; attempt++) {
        g_auto(OrbHeard) heard = {0};
        bool in_step;
        if (!orb_link_command(session, query->action, NULL, 0, error) ||
            !orb_listen(session, &listening, &heard, error)) {
            return false;
        }
        if (orb_answer_matches(&wanted, &heard, session->options->serial, NULL)) {
            *data = g_byte_array_set_size(g_steal_pointer(&heard.bytes), query->reply_length);
        } else if (!orb_resync(session, &in_step, error)) {
            return false;
        }
    }
    return true;
}

static bool read_data_as_hex(OrbSession *session, char **text, GError **error)
{
    g_autoptr(GByteArray) data = NULL;
    const bool read = orb_read_unit_data(session, &data, error);
    *text = data ? orb_hex_format(data->data, data->len) : NULL;
    return read;
}

/* Units have no identity but their type, version and data, so this is as sure as one can be. */
static bool is_same_unit(OrbSession *session, const json_t *plan, bool *same, GError **error)
{
    const char *saved = orb_json_string(plan, "data");
    g_autofree char *held = NULL;
    if (saved && !read_data_as_hex(session, &held, error)) {
        return false;
    }
    *same = !held || json_object_get(plan, "reset") || g_strcmp0(held, saved) == 0 ||
            orb_json_contains(json_object_get(plan, "data_written"), held);
    return true;
}

static bool restore_data(OrbSession *session, const json_t *plan, bool *restored, GError **error)
{
    const char *saved = orb_json_string(plan, "data");
    const OrbCommand *write = orb_model_action(session->model, ORB_ACTION_WRITE_CUSTOMER_DATA);
    *restored = true;
    if (!saved || !write ||
        !(json_object_get(plan, "reset") ||
          json_array_size(json_object_get(plan, "data_written")))) {
        return true;
    }
    g_autofree char *command = g_strdup_printf("FE %02X %s", write->opcode, saved);
    g_autofree char *before = NULL;
    g_autofree char *after = NULL;
    if (!read_data_as_hex(session, &before, error)) {
        return false;
    }
    if (g_strcmp0(before, saved) == 0) {
        return true;
    }
    if (!send_and_settle(session, command, error) || !read_data_as_hex(session, &after, error)) {
        return false;
    }
    *restored = g_strcmp0(after, saved) == 0;
    return true;
}

/* The host follows each change at once; the one that does not concern this interface goes first. */
static bool restore_link(OrbSession *session, const json_t *plan, bool *answered, GError **error)
{
    const bool is_i2c = session->interface == ORB_INTERFACE_I2C;
    const char *other = orb_json_string(plan, is_i2c ? "set_baud" : "set_address");
    const char *own = orb_json_string(plan, is_i2c ? "set_address" : "set_baud");
    *answered = true;
    if (!send_hex(session, other, error)) {
        return false;
    }
    if (!own) {
        return true;
    }
    *answered = false;
    return send_hex(session, own, error) &&
           knock(session, plan, link_at(session, plan, 0), KNOCK_QUERY, answered, error) &&
           (*answered ||
            knock(session, plan, link_at(session, plan, 0), KNOCK_FILLER, answered, error));
}

static bool needs_contact(const json_t *plan)
{
    return json_array_size(json_object_get(plan, "whereabouts")) > 1 ||
           json_array_size(json_object_get(plan, "unlock")) > 0 || json_object_get(plan, "route");
}

/* The search may unlock, which is a stored write, so a unit that is plainly another is spared. */
static bool find_after_crash(OrbSession *session, const json_t *plan, OrbRestoreOutcome *outcome,
                             GError **error)
{
    bool found = session->fence.count == 0;
    bool stranger = false;
    if (!found && !meet_stranger(session, &stranger, error)) {
        return false;
    }
    if (!stranger && !search(session, plan, &found, error)) {
        return false;
    }
    bool same = false;
    if (found && !is_same_unit(session, plan, &same, error)) {
        return false;
    }
    if (!same) {
        *outcome = found || stranger ? ORB_RESTORE_OTHER_UNIT : ORB_RESTORE_UNREACHABLE;
        return true;
    }
    *outcome = ORB_RESTORE_DONE;
    return unlock_and_route(session, plan, error);
}

static bool find_after_vector(OrbSession *session, const json_t *plan, OrbRestoreOutcome *outcome,
                              GError **error)
{
    *outcome = ORB_RESTORE_DONE;
    bool found = session->fence.count == 0 || !needs_contact(plan);
    const OrbLink expected = session->shadow.unit;
    if (!found && expected.baud > 0 &&
        !knock(session, plan, expected, KNOCK_UNLOCK, &found, error)) {
        return false;
    }
    if (found) {
        return true;
    }
    if (!search(session, plan, &found, error)) {
        return false;
    }
    if (!found) {
        *outcome = ORB_RESTORE_UNREACHABLE;
        return true;
    }
    return unlock_and_route(session, plan, error);
}

/* The shadow knows nothing of an earlier run, and a lock may have kept out the vector's own. */
static bool clear_remember(OrbSession *session, const json_t *plan, bool after_crash,
                           GError **error)
{
    const bool may_be_on = after_crash || session->shadow.remember ||
                           json_array_size(json_object_get(plan, "unlock")) > 0;
    if (!json_object_get(plan, "remember") || !may_be_on) {
        return true;
    }
    return orb_link_command(session, ORB_ACTION_SET_REMEMBER, &(const uint8_t){0}, 1, error);
}

static bool undo(OrbSession *session, const json_t *plan, bool *undone, GError **error)
{
    if (!restore_link(session, plan, undone, error)) {
        return false;
    }
    if (!*undone) {
        return true;
    }
    return send_each(session, json_object_get(plan, "commands"), error) &&
           restore_data(session, plan, undone, error);
}

bool orb_restore(OrbSession *session, const json_t *plan, bool after_crash,
                 OrbRestoreOutcome *outcome, GError **error)
{
    session->role = "restore";
    if (!(after_crash ? find_after_crash : find_after_vector)(session, plan, outcome, error)) {
        return false;
    }
    if (*outcome != ORB_RESTORE_DONE) {
        return true;
    }
    bool undone = false;
    if (!clear_remember(session, plan, after_crash, error) ||
        !undo(session, plan, &undone, error)) {
        return false;
    }
    *outcome = undone ? ORB_RESTORE_DONE : ORB_RESTORE_INCOMPLETE;
    return true;
}
