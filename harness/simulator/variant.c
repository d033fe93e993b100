#include "harness/simulator/variant.h"

enum {
    SLOWEST_REGULAR_BAUD = 4800,
    CRYSTAL_CYCLES_PER_CODE = 16,
};

/* Readings that move the upper limit of an argument. */
static const struct {
    OrbQuestion question;
    OrbAction action;
    uint8_t argument;
    uint16_t max;
} limits[] = {
    {ORB_QUESTION_LOWER_ROWS, ORB_ACTION_SET_CURSOR, 1, 2},
    {ORB_QUESTION_LOWER_ROWS, ORB_ACTION_PLACE_HORIZONTAL_BAR, 1, 2},
    {ORB_QUESTION_VERTICAL_BAR_LIMIT, ORB_ACTION_PLACE_VERTICAL_BAR, 1, 20},
    {ORB_QUESTION_DISPLAY_TIMER_LIMIT, ORB_ACTION_DISPLAY_ON, 0, 180},
    {ORB_QUESTION_GLYPH_BANK_FOUR, ORB_ACTION_SAVE_GLYPH, 0, 3},
    {ORB_QUESTION_GLYPH_BANK_FOUR, ORB_ACTION_LOAD_GLYPH_BANK, 0, 3},
};

static void follow_readings(OrbVariant *variant, const OrbReadings *readings)
{
    OrbModel *model = &variant->model;
    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++) {
        const OrbCommand *command = orb_model_action(model, limits[i].action);
        if (command && orb_readings_other(readings, limits[i].question)) {
            orb_variant_arguments(variant, command->opcode)[limits[i].argument].max = limits[i].max;
        }
    }
    for (size_t i = 0; i < model->baud_code_count; i++) {
        OrbBaudCode *entry = &variant->baud_codes[i];
        if (entry->baud < SLOWEST_REGULAR_BAUD &&
            orb_readings_other(readings, ORB_QUESTION_SLOW_BAUD_CODES)) {
            entry->baud = model->crystal_hz / CRYSTAL_CYCLES_PER_CODE / (entry->code + 1U);
        }
    }
    if (orb_readings_other(readings, ORB_QUESTION_BAUD_CRYSTAL)) {
        model->crystal_hz /= 2;
    }
    if (orb_readings_other(readings, ORB_QUESTION_MODULE_VARIANT) && model->module_type_count > 1) {
        model->module_types++;
        model->module_type_count--;
    }
}

void orb_variant_init(OrbVariant *variant, const OrbModel *model, const OrbReadings *readings)
{
    variant->model = *model;
    variant->commands = g_memdup2(model->commands, model->command_count * sizeof(OrbCommand));
    variant->arguments = g_new0(OrbArgument, model->command_count * ORB_MAX_ARGUMENTS);
    variant->baud_codes =
        g_memdup2(model->baud_codes, model->baud_code_count * sizeof(OrbBaudCode));
    for (size_t i = 0; i < model->command_count; i++) {
        OrbCommand *command = &variant->commands[i];
        OrbArgument *arguments = &variant->arguments[i * ORB_MAX_ARGUMENTS];
        for (size_t argument = 0; argument < command->argument_count; argument++) {
            arguments[argument] = command->arguments[argument];
        }
        command->arguments = arguments;
        variant->model.by_opcode[command->opcode] = command;
    }
    for (size_t i = 0; i < model->key_count; i++) {
        variant->keys[i] = model->keys[i];
    }
    variant->model.commands = variant->commands;
    variant->model.baud_codes = variant->baud_codes;
    variant->model.keys = variant->keys;
    follow_readings(variant, readings);
}

void orb_variant_clear(OrbVariant *variant)
{
    g_free(variant->commands);
    g_free(variant->arguments);
    g_free(variant->baud_codes);
}

OrbCommand *orb_variant_command(OrbVariant *variant, uint8_t opcode)
{
    return &variant->commands[variant->model.by_opcode[opcode] - variant->commands];
}

OrbArgument *orb_variant_arguments(OrbVariant *variant, uint8_t opcode)
{
    return &variant->arguments[(variant->model.by_opcode[opcode] - variant->commands) *
                               ORB_MAX_ARGUMENTS];
}
