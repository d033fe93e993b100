#include "harness/random/draw.h"

#include "decoders/support/hex.h"
#include "harness/random/oracle.h"
#include "harness/runner/hazard.h"

enum {
    TEXT_PERCENT = 40,
    BOUNDARY_PERCENT = 30,
    TEXT_OVERHANG = 6, /* so that one run can cross the end of a row */
    GLYPH_ROW_LIMIT = 0x20,
};

static bool is_chosen(const OrbRandomOptions *options, uint8_t opcode)
{
    g_autofree char *hex = orb_hex_format(&opcode, 1);
    return !options->opcodes || g_strv_contains(options->opcodes, hex);
}

GPtrArray *orb_draw_repertoire(const OrbSession *session)
{
    const OrbRunOptions *options = session->options;
    const OrbModel *model = session->model;
    const unsigned allowed = session->simulator ? ORB_HAZARD_ALL : options->allow;
    GPtrArray *repertoire = g_ptr_array_new();
    for (size_t i = 0; i < model->command_count; i++) {
        const OrbCommand *command = &model->commands[i];
        const unsigned hazards =
            session->model_confirmed
                ? orb_hazards_of_opcode(model, command->opcode, session->interface)
                : orb_hazards_on_any_model(command->opcode, session->interface);
        if (orb_oracle_knows(command->action) && is_chosen(&options->random, command->opcode) &&
            (command->interfaces & session->interface) && !session->failed_probe[command->opcode] &&
            !(hazards & (~allowed | ORB_HAZARD_PERMANENT)) &&
            (command->reply == ORB_REPLY_NONE || session->fence.count > 0)) {
            g_ptr_array_add(repertoire, (gpointer)command);
        }
    }
    return repertoire;
}

static bool chance(GRand *random, int percent)
{
    return g_rand_int_range(random, 0, 100) < percent;
}

/* Never FE, which a faulty unit could take for a prefix. */
static uint8_t draw_byte(GRand *random, int least, int most)
{
    int value = g_rand_int_range(random, least, most + 1);
    if (chance(random, BOUNDARY_PERCENT)) {
        value = g_rand_boolean(random) ? least : most;
    }
    return (uint8_t)(value == ORB_PREFIX ? value - 1 : value);
}

static void draw_command(const OrbCommand *command, GRand *random, GByteArray *bytes)
{
    g_byte_array_append(bytes, (const uint8_t[]){ORB_PREFIX, command->opcode}, 2);
    for (size_t i = 0; i < command->argument_count; i++) {
        const OrbArgument *argument = &command->arguments[i];
        int most = argument->is_data ? UINT8_MAX : argument->max;
        if (argument->is_data && command->action == ORB_ACTION_DEFINE_GLYPH) {
            most = GLYPH_ROW_LIMIT - 1;
        } else if (argument->unit == ORB_UNIT_MINUTES) {
            most = 0;
        }
        for (size_t j = 0; j < argument->size; j++) {
            const uint8_t byte = draw_byte(random, argument->is_data ? 0 : argument->min, most);
            g_byte_array_append(bytes, &byte, 1);
        }
    }
}

GBytes *orb_draw_operation(const OrbModel *model, const GPtrArray *repertoire, GRand *random)
{
    /* Only characters that every character ROM has. */
    static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
    GByteArray *bytes = g_byte_array_new();
    if (repertoire->len > 0 && !chance(random, TEXT_PERCENT)) {
        draw_command(repertoire->pdata[g_rand_int_range(random, 0, (int)repertoire->len)], random,
                     bytes);
    } else {
        for (int left = g_rand_int_range(random, 1, model->columns + TEXT_OVERHANG); left > 0;
             left--) {
            const char *letter = &alphabet[g_rand_int_range(random, 0, sizeof alphabet - 1)];
            g_byte_array_append(bytes, (const uint8_t *)letter, 1);
        }
    }
    return g_byte_array_free_to_bytes(bytes);
}
