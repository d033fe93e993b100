#include "harness/runner/setup.h"

#include "harness/runner/bench.h"
#include "harness/runner/link.h"
#include "harness/runner/listen.h"

#include <string.h>

void orb_setup_forget(OrbSession *session)
{
    memset(session->setup_due, true, sizeof session->setup_due);
}

void orb_setup_note(OrbSession *session, const OrbFootprint *footprint)
{
    const OrbRoutines *routines = orb_session_routines(session);
    for (size_t i = 0; i < routines->setup_count; i++) {
        const OrbSetupCommand *command = &routines->setup[i];
        for (size_t j = 0; j < footprint->uses->len && command->after; j++) {
            session->setup_due[command->bytes->data[1]] |=
                orb_setup_command_follows(command, orb_footprint_use(footprint, j)->bytes[1]);
        }
    }
}

bool orb_setup_reset(OrbSession *session, GError **error)
{
    const OrbLink factory = orb_link_default(session->model);
    if (!orb_bench_do(session, "factory_reset", NULL, error) ||
        !orb_link_move(session, factory, error)) {
        return false;
    }
    orb_shadow_init(&session->shadow, session->model, session->interface, factory);
    orb_setup_forget(session);
    return true;
}

bool orb_setup_send(OrbSession *session, const OrbVector *vector, GError **error)
{
    const OrbRoutines *routines = orb_session_routines(session);
    /* Until the set-up's own commands have been probed, one of them could take the blame. */
    const bool trusted = session->setup_probed;
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    for (size_t i = 0; i < routines->setup_count && trusted; i++) {
        const OrbSetupCommand *command = &routines->setup[i];
        const uint8_t opcode = command->bytes->data[1];
        /* A probe looks only at the wire, so it needs no clean screen. */
        const bool due = command->after ? session->setup_due[opcode] : !vector->is_probe;
        if (due && !session->failed_probe[opcode]) {
            g_byte_array_append(bytes, command->bytes->data, command->bytes->len);
            session->setup_due[opcode] = false;
        }
    }
    return (session->shadow.replies_to_i2c || orb_link_route_replies(session, error)) &&
           orb_link_send(session, bytes->data, bytes->len, error);
}

bool orb_setup_finish(OrbSession *session, GError **error)
{
    const OrbRoutines *routines = orb_session_routines(session);
    const OrbCommand *clear = orb_model_action(session->model, ORB_ACTION_CLEAR_SCREEN);
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    for (size_t i = 0; i < routines->setup_count; i++) {
        const uint8_t opcode = routines->setup[i].bytes->data[1];
        g_autoptr(GByteArray) undo =
            orb_pattern_expand(&routines->undo[opcode], session->options->serial);
        if (undo->len > 0 && !session->failed_probe[undo->data[1]]) {
            g_byte_array_append(bytes, undo->data, undo->len);
        }
    }
    if (clear && !session->failed_probe[clear->opcode]) {
        g_byte_array_append(bytes, (const uint8_t[]){ORB_PREFIX, clear->opcode}, 2);
    }
    /* Waiting for the fence leaves nothing in flight when the port's settings are put back. */
    g_auto(OrbHeard) heard = {0};
    return orb_link_send(session, bytes->data, bytes->len, error) &&
           (!orb_fence_usable(session) || orb_listen_to_fence(session, &heard, error));
}
