#include "harness/server/state_file.h"

#include "decoders/support/error.h"
#include "decoders/support/hex.h"
#include "decoders/support/output.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static size_t matrix_size(const OrbModel *model)
{
    return (size_t)model->keypad_rows * model->keypad_columns;
}

static json_t *hex_rows(const void *bytes, size_t rows, size_t row_length)
{
    json_t *array = json_array();
    for (size_t row = 0; row < rows; row++) {
        json_array_append_new(
            array, orb_hex_to_json((const uint8_t *)bytes + row * row_length, row_length));
    }
    return array;
}

json_t *orb_state_to_json(const OrbModel *model, const OrbMemory *memory)
{
    json_t *settings = json_object();
    for (OrbSetting setting = 0; setting < ORB_SETTING_COUNT; setting++) {
        if (orb_setting_exists(model, setting)) {
            json_object_set_new(settings, orb_setting_name(setting),
                                orb_setting_to_json(setting, memory->settings[setting]));
        }
    }
    json_t *banks = json_array();
    for (size_t bank = 0; bank < ORB_GLYPH_BANKS; bank++) {
        json_array_append_new(banks,
                              hex_rows(memory->banks[bank].rows, ORB_GLYPH_COUNT, ORB_GLYPH_ROWS));
    }
    json_t *root = json_pack("{sisssoso}", "format", 1, "model", model->name, "settings", settings,
                             "glyph_banks", banks);
    json_object_set_new(root, "startup_screen",
                        hex_rows(memory->startup_screen, model->rows, model->columns));
    json_object_set_new(root, "key_down",
                        orb_hex_to_json(memory->key_codes.down, matrix_size(model)));
    json_object_set_new(root, "key_up", orb_hex_to_json(memory->key_codes.up, matrix_size(model)));
    json_object_set_new(root, "customer_data",
                        orb_hex_to_json(memory->customer_data, ORB_CUSTOMER_DATA_BYTES));
    json_object_set_new(root, "serial_number",
                        memory->serial_number_set
                            ? orb_hex_to_json(memory->serial_number, ORB_SERIAL_NUMBER_BYTES)
                            : json_null());
    return root;
}

static bool read_settings(const OrbDocument *document, const OrbModel *model, OrbMemory *memory,
                          GError **error)
{
    const json_t *settings = json_object_get(document->root, "settings");
    size_t count = 0;
    for (OrbSetting setting = 0; setting < ORB_SETTING_COUNT; setting++) {
        if (!orb_setting_exists(model, setting)) {
            continue;
        }
        const char *name = orb_setting_name(setting);
        uint32_t *value = &memory->settings[setting];
        if (!orb_setting_from_json(setting, json_object_get(settings, name), value) ||
            (setting == ORB_SETTING_BAUD && *value == 0)) {
            return orb_document_fail(document, settings, name, error,
                                     "\"%s\" is missing or not valid", name);
        }
        count++;
    }
    return count == json_object_size(settings) ||
           orb_document_fail(document, settings, NULL, error, "holds a setting that the %s lacks",
                             model->name);
}

static bool read_bytes(const OrbDocument *document, const char *key, uint8_t *bytes, size_t length,
                       GError **error)
{
    return orb_hex_parse_exact(orb_json_string(document->root, key), bytes, length) ||
           orb_document_fail(document, document->root, key, error, "must be %zu bytes", length);
}

static bool read_rows(const OrbDocument *document, const json_t *array, void *bytes, size_t rows,
                      size_t row_length, GError **error)
{
    bool valid = json_array_size(array) == rows;
    for (size_t row = 0; valid && row < rows; row++) {
        valid = orb_hex_parse_exact(json_string_value(json_array_get(array, row)),
                                    (uint8_t *)bytes + row * row_length, row_length);
    }
    return valid || orb_document_fail(document, array, NULL, error, "must be %zu rows of %zu bytes",
                                      rows, row_length);
}

bool orb_state_from_document(const OrbDocument *document, const OrbModel *model, OrbMemory *memory,
                             GError **error)
{
    const json_t *root = document->root;
    if (g_ascii_strcasecmp(orb_json_string(root, "model"), model->name) != 0) {
        return orb_document_fail(document, root, "model", error,
                                 "this is the state of a %.40s, not of a %s",
                                 orb_json_string(root, "model"), model->name);
    }
    for (size_t bank = 0; bank < ORB_GLYPH_BANKS; bank++) {
        if (!read_rows(document, json_array_get(json_object_get(root, "glyph_banks"), bank),
                       memory->banks[bank].rows, ORB_GLYPH_COUNT, ORB_GLYPH_ROWS, error)) {
            return false;
        }
    }
    memory->serial_number_set = !json_is_null(json_object_get(root, "serial_number"));
    return read_settings(document, model, memory, error) &&
           read_rows(document, json_object_get(root, "startup_screen"), memory->startup_screen,
                     model->rows, model->columns, error) &&
           read_bytes(document, "key_down", memory->key_codes.down, matrix_size(model), error) &&
           read_bytes(document, "key_up", memory->key_codes.up, matrix_size(model), error) &&
           read_bytes(document, "customer_data", memory->customer_data, ORB_CUSTOMER_DATA_BYTES,
                      error) &&
           (!memory->serial_number_set ||
            read_bytes(document, "serial_number", memory->serial_number, ORB_SERIAL_NUMBER_BYTES,
                       error));
}

static bool save(OrbStateFile *file, const OrbDisplay *display, GError **error)
{
    json_auto_t *root = orb_state_to_json(display->model, &display->memory);
    file->saved = display->memory;
    return orb_output_write_json(file->path, root, error);
}

bool orb_state_file_open(OrbStateFile *file, const char *path, OrbSimulator *simulator,
                         GError **error)
{
    const OrbDisplay *display = orb_simulator_display(simulator);
    *file = (OrbStateFile){path, display->memory};
    struct stat status;
    const int cause = stat(path, &status) == 0 ? 0 : errno;
    if (orb_output_is_stdout(path) || (cause == 0 && !S_ISREG(status.st_mode))) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s: the state must be kept in a regular file",
                        path);
    }
    if (cause == ENOENT) {
        return save(file, display, error);
    }
    g_autoptr(OrbDocument) document = orb_document_load(path, "state", error);
    if (!document || !orb_state_from_document(document, display->model, &file->saved, error)) {
        return false;
    }
    orb_simulator_restore(simulator, &file->saved);
    return true;
}

bool orb_state_file_update(OrbStateFile *file, const OrbDisplay *display, GError **error)
{
    /* Any padding lies after the last member. */
    const size_t size =
        offsetof(OrbMemory, serial_number_set) + sizeof file->saved.serial_number_set;
    return memcmp(&file->saved, &display->memory, size) == 0 || save(file, display, error);
}
