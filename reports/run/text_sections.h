/* The parts of the terminal report. Each appends nothing if it has nothing to say. */
#pragma once

#include "reports/run/result.h"
#include "reports/style.h"

typedef struct {
    GString *out;
    const OrbStyle *style;
    bool verbose;
    const json_t *document;
    const json_t *units;
    const json_t *names; /* from orb_unit_names */
} OrbTextReport;

enum {
    ORB_TEXT_INDENT = 2,
    ORB_TEXT_HANG = 4,
};

const char *orb_text_unit_name(const OrbTextReport *report, size_t position);

/* Ends the text so far with one blank line, if there is any text. */
void orb_text_paragraph(const OrbTextReport *report);

/* An indented entry of a list, whose further lines hang. */
void orb_text_item(const OrbTextReport *report, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* A list of names, cut short unless the report is verbose. The caller frees it. */
char *orb_text_some(const OrbTextReport *report, const json_t *names);

/* text_results.c */
void orb_text_every_result(const OrbTextReport *report);
void orb_text_failures(const OrbTextReport *report);
void orb_text_unit_table(const OrbTextReport *report);

/* text_remarks.c */
void orb_text_stopped_units(const OrbTextReport *report);
void orb_text_suspects(const OrbTextReport *report);
void orb_text_baseline(const OrbTextReport *report);
void orb_text_unverified(const OrbTextReport *report);
void orb_text_reasons(const OrbTextReport *report, OrbVerdict verdict, const char *heading);
void orb_text_notes(const OrbTextReport *report);

/* text_manual.c */
void orb_text_readings(const OrbTextReport *report);
void orb_text_findings(const OrbTextReport *report);

OrbTone orb_text_verdict_tone(OrbVerdict verdict);
