/* What was detected and counted, in the words that every report for people uses. */
#pragma once

#include "decoders/analysis/record.h"
#include "reports/picture.h"

typedef struct {
    const char *label;
    char *value; /* may quote the file's own text */
} OrbFact;

/* Each gives a new array of OrbFact, which frees its values. */
GArray *orb_facts_of_detection(const OrbDetection *detection, const char *source);
GArray *orb_facts_of_summary(const OrbSummary *summary);

/* False if there was no traffic, or none for a display; the model then means nothing. */
bool orb_detection_has_display(const OrbDetection *detection);

/* The share of the time in which the host's line or the I2C bus was busy; negative if unknown. */
double orb_summary_load(const OrbSummary *summary);

/* Appends "17 times, first at offset 23 (0.012000 s)". */
void orb_words_place(GString *text, const OrbDiagnostic *diagnostic);

/* Appends "VK162-12 5.8, 11.2; MOS-AL-162A 4.3.3". */
void orb_words_cites(GString *text, const OrbDiagnostic *diagnostic);

/* Cells that are only a guess are drawn, and marked. */
OrbPicture orb_picture_of_display(const OrbDisplay *display);
