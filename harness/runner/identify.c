#include "harness/runner/identify.h"

#include "decoders/support/error.h"
#include "decoders/support/hex.h"
#include "harness/runner/entry.h"
#include "harness/runner/link.h"
#include "harness/runner/listen.h"
#include "harness/runner/query.h"

#include <string.h>

enum {
    LONGEST_QUOTE = 16,
};

static uint8_t opcode_of(const OrbSession *session, OrbAction action)
{
    return orb_model_action(orb_session_dialect(session), action)->opcode;
}

static void fail_query(OrbSession *session, OrbAction action, const char *expected,
                       const OrbQueryAnswer *answer, const char *reason)
{
    const bool is_type = action == ORB_ACTION_READ_TYPE;
    const char *id = is_type ? "identify/module-type" : "identify/version";
    json_t *result = orb_entry_new_check(
        id, is_type ? "The unit answers with its module type" : "The unit answers with its version",
        session->model, action);
    const uint8_t sent[] = {ORB_PREFIX, opcode_of(session, action)};
    g_autofree char *received =
        orb_hex_format(answer->bytes->data, MIN(answer->bytes->len, (guint)LONGEST_QUOTE));
    json_object_set_new(result, "failure",
                        json_pack("{s:i, s:s, s:o, s:s, s:s}", "step", 1, "what", "reply", "sent",
                                  orb_hex_to_json(sent, sizeof sent), "expected", expected,
                                  "received", *received ? received : "nothing"));
    json_object_set_new(result, "observed_by", json_pack("[s]", "wire"));
    orb_entry_judge(result, ORB_VERDICT_FAIL, reason);
    json_array_append_new(json_object_get(session->record, "results"), result);
    atomic_fetch_add(&session->unit->failed, 1);
    session->failed_probe[sent[1]] = id;
}

static void fail_malformed(OrbSession *session, OrbAction action, const OrbQueryAnswer *answer)
{
    const char *reason = "the reply is too long, or bytes came that were not asked for";
    if (answer->endless) {
        reason = "the unit sent bytes without end";
    } else if (answer->bytes->len == 0) {
        reason = "no reply came within the --timeout, though the unit is there; it may be slow, or "
                 "waiting for an argument";
    }
    fail_query(session, action, "one byte", answer, reason);
    if (answer->endless || (action == ORB_ACTION_READ_TYPE && !session->options->assume_model)) {
        orb_session_stop(session, "the unit could not be identified");
    }
}

static bool fail_silent(const OrbSession *session, GError **error)
{
    g_autofree char *link = orb_link_describe(session->interface, session->shadow.host);
    const char *causes =
        session->interface == ORB_INTERFACE_I2C
            ? "another address (the manuals' 0x50 is 7-bit 0x28), missing pull-ups, protocol "
              "jumpers set for serial, a command lock, or a VK204-25, which replies only on RS-232"
            : "no power, a loose or crossed cable, another baud rate (try --find-baud), protocol "
              "jumpers set for I2C, a command lock, or a MOS-AL-162A in RS-232 mode, which only "
              "receives";
    return orb_fail(error, ORB_ERROR_BENCH,
                    "no answer (%s). Likely causes: %s. To test a unit that cannot answer, use "
                    "--write-only with --operator or --fixture",
                    link, causes);
}

/* Sends only the query itself: at a wrong rate, every byte arrives as some other byte. */
static bool answers_at(OrbSession *session, uint32_t baud, bool *found, GError **error)
{
    session->shadow.unit.baud = baud;
    if (!orb_link_move(session, session->shadow.unit, error)) {
        return false;
    }
    g_auto(OrbQueryAnswer) answer = {0};
    int last_type = -1;
    for (unsigned asked = 0; asked < 3 && !*found; asked++) {
        if (!orb_query_once(session, ORB_ACTION_READ_TYPE, true, &answer, error)) {
            return false;
        }
        const int type = answer.bytes->len == 1 ? answer.bytes->data[0] : -1;
        if (type < 0 && asked > 0) {
            break;
        }
        *found = type >= 0 && type == last_type &&
                 (session->options->assume_model || orb_model_find_by_type((uint8_t)type));
        last_type = type;
    }
    return true;
}

static int compare_descending(gconstpointer left, gconstpointer right)
{
    const uint32_t first = *(const uint32_t *)left;
    const uint32_t second = *(const uint32_t *)right;
    return (first < second) - (first > second);
}

static bool find_baud(OrbSession *session, GError **error)
{
    g_autoptr(GArray) bauds = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        if (!session->model || *model == session->model) {
            g_array_append_vals(bauds, (*model)->bauds, (guint)(*model)->baud_count);
        }
    }
    g_array_sort(bauds, compare_descending);
    g_array_prepend_val(bauds, session->home.baud);

    const uint32_t *rates = &g_array_index(bauds, uint32_t, 0);
    bool found = false;
    for (size_t i = 0; i < bauds->len && !found && !orb_session_interrupted(session); i++) {
        const bool tried = i > 0 && (rates[i] == rates[i - 1] || rates[i] == rates[0]);
        if (!tried && !answers_at(session, rates[i], &found, error)) {
            return false;
        }
    }
    if (found) {
        session->home = session->shadow.host;
        orb_session_note(session, "Found at %u baud.", session->home.baud);
    }
    session->shadow.unit = session->shadow.stored = session->home;
    return orb_link_move(session, session->home, error);
}

static void judge_type(OrbSession *session, const OrbQueryAnswer *answer)
{
    const uint8_t type = answer->bytes->data[0];
    const OrbModel *named = session->model;
    const OrbModel *found = orb_model_find_by_type(type);
    json_object_set_new(session->record, "module_type", orb_hex_to_json(&type, 1));
    if (found && (!named || found == named)) {
        orb_session_set_model(session, found);
        session->model_confirmed = true;
        return;
    }
    g_autofree char *what =
        g_strdup_printf("module type %02X, which is %s%s", type,
                        found ? "a " : "none of the known models", found ? found->name : "");
    if (!named) {
        orb_session_stop(session, "the unit has %s; name one with --model and --assume-model",
                         what);
    } else if (session->options->assume_model) {
        orb_session_note(session, "Tested as a %s on request; it has %s.", named->name, what);
        session->type_differs = true;
    } else {
        g_autofree char *expected = orb_hex_format(named->module_types, 1);
        g_autofree char *reason = g_strdup_printf("the unit has %s, not a %s", what, named->name);
        fail_query(session, ORB_ACTION_READ_TYPE, expected, answer, reason);
        orb_session_stop(session,
                         "not a %s, and the same bytes can harm another model; for a "
                         "clone, use --assume-model",
                         named->name);
    }
}

/* These commands are not probed yet, so each is padded in case it takes more than it should. */
static bool send_padded(OrbSession *session, const OrbModel *model, OrbAction action,
                        GError **error)
{
    const OrbCommand *command = model ? orb_model_action(model, action) : NULL;
    if (!command) {
        return true;
    }
    const uint8_t bytes[] = {ORB_PREFIX, command->opcode, 0, 0, 0, 0};
    return orb_link_send(session, bytes, sizeof bytes, error);
}

bool orb_clear_remember(OrbSession *session, GError **error)
{
    session->remember_cleared = true;
    return send_padded(session, session->model, ORB_ACTION_SET_REMEMBER, error);
}

/* Under --assume-model, the unit may have a Remember that the assumed model lacks. */
static bool clear_foreign_remember(OrbSession *session, const OrbQueryAnswer *type, GError **error)
{
    if (!session->type_differs || orb_model_action(session->model, ORB_ACTION_SET_REMEMBER)) {
        return true;
    }
    return send_padded(session, orb_model_find_by_type(type->bytes->data[0]),
                       ORB_ACTION_SET_REMEMBER, error);
}

/* Remember goes off first, or the mode would be stored. */
static bool stop_keys(OrbSession *session, const OrbModel *model, GError **error)
{
    bool quiet;
    return send_padded(session, model, ORB_ACTION_SET_REMEMBER, error) &&
           send_padded(session, model, ORB_ACTION_AUTO_TRANSMIT_OFF, error) &&
           orb_drain(session, NULL, &quiet, error);
}

/* Without key codes, answers can be judged strictly. */
static bool hush_keypad(OrbSession *session, GError **error)
{
    if (session->model->key_count == 0) {
        return true;
    }
    session->remember_cleared = true;
    return stop_keys(session, session->model, error);
}

static bool add_to_fence(OrbSession *session, OrbAction action, GError **error)
{
    g_auto(OrbQueryAnswer) answer = {0};
    if (!orb_query(session, action, false, &answer, error)) {
        return false;
    }
    if (orb_session_interrupted(session)) {
        return true;
    }
    if (answer.bytes->len != 1) {
        fail_malformed(session, action, &answer);
        return answer.bytes->len > 0 || orb_outwait_late_replies(session, error);
    }
    OrbFence *fence = &session->fence;
    fence->opcodes[fence->count] = opcode_of(session, action);
    fence->answers[fence->count++] = answer.bytes->data[0];
    if (action == ORB_ACTION_READ_VERSION) {
        json_object_set_new(session->record, "firmware", orb_hex_to_json(answer.bytes->data, 1));
    }
    return true;
}

/* No manual says whether Remember stores the route, so it goes off before that too. */
static bool open_reply_route(OrbSession *session, GError **error)
{
    return session->interface != ORB_INTERFACE_I2C ||
           (orb_link_command(session, ORB_ACTION_SET_REMEMBER, &(const uint8_t){0}, 1, error) &&
            orb_link_route_replies(session, error));
}

static bool make_contact(OrbSession *session, GError **error)
{
    bool quiet;
    if (!open_reply_route(session, error) || !orb_drain(session, NULL, &quiet, error)) {
        return false;
    }
    const bool searches = session->options->find_baud && session->target->ops->set_baud;
    return !searches || find_baud(session, error);
}

/* A unit that gives its version, or its type too late, is faulty rather than absent. */
static bool check_present(OrbSession *session, const OrbQueryAnswer *type, GError **error)
{
    if (type->bytes->len > 0 || type->type_heard) {
        return true;
    }
    g_auto(OrbQueryAnswer) version = {0};
    if (!orb_query(session, ORB_ACTION_READ_VERSION, true, &version, error)) {
        return false;
    }
    return version.bytes->len > 0 || version.type_heard || fail_silent(session, error);
}

/* The one model with assignable keys whose type is among `bytes`, or NULL. */
static const OrbModel *type_among_keys(const GByteArray *bytes)
{
    const OrbModel *only = NULL;
    for (size_t i = 0; i < bytes->len; i++) {
        const OrbModel *model = orb_model_find_by_type(bytes->data[i]);
        if (!model || !orb_model_action(model, ORB_ACTION_ASSIGN_KEYS)) {
            continue;
        }
        if (only && only != model) {
            return NULL;
        }
        only = model;
    }
    return only;
}

/* Keys with codes of the owner's choosing cannot be told from a surplus until they are stopped. */
static bool ask_type(OrbSession *session, OrbQueryAnswer *type, GError **error)
{
    if (!orb_query(session, ORB_ACTION_READ_TYPE, true, type, error)) {
        return false;
    }
    const OrbModel *likely = type->bytes->len > 1 ? type_among_keys(type->bytes) : NULL;
    if (!likely || (session->model && session->model != likely)) {
        return true;
    }
    return stop_keys(session, likely, error) &&
           orb_query(session, ORB_ACTION_READ_TYPE, true, type, error);
}

static bool build_fence(OrbSession *session, bool with_type, GError **error)
{
    if (with_type && !add_to_fence(session, ORB_ACTION_READ_TYPE, error)) {
        return false;
    }
    return session->stop_reason || add_to_fence(session, ORB_ACTION_READ_VERSION, error);
}

static bool interrogate(OrbSession *session, GError **error)
{
    g_auto(OrbQueryAnswer) type = {0};
    if (!make_contact(session, error) || !ask_type(session, &type, error) ||
        !check_present(session, &type, error)) {
        return false;
    }
    if (orb_session_interrupted(session)) {
        return true;
    }
    const bool type_read = type.bytes->len == 1;
    if (type_read) {
        judge_type(session, &type);
    } else {
        fail_malformed(session, ORB_ACTION_READ_TYPE, &type);
    }
    if (session->stop_reason) {
        return true;
    }
    return clear_foreign_remember(session, &type, error) && hush_keypad(session, error) &&
           build_fence(session, type_read, error);
}

static bool can_answer(const OrbSession *session)
{
    return !session->options->write_only &&
           (session->interface == ORB_INTERFACE_SERIAL ||
            orb_model_action(orb_session_dialect(session), ORB_ACTION_ROUTE_REPLIES));
}

bool orb_identify(OrbSession *session, GError **error)
{
    if (!can_answer(session)) {
        if (session->simulator) {
            return true;
        }
        if (!session->options->write_only && !session->options->assume_model) {
            return orb_fail(error, ORB_ERROR_BENCH,
                            "a %s cannot tell its type over I2C; use --assume-model",
                            session->model->name);
        }
        orb_session_note(session, "The model was taken on trust: the unit was not asked its type.");
        return orb_send_filler(session, error);
    }
    g_autoptr(GError) problem = NULL;
    if (interrogate(session, &problem)) {
        return true;
    }
    if (g_error_matches(problem, ORB_ERROR, ORB_ERROR_NAK)) {
        return fail_silent(session, error);
    }
    g_propagate_error(error, g_steal_pointer(&problem));
    return false;
}
