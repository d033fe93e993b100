/* The first byte picks the model and the readings; the rest comes from the host. */
#include "decoders/display/state.h"
#include "decoders/protocol/arguments.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void explain(const OrbModel *model, const OrbToken *token, GString *text)
{
    OrbArgumentValue values[ORB_MAX_ARGUMENTS];
    const size_t count = token->command ? orb_arguments_split(token, values) : 0;
    for (size_t i = 0; i < count; i++) {
        if (orb_argument_is_valid(model, &values[i])) {
            orb_argument_explain(model, &values[i], g_string_truncate(text, 0));
        }
    }
}

static json_t *final_state(const uint8_t *data, size_t size, size_t chunk)
{
    const OrbModel *model = orb_models()[data[0] % g_strv_length((char **)orb_models())];
    OrbReadings readings;
    for (size_t i = 0; i < ORB_QUESTION_COUNT; i++) {
        readings.chosen[i] = data[0] >> (2 + i % 5) & 1;
    }
    OrbDisplay display;
    orb_display_init(&display, model, ORB_INTERFACE_SERIAL, &readings);
    if (data[0] >> 7) {
        orb_display_forget(&display);
    }
    OrbParser parser;
    orb_parser_init(&parser, model);
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t taken = 1; taken < size;) {
        OrbToken token;
        taken += orb_parser_next(&parser, data + taken, MIN(chunk, size - taken), &token);
        explain(model, &token, text);
        orb_display_apply(&display, &token);
        const OrbScreen *screen = &display.screen;
        if (screen->cursor_row < 1 || screen->cursor_row > screen->rows ||
            screen->cursor_column < 1) {
            abort();
        }
    }
    return orb_display_state(&display);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0) {
        json_auto_t *whole = final_state(data, size, size);
        json_auto_t *bytewise = final_state(data, size, 1);
        if (!json_equal(whole, bytewise)) {
            abort();
        }
    }
    return 0;
}
