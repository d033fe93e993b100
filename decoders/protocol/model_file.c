#include "decoders/protocol/model_file.h"

#include "decoders/support/document.h"
#include "decoders/support/embedded.h"
#include "decoders/support/hex.h"

#include <string.h>

typedef struct {
    OrbModel model;
    json_t *root; /* holds the model's strings */
} LoadedModel;

static uint8_t read_u8(const json_t *object, const char *key)
{
    return (uint8_t)orb_json_integer(object, key, 0);
}

static bool read_flag(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

static uint8_t hex_byte(const char *text)
{
    return text ? (uint8_t)g_ascii_strtoull(text, NULL, 16) : 0;
}

/* The place of `word` in `words`, or 0 if it is not there. */
static unsigned find_word(const char *word, const char *const *words, size_t count)
{
    for (unsigned i = 0; i < count; i++) {
        if (g_strcmp0(word, words[i]) == 0) {
            return i;
        }
    }
    return 0;
}

static unsigned read_interfaces(const json_t *object)
{
    const json_t *names = json_object_get(object, "interfaces");
    return (orb_json_contains(names, "serial") ? ORB_INTERFACE_SERIAL : 0U) |
           (orb_json_contains(names, "i2c") ? ORB_INTERFACE_I2C : 0U);
}

static const OrbNamedValue *read_named_values(json_t *object, size_t *count)
{
    OrbNamedValue *values = g_new0(OrbNamedValue, json_object_size(object));
    const char *key;
    json_t *name;
    json_object_foreach (object, key, name) {
        values[(*count)++] = (OrbNamedValue){hex_byte(key), json_string_value(name)};
    }
    return values;
}

static void read_argument(const json_t *object, OrbArgument *argument)
{
    static const char *const units[] = {
        [ORB_UNIT_NONE] = "",
        [ORB_UNIT_MINUTES] = "minutes",
        [ORB_UNIT_DOTS] = "dots",
        [ORB_UNIT_BYTES] = "bytes",
        [ORB_UNIT_DEBOUNCE_TICKS] = "debounce-ticks",
        [ORB_UNIT_ADDRESS] = "address",
        [ORB_UNIT_BAUD_CODE] = "baud-code",
        [ORB_UNIT_BAUD_DIVISOR] = "baud-divisor",
    };
    argument->name = orb_json_string(object, "name");
    argument->size = (uint8_t)orb_json_integer(object, "size", 1);
    argument->is_data = read_flag(object, "data");
    argument->min = (uint16_t)orb_json_integer(object, "min", 0);
    argument->max = (uint16_t)orb_json_integer(object, "max", UINT8_MAX);
    argument->step = (uint8_t)orb_json_integer(object, "step", 1);
    argument->unit = find_word(orb_json_string(object, "unit"), units, G_N_ELEMENTS(units));
    argument->values = read_named_values(json_object_get(object, "values"), &argument->value_count);
    argument->otherwise = orb_json_string(object, "otherwise");
    argument->bits = read_named_values(json_object_get(object, "bits"), &argument->bit_count);
}

static OrbAction find_action(const char *name)
{
    OrbAction action = 0;
    while (action + 1 < ORB_ACTION_COUNT && g_strcmp0(orb_action_name(action), name) != 0) {
        action++;
    }
    return action;
}

static OrbPersistence find_persistence(const char *name)
{
    OrbPersistence persistence = ORB_STORED_NEVER;
    while (persistence < ORB_STORED_ONCE &&
           g_strcmp0(orb_persistence_name(persistence), name) != 0) {
        persistence++;
    }
    return persistence;
}

static void read_persistence(const json_t *object, OrbCommand *command)
{
    const json_t *open = json_object_get(object, "persistence_by");
    command->persistence = find_persistence(orb_json_string(object, "persistence"));
    command->persistence_question =
        open ? orb_question_find(orb_json_string(open, "question")) : ORB_QUESTION_COUNT;
    const char *name;
    json_t *value;
    json_object_foreach (json_object_get(open, "readings"), name, value) {
        const int reading = orb_question_reading(command->persistence_question, name);
        if (reading >= 0) {
            command->persistence_by_reading[reading] = find_persistence(json_string_value(value));
        }
    }
}

static void read_command(const json_t *object, OrbCommand *command)
{
    static const char *const reply_kinds[] = {"", "fixed", "optional", "packets"};
    const json_t *reply = json_object_get(object, "reply");
    command->opcode = hex_byte(orb_json_string(object, "opcode"));
    command->name = orb_json_string(object, "name");
    command->section = orb_json_string(object, "section");
    command->action = find_action(orb_json_string(object, "action"));
    command->reply =
        find_word(orb_json_string(reply, "kind"), reply_kinds, G_N_ELEMENTS(reply_kinds));
    command->reply_length = read_u8(reply, "length");
    command->interfaces = read_interfaces(object);
    read_persistence(object, command);

    const json_t *entries = json_object_get(object, "arguments");
    command->argument_count = json_array_size(entries);
    OrbArgument *arguments = g_new0(OrbArgument, command->argument_count);
    unsigned bytes = 0;
    for (size_t i = 0; i < command->argument_count; i++) {
        read_argument(json_array_get(entries, i), &arguments[i]);
        bytes += arguments[i].size;
    }
    command->arguments = arguments;
    command->argument_bytes = command->action == ORB_ACTION_ONE_WIRE ? 1 : (uint8_t)bytes;
}

static void read_commands(const json_t *entries, OrbModel *model)
{
    model->command_count = json_array_size(entries);
    OrbCommand *commands = g_new0(OrbCommand, model->command_count);
    for (size_t i = 0; i < model->command_count; i++) {
        read_command(json_array_get(entries, i), &commands[i]);
        model->by_opcode[commands[i].opcode] = &commands[i];
    }
    model->commands = commands;
}

static void read_serial(const json_t *serial, OrbModel *model)
{
    model->default_baud = (uint32_t)orb_json_integer(serial, "default_baud", 0);
    model->crystal_hz = (uint32_t)orb_json_integer(serial, "crystal_hz", 0);
    model->replies_need_ttl = read_flag(serial, "replies_need_ttl");
    model->startup_screen_gap_us = (uint16_t)orb_json_integer(serial, "startup_screen_gap_us", 0);

    const json_t *rates = json_object_get(serial, "bauds");
    model->baud_count = json_array_size(rates);
    uint32_t *bauds = g_new0(uint32_t, model->baud_count);
    for (size_t i = 0; i < model->baud_count; i++) {
        bauds[i] = (uint32_t)json_integer_value(json_array_get(rates, i));
    }
    model->bauds = bauds;

    json_t *table = json_object_get(serial, "codes");
    OrbBaudCode *codes = g_new0(OrbBaudCode, json_object_size(table));
    const char *code;
    json_t *rate;
    json_object_foreach (table, code, rate) {
        codes[model->baud_code_count++] =
            (OrbBaudCode){hex_byte(code), (uint32_t)json_integer_value(rate)};
    }
    model->baud_codes = codes;
}

static void read_i2c(const json_t *i2c, OrbModel *model)
{
    const json_t *gaps = json_object_get(i2c, "gaps");
    model->default_address7 = hex_byte(orb_json_string(i2c, "default_address")) / 2;
    model->i2c_reply_buffer_size = read_u8(i2c, "reply_buffer");
    model->i2c_byte_gap_us = (uint16_t)orb_json_integer(gaps, "byte_us", 0);
    model->i2c_transfer_gap_us = (uint16_t)orb_json_integer(gaps, "transfer_us", 0);
    model->i2c_read_gap_us = (uint16_t)orb_json_integer(gaps, "read_us", 0);
}

static void read_keypad(const json_t *keypad, OrbModel *model)
{
    const json_t *entries = json_object_get(keypad, "keys");
    model->keypad_rows = read_u8(keypad, "rows");
    model->keypad_columns = read_u8(keypad, "columns");
    model->key_buffer_size = read_u8(keypad, "buffer");
    model->key_count = json_array_size(entries);
    OrbKey *keys = g_new0(OrbKey, model->key_count);
    for (size_t i = 0; i < model->key_count; i++) {
        const json_t *key = json_array_get(entries, i);
        keys[i] = (OrbKey){orb_json_string(key, "name"), read_u8(key, "row"),
                           read_u8(key, "column"), hex_byte(orb_json_string(key, "code"))};
    }
    model->keys = keys;
}

static void read_traits(const json_t *traits, OrbModel *model)
{
    static const char *const rules[] = {"lose", "interleave"};
    model->wrap_off = find_word(orb_json_string(traits, "wrap_off"), rules, G_N_ELEMENTS(rules));
    model->has_control_characters = read_flag(traits, "control_characters");
    model->cursor_overflow_wraps = read_flag(traits, "cursor_overflow_wraps");
    model->cursor_ends_need_wrap = read_flag(traits, "cursor_ends_need_wrap");
    model->has_manual_override = read_flag(traits, "manual_override");
    model->medium_digit_width = read_u8(traits, "medium_digit_width");
    model->buffer_size = read_u8(traits, "buffer_size");
}

static void read_defaults(const json_t *defaults, OrbModel *model)
{
    model->default_wrap = read_flag(defaults, "wrap");
    model->default_scroll = read_flag(defaults, "scroll");
    model->default_brightness = read_u8(defaults, "brightness");
    model->default_contrast = read_u8(defaults, "contrast");
    model->default_debounce = read_u8(defaults, "debounce");
    for (size_t row = 0; row < ORB_MAX_ROWS; row++) {
        model->startup_screen[row] =
            json_string_value(json_array_get(json_object_get(defaults, "startup_screen"), row));
    }
}

static void read_sections(const json_t *sections, OrbModel *model)
{
    static const char *const topics[ORB_TOPIC_COUNT] = {
        [ORB_TOPIC_TEXT] = "text",
        [ORB_TOPIC_CHARACTER_SET] = "character_set",
        [ORB_TOPIC_CONTROL_CHARACTERS] = "control_characters",
        [ORB_TOPIC_COMMANDS] = "commands",
        [ORB_TOPIC_SERIAL] = "serial",
        [ORB_TOPIC_I2C] = "i2c",
        [ORB_TOPIC_GLYPHS] = "glyphs",
        [ORB_TOPIC_OUTPUTS] = "outputs",
        [ORB_TOPIC_KEYPAD] = "keypad",
        [ORB_TOPIC_ONE_WIRE_SEARCH] = "one_wire_search",
        [ORB_TOPIC_MEMORY_WEAR] = "memory_wear",
        [ORB_TOPIC_BUFFER] = "buffer",
        [ORB_TOPIC_OVERRIDE] = "override",
    };
    for (size_t topic = 0; topic < ORB_TOPIC_COUNT; topic++) {
        model->sections[topic] = orb_json_string(sections, topics[topic]);
    }
}

static LoadedModel *read_model(json_t *root)
{
    LoadedModel *loaded = g_new0(LoadedModel, 1);
    OrbModel *model = &loaded->model;
    loaded->root = root;
    model->name = orb_json_string(root, "name");
    model->revision = orb_json_string(root, "revision");
    model->is_vfd = g_strcmp0(orb_json_string(root, "technology"), "vfd") == 0;
    model->columns = read_u8(root, "columns");
    model->rows = read_u8(root, "rows");
    model->interfaces = read_interfaces(root);
    model->output_count = read_u8(root, "outputs");
    model->led_count = read_u8(root, "leds");

    GByteArray *types = g_byte_array_new();
    orb_hex_parse(orb_json_string(root, "module_types"), types);
    model->module_type_count = types->len;
    model->module_types = g_byte_array_free(types, FALSE);

    read_serial(json_object_get(root, "serial"), model);
    read_i2c(json_object_get(root, "i2c"), model);
    read_keypad(json_object_get(root, "keypad"), model);
    read_traits(json_object_get(root, "traits"), model);
    read_defaults(json_object_get(root, "defaults"), model);
    read_sections(json_object_get(root, "sections"), model);
    read_commands(json_object_get(root, "commands"), model);
    return loaded;
}

static int compare_order(gconstpointer left, gconstpointer right)
{
    const LoadedModel *const *first = left;
    const LoadedModel *const *second = right;
    return (int)(orb_json_integer((*first)->root, "order", 0) -
                 orb_json_integer((*second)->root, "order", 0));
}

OrbModel **orb_model_files_load(void)
{
    GPtrArray *models = g_ptr_array_new();
    for (const OrbEmbeddedFile *file = orb_embedded_files; file->path; file++) {
        json_t *root = g_str_has_suffix(file->path, "/model.json")
                           ? json_loadb(file->text, (size_t)(file->end - file->text), 0, NULL)
                           : NULL;
        if (root) {
            g_ptr_array_add(models, read_model(root));
        }
    }
    g_ptr_array_sort(models, compare_order);
    g_ptr_array_add(models, NULL);
    return (OrbModel **)g_ptr_array_free(models, FALSE);
}
