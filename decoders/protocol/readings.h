/* The questions of vectors/questions.json, and which reading of each a display follows. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_MAX_READINGS = 4
};

/* In the order of questions.json. */
typedef enum {
    ORB_QUESTION_DISPLAY_TIMER,
    ORB_QUESTION_CLEAR_HOMES_CURSOR,
    ORB_QUESTION_LAST_CELL_SCROLL,
    ORB_QUESTION_BACKSPACE_ERASES,
    ORB_QUESTION_LINE_FEED_COLUMN,
    ORB_QUESTION_DATA_LOCK_STORED,
    ORB_QUESTION_CUSTOMER_DATA_STORED,
    ORB_QUESTION_SAVES_NEED_REMEMBER,
    ORB_QUESTION_SAVED_CONTRAST_NEEDS_REMEMBER,
    ORB_QUESTION_VFD_BRIGHTNESS_STORED,
    ORB_QUESTION_REMEMBER_STORED,
    ORB_QUESTION_STARTUP_OUTPUT_ONE,
    ORB_QUESTION_DEBOUNCE_UNIT,
    ORB_QUESTION_BLOCK_CURSOR_DEFAULT,
    ORB_QUESTION_SERIAL_NUMBER_ECHO,
    ORB_QUESTION_KEY_UP_CODE,
    ORB_QUESTION_GLYPH_BANK_FOUR,
    ORB_QUESTION_ONE_WIRE_FITTED,
    ORB_QUESTION_LOWER_ROWS,
    ORB_QUESTION_VERTICAL_BAR_LIMIT,
    ORB_QUESTION_DISPLAY_TIMER_LIMIT,
    ORB_QUESTION_OTHER_LINE,
    ORB_QUESTION_SHORTER_BAR,
    ORB_QUESTION_BAUD_CRYSTAL,
    ORB_QUESTION_SLOW_BAUD_CODES,
    ORB_QUESTION_MODULE_VARIANT,
    ORB_QUESTION_COUNT,
} OrbQuestion;

/* All zeros follows each question's first reading. */
typedef struct {
    uint8_t chosen[ORB_QUESTION_COUNT];
} OrbReadings;

/* Whether the second reading is followed; most questions have only two. */
static inline bool orb_readings_other(const OrbReadings *readings, OrbQuestion question)
{
    return readings->chosen[question] == 1;
}

/* ORB_QUESTION_COUNT if there is no such question. */
OrbQuestion orb_question_find(const char *id);

/* The place of `reading` among those of `question`, or -1. */
int orb_question_reading(OrbQuestion question, const char *reading);

/*
 * Follows `choice`, which is "QUESTION=READING". It changes nothing for a model whose manual does
 * not leave that question open.
 */
bool orb_readings_choose(OrbReadings *readings, const char *model_name, const char *choice,
                         GError **error);
