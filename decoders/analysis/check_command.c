/* Hands a command to each check that concerns it, and follows what it does to the link. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/stages.h"

#include <string.h>

enum {
    MOST_COMMANDS_REVIEWED = 1000,
};

/* Commands that begin another product's longer command. */
static bool may_be_dialect(const OrbCommand *command)
{
    return command->action == ORB_ACTION_BLOCK_ON || command->action == ORB_ACTION_LOAD_GLYPH_BANK;
}

static bool is_plain_byte(const OrbArgument *argument)
{
    return !argument->is_data && argument->size == 1 && argument->step == 1 &&
           !argument->bit_count && argument->unit != ORB_UNIT_BAUD_CODE;
}

static bool is_reversed_brightness(const OrbPass *pass, const OrbCommand *command)
{
    return pass->model->is_vfd && command->action == ORB_ACTION_SET_BRIGHTNESS;
}

OrbScreening orb_check_screening(const OrbPass *pass, uint8_t opcode)
{
    const OrbErrataSource *errata = &pass->options.errata;
    const OrbCommand *command = orb_model_command(pass->model, opcode);
    OrbScreening screening = {0};
    screening.has_errata =
        errata->concerns && errata->concerns(errata->context, pass->model, opcode);
    screening.always_check = !command || command->argument_bytes > ORB_SCREENED_BYTES ||
                             command->reply != ORB_REPLY_NONE || may_be_dialect(command) ||
                             orb_check_needs_glyphs(command->action) ||
                             is_reversed_brightness(pass, command);
    for (size_t i = 0; !screening.always_check && i < command->argument_count; i++) {
        screening.always_check = !is_plain_byte(&command->arguments[i]);
        screening.least[i] = (uint8_t)command->arguments[i].min;
        screening.most[i] = (uint8_t)command->arguments[i].max;
    }
    return screening;
}

static bool has_guessed_cell(const OrbScreen *screen)
{
    return memchr(screen->knowledge, ORB_CELL_GUESSED, sizeof screen->knowledge) != NULL;
}

/*
 * Text that came before any cursor command was drawn from home, which holds only at power-up. A
 * host that keeps placing the cursor, on the top row too, does not rely on that: it was caught in
 * mid-row.
 */
static void review_first_text(OrbPass *pass, const OrbToken *token)
{
    OrbHostState *host = &pass->host;
    OrbScreen *screen = &pass->display.screen;
    host->prefix_seen = true;
    host->commands_reviewed++;
    if (token->command && token->command->action == ORB_ACTION_SET_CURSOR) {
        host->cursor_moves++;
        host->moved_to_top_row |= screen->cursor_row == 1;
    }
    if (host->cursor_moves > 1 && host->moved_to_top_row && !pass->counts.gaps) {
        orb_screen_drop_guesses(screen);
    }
    host->is_settled = pass->counts.gaps || host->commands_reviewed == MOST_COMMANDS_REVIEWED ||
                       (screen->cursor_known && !has_guessed_cell(screen));
}

static void follow_link(OrbPass *pass, const OrbCommand *command)
{
    const uint32_t *settings = pass->display.settings;
    const bool sets_baud =
        command->action == ORB_ACTION_SET_BAUD || command->action == ORB_ACTION_SET_BAUD_DIVISOR;
    if (sets_baud && pass->options.follow_baud && !orb_pass_is_i2c(pass)) {
        pass->options.follow_baud(pass->options.follow_context, settings[ORB_SETTING_BAUD]);
    }
    if (command->action == ORB_ACTION_SET_ADDRESS) {
        orb_i2c_follow_address(pass, (uint8_t)(settings[ORB_SETTING_ADDRESS] / 2));
    }
}

static void check_accepted(OrbPass *pass, const OrbToken *token)
{
    const OrbCommand *command = token->command;
    follow_link(pass, command);
    orb_check_glyph_set(pass, command);
    if (is_reversed_brightness(pass, command)) {
        orb_check_brightness(pass, token);
    }
    if (command->action == ORB_ACTION_SAVE_STARTUP_SCREEN) {
        orb_check_startup_screen_pace(pass, token);
    }
}

void orb_check_command(OrbPass *pass, const OrbToken *token, unsigned effects)
{
    const OrbCommand *command = token->command;
    if (!pass->host.is_settled) {
        review_first_text(pass, token);
    }
    const size_t argument_bytes = token->length - ORB_COMMAND_HEADER_BYTES;
    if (!command || may_be_dialect(command) ||
        memchr(token->bytes + ORB_COMMAND_HEADER_BYTES, ORB_PREFIX, argument_bytes)) {
        OrbSuspect *suspect = &pass->host.suspect;
        memcpy(suspect->bytes, token->bytes, token->length);
        suspect->length = token->length;
        suspect->command = command;
        suspect->place = pass->place;
    } else {
        orb_check_arguments(pass, token, &pass->place);
    }
    if (!command) {
        orb_check_unknown(pass, token->bytes[1]);
        return;
    }
    if (effects & ORB_EFFECT_LOCKED) {
        orb_check_locked(pass, command);
    } else if (effects & ORB_EFFECT_UNAVAILABLE) {
        orb_check_interface(pass, command);
    } else if (!(effects & ORB_EFFECT_INVALID)) {
        check_accepted(pass, token);
    }
    orb_check_stored(pass, token, effects);
    if (command->reply != ORB_REPLY_NONE && !(effects & (ORB_EFFECT_LOCKED | ORB_EFFECT_INVALID))) {
        orb_queries_add(pass, token, effects & ORB_EFFECT_UNAVAILABLE);
    }
}
