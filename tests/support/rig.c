#include "tests/support/rig.h"

#include "decoders/support/hex.h"

#include <criterion/criterion.h>
#include <string.h>

GByteArray *rig_bytes(const char *script)
{
    GByteArray *bytes = g_byte_array_new();
    g_auto(GStrv) parts = g_strsplit(script, "'", -1);
    for (size_t i = 0; parts[i]; i++) {
        if (i % 2) {
            g_byte_array_append(bytes, (const uint8_t *)parts[i], (guint)strlen(parts[i]));
        } else {
            cr_assert(orb_hex_parse(parts[i], bytes), "%s", script);
        }
    }
    return bytes;
}

unsigned rig_apply(OrbDisplay *display, const char *script)
{
    g_autoptr(GByteArray) bytes = rig_bytes(script);
    OrbParser parser;
    orb_parser_init(&parser, display->model);
    unsigned effects = 0;
    for (size_t taken = 0; taken < bytes->len;) {
        OrbToken token;
        taken += orb_parser_next(&parser, bytes->data + taken, bytes->len - taken, &token);
        effects |= orb_display_apply(display, &token);
    }
    return effects;
}

void rig_expect_screen(const OrbDisplay *display, const char *rows)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t row = 0; row < display->screen.rows; row++) {
        char line[ORB_MAX_COLUMNS + 1] = "";
        for (size_t column = 0; column < display->screen.columns; column++) {
            const uint8_t code = display->screen.cells[row][column];
            line[column] = (char)(code < ' ' ? '0' + code : code == ORB_CELL_SOLID ? '#' : code);
        }
        g_string_append_printf(text, "%s%s", row ? "|" : "", g_strchomp(line));
    }
    cr_assert_str_eq(text->str, rows);
}

OrbSimulator *rig_new(const char *model, OrbInterface interface, const char *reading,
                      const char *fault)
{
    const OrbSimulatorOptions options = {.model = orb_model_find(model, NULL),
                                         .interface = interface,
                                         .readings = (const char *const[]){reading, NULL},
                                         .faults = (const char *const[]){fault, NULL}};
    g_autoptr(GError) error = NULL;
    OrbSimulator *simulator = orb_simulator_new(&options, &error);
    cr_assert_not_null(simulator, "%s", error->message);
    return simulator;
}

void rig_send(OrbSimulator *simulator, const char *script)
{
    g_autoptr(GByteArray) bytes = rig_bytes(script);
    orb_simulator_receive(simulator, bytes->data, bytes->len);
}

void rig_expect_output(OrbSimulator *simulator, const char *hex)
{
    uint8_t bytes[1024];
    g_autofree char *text =
        orb_hex_format(bytes, orb_simulator_transmit(simulator, bytes, sizeof bytes));
    cr_assert_str_eq(text, hex);
}

void rig_control(OrbSimulator *simulator, const char *request, bool accepted)
{
    g_autofree char *text = g_strdelimit(g_strdup(request), "'", '"');
    json_auto_t *parsed = json_loads(text, 0, NULL);
    cr_assert_not_null(parsed, "%s", text);
    json_auto_t *reply = orb_simulator_control(simulator, parsed);
    cr_assert_eq(json_is_true(json_object_get(reply, "ok")), accepted, "%s", text);
    cr_assert_eq(json_is_string(json_object_get(reply, "error")), !accepted);
}

void rig_press(OrbSimulator *simulator, unsigned row, unsigned column)
{
    cr_assert(orb_simulator_key(simulator, row, column, true));
    orb_simulator_advance(simulator, 100 * G_TIME_SPAN_MILLISECOND);
    orb_simulator_key(simulator, row, column, false);
}
