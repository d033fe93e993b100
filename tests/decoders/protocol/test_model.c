#include "decoders/protocol/arguments.h"
#include "decoders/support/document.h"
#include "decoders/support/embedded.h"
#include "tests/support/rig.h"

#include <criterion/criterion.h>
#include <string.h>

Test(model, has_every_documented_opcode)
{
    static const struct {
        const char *name;
        size_t commands;
        uint8_t type;
    } expected[] = {{"VK162-12", 53, 0x3B},
                    {"VK204-25", 33, 0x0F},
                    {"LK204-7T-1U", 60, 0x2B},
                    {"MOS-AL-162A", 39, 0x3E}};
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        const OrbModel *model = orb_models()[i];
        cr_assert_str_eq(model->name, expected[i].name);
        cr_assert_eq(model->command_count, expected[i].commands);
        cr_assert_eq(orb_model_find_by_type(expected[i].type), model);
    }
    cr_assert_str_eq(orb_model_find_by_type(0x2C)->name, "LK204-7T-1U");
    cr_assert_null(orb_model_find_by_type(0x00));
}

/* The code trusts each action to have this many argument bytes. */
static int argument_bytes_of(const OrbModel *model, OrbAction action)
{
    static const uint8_t sizes[ORB_ACTION_COUNT] = {
        [ORB_ACTION_SET_ADDRESS] = 1,
        [ORB_ACTION_SET_BAUD] = 1,
        [ORB_ACTION_SET_BAUD_DIVISOR] = 2,
        [ORB_ACTION_ROUTE_REPLIES] = 1,
        [ORB_ACTION_FLOW_CONTROL_ON] = 2,
        [ORB_ACTION_SET_CURSOR] = 2,
        [ORB_ACTION_DEFINE_GLYPH] = 9,
        [ORB_ACTION_SAVE_GLYPH] = 10,
        [ORB_ACTION_SAVE_STARTUP_GLYPH] = 9,
        [ORB_ACTION_LOAD_GLYPH_BANK] = 1,
        [ORB_ACTION_PLACE_MEDIUM_DIGIT] = 3,
        [ORB_ACTION_PLACE_LARGE_DIGIT] = 2,
        [ORB_ACTION_PLACE_HORIZONTAL_BAR] = 4,
        [ORB_ACTION_PLACE_VERTICAL_BAR] = 2,
        [ORB_ACTION_SET_PORT_MODE] = 1,
        [ORB_ACTION_OUTPUT_OFF] = 1,
        [ORB_ACTION_OUTPUT_ON] = 1,
        [ORB_ACTION_SAVE_STARTUP_OUTPUT] = 2,
        [ORB_ACTION_ONE_WIRE] = 1,
        [ORB_ACTION_SET_DEBOUNCE] = 1,
        [ORB_ACTION_SET_REPEAT] = 1,
        [ORB_ACTION_SET_KEYPAD_BRIGHTNESS] = 1,
        [ORB_ACTION_DISPLAY_ON] = 1,
        [ORB_ACTION_SET_BRIGHTNESS] = 1,
        [ORB_ACTION_SET_CONTRAST] = 1,
        [ORB_ACTION_SET_COLOUR] = 3,
        [ORB_ACTION_SET_REMEMBER] = 1,
        [ORB_ACTION_SET_LOCK] = 3,
        [ORB_ACTION_WRITE_CUSTOMER_DATA] = 16,
        [ORB_ACTION_WRITE_SERIAL_NUMBER] = 2,
    };
    return action == ORB_ACTION_SAVE_STARTUP_SCREEN ? model->columns * model->rows
           : action == ORB_ACTION_ASSIGN_KEYS       ? 2 * model->keypad_rows * model->keypad_columns
                                                    : sizes[action];
}

static void check_command(const OrbModel *model, const OrbCommand *command, const json_t *entry)
{
    cr_assert_eq(orb_model_command(model, command->opcode), command, "%02X twice", command->opcode);
    cr_assert_str_eq(orb_action_name(command->action), orb_json_string(entry, "action"));
    cr_assert_eq(command->argument_bytes, argument_bytes_of(model, command->action), "%s %02X",
                 model->name, command->opcode);
    cr_assert_eq(command->interfaces & ~model->interfaces, 0);
    const bool open = json_object_get(entry, "persistence_by") != NULL;
    cr_assert_eq(command->persistence_question != ORB_QUESTION_COUNT, open);
    for (size_t i = 0; i < command->argument_count; i++) {
        const OrbArgument *argument = &command->arguments[i];
        cr_assert_leq(argument->min, argument->max);
        cr_assert(strcmp(argument->name, "glyph") != 0 || argument->max < ORB_GLYPH_COUNT);
        cr_assert(strcmp(argument->name, "bank") != 0 || argument->max < ORB_GLYPH_BANKS);
        cr_assert(strcmp(argument->name, "row") != 0 || argument->max <= model->rows);
        cr_assert(strcmp(argument->name, "column") != 0 || argument->max <= model->columns);
        cr_assert(strcmp(argument->name, "output") != 0 ||
                  (argument->min == 1 && argument->max == model->output_count));
    }
}

Test(model, each_file_fits_its_schema_and_the_code)
{
    size_t files = 0;
    for (const OrbEmbeddedFile *file = orb_embedded_files; file->path; file++) {
        if (!g_str_has_suffix(file->path, "/model.json")) {
            continue;
        }
        g_autoptr(GError) error = NULL;
        g_autoptr(OrbDocument) document = orb_document_load_embedded(file->path, "model", &error);
        cr_assert_not_null(document, "%s", error->message);
        const OrbModel *model = orb_model_find(orb_json_string(document->root, "name"), NULL);
        g_autofree char *path = g_strdup_printf("vectors/%s/model.json", model->name);
        cr_assert_str_eq(file->path, path);
        for (size_t i = 0; i < model->command_count; i++) {
            check_command(model, &model->commands[i],
                          json_array_get(json_object_get(document->root, "commands"), i));
        }
        files++;
    }
    cr_assert_eq(files, g_strv_length((char **)orb_models()));
}

Test(model, names_are_found_in_any_case_or_suggested)
{
    cr_assert_str_eq(orb_model_find("mos-al-162a", NULL)->name, "MOS-AL-162A");
    g_autoptr(GError) error = NULL;
    cr_assert_null(orb_model_find("lk204", &error));
    cr_assert_not_null(strstr(error->message, "did you mean LK204-7T-1U?"));
}

Test(model, baud_commands_select_rates)
{
    const OrbModel *model = orb_model_find("VK162-12", NULL);
    const OrbCommand *by_code = orb_model_command(model, 0x39);
    const OrbCommand *by_divisor = orb_model_command(model, 0xA4);
    cr_assert_eq(orb_model_baud(model, by_code, (const uint8_t[]){0x67}), 9600);
    cr_assert_eq(orb_model_baud(model, by_code, (const uint8_t[]){0x68}), 0);
    cr_assert_eq(orb_model_baud(model, by_divisor, (const uint8_t[]){0x93, 0}), 13514);
    cr_assert_eq(orb_model_baud(model, by_divisor, (const uint8_t[]){0xFF, 7}), 977);
    cr_assert_eq(orb_model_baud(model, by_divisor, (const uint8_t[]){11, 0}), 0);
}

Test(model, the_last_argument_is_checked_and_explained)
{
    static const struct {
        const char *model, *script, *meaning;
        bool valid;
    } cases[] = {
        {"VK162-12", "FE 59 03", "25 %", true},
        {"VK162-12", "FE 59 04", "", false},
        {"VK162-12", "FE 39 67", "9600 baud", true},
        {"VK162-12", "FE 39 7A", "", false},
        {"VK162-12", "FE A4 93 00", "13514 baud", true},
        {"VK162-12", "FE 33 51", "0x51, 7-bit 0x28", false},
        {"VK162-12", "FE CA F5 A0 50", "settings + commands", true},
        {"VK162-12", "FE CA F5 A0 01", "", false},
        {"VK162-12", "FE 55 08", "52 ms", true},
        {"VK162-12", "FE C8 02", "search", true},
        {"VK204-25", "FE 42 C8", "200 min", false},
        {"MOS-AL-162A", "FE 93 07", "on", true},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const OrbModel *model = orb_model_find(cases[i].model, NULL);
        g_autoptr(GByteArray) bytes = rig_bytes(cases[i].script);
        const OrbToken token = {ORB_TOKEN_COMMAND, orb_model_command(model, bytes->data[1]),
                                bytes->data, bytes->len};
        OrbArgumentValue values[ORB_MAX_ARGUMENTS];
        const size_t count = orb_arguments_split(&token, values);
        g_autoptr(GString) meaning = g_string_new(NULL);
        orb_argument_explain(model, &values[count - 1], meaning);
        cr_assert_str_eq(meaning->str, cases[i].meaning);
        cr_assert_eq(orb_argument_is_valid(model, &values[count - 1]), cases[i].valid, "%s",
                     cases[i].script);
    }
}

Test(model, every_reading_of_every_question_is_known_in_order)
{
    g_autoptr(OrbDocument) document =
        orb_document_load_embedded("vectors/questions.json", "questions", NULL);
    const json_t *questions = json_object_get(document->root, "questions");
    cr_assert_eq(json_array_size(questions), ORB_QUESTION_COUNT);
    for (size_t i = 0; i < json_array_size(questions); i++) {
        const char *id = orb_json_string(json_array_get(questions, i), "id");
        const char *reading;
        json_t *description;
        int place = 0;
        json_object_foreach (json_object_get(json_array_get(questions, i), "readings"), reading,
                             description) {
            cr_assert_eq(orb_question_reading(orb_question_find(id), reading), place++,
                         "%s=%s is not implemented", id, reading);
        }
    }
}
