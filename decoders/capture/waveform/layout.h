/* How a table of samples is laid out, worked out from its first rows. */
#pragma once

#include "decoders/capture/format.h"
#include "decoders/capture/table.h"

typedef enum {
    ORB_COLUMN_OTHER, /* notes and the like, which are passed over */
    ORB_COLUMN_TIME,
    ORB_COLUMN_LOGIC,
    ORB_COLUMN_ANALOG,
    ORB_COLUMN_WORD, /* all channels as one number */
} OrbColumnKind;

typedef struct {
    OrbColumnKind kind;
    char *name;
    bool toggles;
    bool has_fractions;
    unsigned radix; /* of a word */
} OrbColumn;

enum {
    ORB_UNIT_SAMPLES = -1, /* the time column counts samples */
    ORB_UNIT_UNSTATED = -2,
};

typedef struct {
    GString *titles; /* the lines above the header */
    OrbRow header;   /* has no cells if the file has no header */
    OrbRow units;    /* the row under the header, if it holds units */
    uint64_t lines_before_data;
    char delimiter;
    OrbColumn *columns;
    size_t column_count;
    size_t rows_seen;

    int time_column; /* -1 if each row is a sample */
    bool time_is_named;
    int time_unit;     /* a time counts ten to the minus this seconds, or is an ORB_UNIT_ */
    int64_t time_step; /* the greatest common divisor of the times seen, if all are whole */
    int64_t last_time; /* likewise */

    /* For the format to fill in. */
    double sample_rate;
    double start_s;          /* the time of sample 0 */
    int64_t time_per_sample; /* if above 0, dividing a time by this gives the sample's number */
    bool is_analog;          /* even columns that have shown only 0 and 1 are voltages */
} OrbLayout;

/* False if `head` holds no table of samples. Start from zeros, and clear `layout` in any case. */
bool orb_layout_survey(const OrbHead *head, OrbLayout *layout);
void orb_layout_clear(OrbLayout *layout);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbLayout, orb_layout_clear)

size_t orb_layout_count(const OrbLayout *layout, OrbColumnKind kind);

/* Group 1 of a pattern in any letter case in the titles, or NULL. The caller frees it. */
char *orb_layout_find_title(const OrbLayout *layout, const char *pattern);

/* The sample rate that a title gives, or 0. */
double orb_layout_stated_rate(const OrbLayout *layout);

/* Whether the header or the units are an oscilloscope's. */
bool orb_layout_names_volts(const OrbLayout *layout);

/* Names the channels, in order, from a list with any delimiter. */
void orb_layout_name_channels(OrbLayout *layout, const char *list);

/* Splits a row of data, and joins a time that an unquoted decimal comma has cut in two. */
void orb_layout_split(const OrbLayout *layout, OrbRow *row, const char *line, size_t length);

/* The level that a cell such as 0, 1 or X stands for, or -1. */
int orb_cell_level(const OrbCell *cell);
