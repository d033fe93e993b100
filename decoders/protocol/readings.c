#include "decoders/protocol/readings.h"

#include "decoders/support/document.h"
#include "decoders/support/error.h"
#include "decoders/support/text.h"

#include <string.h>

/* What the code implements. A test holds this to questions.json. */
static const struct {
    const char *id;
    const char *readings[ORB_MAX_READINGS + 1];
} questions[ORB_QUESTION_COUNT] = {
    [ORB_QUESTION_DISPLAY_TIMER] = {"display-timer", {"on-for", "on-after"}},
    [ORB_QUESTION_CLEAR_HOMES_CURSOR] = {"clear-homes-cursor", {"home", "stays"}},
    [ORB_QUESTION_LAST_CELL_SCROLL] = {"last-cell-scroll", {"at-once", "deferred"}},
    [ORB_QUESTION_BACKSPACE_ERASES] = {"backspace-erases", {"erases", "moves"}},
    [ORB_QUESTION_LINE_FEED_COLUMN] = {"line-feed-column", {"first-column", "same-column"}},
    [ORB_QUESTION_DATA_LOCK_STORED] = {"data-lock-stored", {"until-power-off", "stored"}},
    [ORB_QUESTION_CUSTOMER_DATA_STORED] = {"customer-data-stored", {"stored", "lost"}},
    [ORB_QUESTION_SAVES_NEED_REMEMBER] = {"saves-need-remember", {"always", "needs-remember"}},
    [ORB_QUESTION_SAVED_CONTRAST_NEEDS_REMEMBER] = {"saved-contrast-needs-remember",
                                                    {"always", "needs-remember"}},
    [ORB_QUESTION_VFD_BRIGHTNESS_STORED] = {"vfd-brightness-stored", {"needs-remember", "always"}},
    [ORB_QUESTION_REMEMBER_STORED] = {"remember-stored", {"stored", "until-power-off"}},
    [ORB_QUESTION_STARTUP_OUTPUT_ONE] = {"startup-output-one", {"on", "off"}},
    [ORB_QUESTION_DEBOUNCE_UNIT] = {"debounce-unit", {"6.554-ms", "0.6554-ms"}},
    [ORB_QUESTION_BLOCK_CURSOR_DEFAULT] = {"block-cursor-default", {"off", "on"}},
    [ORB_QUESTION_SERIAL_NUMBER_ECHO] = {"serial-number-echo", {"silent", "echo"}},
    [ORB_QUESTION_KEY_UP_CODE] = {"key-up-code", {"assigned", "down-plus-20"}},
    [ORB_QUESTION_GLYPH_BANK_FOUR] = {"glyph-bank-four", {"five-banks", "four-banks"}},
    [ORB_QUESTION_ONE_WIRE_FITTED] = {"one-wire-fitted", {"fitted", "absent"}},
    [ORB_QUESTION_LOWER_ROWS] = {"lower-rows", {"four-rows", "two-rows"}},
    [ORB_QUESTION_VERTICAL_BAR_LIMIT] = {"vertical-bar-limit", {"32-dots", "20-dots"}},
    [ORB_QUESTION_DISPLAY_TIMER_LIMIT] = {"display-timer-limit", {"100-minutes", "180-minutes"}},
    [ORB_QUESTION_OTHER_LINE] = {"other-line", {"adjacent", "paired"}},
    [ORB_QUESTION_SHORTER_BAR] = {"shorter-bar", {"erases", "leaves"}},
    [ORB_QUESTION_BAUD_CRYSTAL] = {"baud-crystal", {"16-mhz", "8-mhz"}},
    [ORB_QUESTION_SLOW_BAUD_CODES] = {"slow-baud-codes", {"as-listed", "tenfold"}},
    [ORB_QUESTION_MODULE_VARIANT] = {"module-variant", {"serial", "usb"}},
};

OrbQuestion orb_question_find(const char *id)
{
    OrbQuestion question = 0;
    while (question < ORB_QUESTION_COUNT && g_strcmp0(questions[question].id, id) != 0) {
        question++;
    }
    return question;
}

int orb_question_reading(OrbQuestion question, const char *reading)
{
    for (int i = 0; question < ORB_QUESTION_COUNT && questions[question].readings[i]; i++) {
        if (g_strcmp0(questions[question].readings[i], reading) == 0) {
            return i;
        }
    }
    return -1;
}

static bool fail_question(const char *id, GError **error)
{
    const char *ids[ORB_QUESTION_COUNT + 1] = {0};
    for (size_t i = 0; i < ORB_QUESTION_COUNT; i++) {
        ids[i] = questions[i].id;
    }
    const char *meant = orb_text_suggest(id, ids);
    if (meant) {
        return orb_fail(error, ORB_ERROR_INPUT, "unknown question \"%s\"; did you mean %s?", id,
                        meant);
    }
    g_autofree char *all = g_strjoinv(", ", (char **)ids);
    return orb_fail(error, ORB_ERROR_INPUT, "unknown question \"%s\"; the questions are %s", id,
                    all);
}

static bool is_open_for(const json_t *entries, const char *id, const char *model_name)
{
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        if (g_strcmp0(orb_json_string(entry, "id"), id) == 0) {
            return json_object_get(json_object_get(entry, "cites"), model_name) != NULL;
        }
    }
    return false;
}

bool orb_readings_choose(OrbReadings *readings, const char *model_name, const char *choice,
                         GError **error)
{
    const char *equals = strchr(choice, '=');
    g_autofree char *id = g_strndup(choice, strcspn(choice, "="));
    const OrbQuestion question = orb_question_find(id);
    if (question == ORB_QUESTION_COUNT) {
        return fail_question(id, error);
    }
    const int reading = orb_question_reading(question, equals ? equals + 1 : NULL);
    if (reading < 0) {
        g_autofree char *all = g_strjoinv(" or ", (char **)questions[question].readings);
        return orb_fail(error, ORB_ERROR_INPUT, "reading \"%s\": expected %s= and then %s", choice,
                        id, all);
    }
    g_autoptr(OrbDocument) document =
        orb_document_load_embedded("vectors/questions.json", NULL, error);
    if (!document) {
        return false;
    }
    if (is_open_for(json_object_get(document->root, "questions"), id, model_name)) {
        readings->chosen[question] = (uint8_t)reading;
    }
    return true;
}
