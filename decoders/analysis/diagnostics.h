/* What can be wrong with a capture: the table of codes, and one finding. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    ORB_SEVERITY_ERROR,   /* the display cannot have done what the host meant */
    ORB_SEVERITY_WARNING, /* probably a fault, but the capture does not prove it */
    ORB_SEVERITY_NOTE,
    ORB_SEVERITY_COUNT,
} OrbSeverity;

typedef enum {
    ORB_CODE_UNKNOWN_COMMAND,
    ORB_CODE_OTHER_MODEL_COMMAND,
    ORB_CODE_ARGUMENT_RANGE,
    ORB_CODE_SWALLOWED_PREFIX,
    ORB_CODE_TRUNCATED_COMMAND,
    ORB_CODE_MANGLED_PREFIX,
    ORB_CODE_DIALECT,
    ORB_CODE_WRONG_INTERFACE,
    ORB_CODE_LOCKED,
    ORB_CODE_GLYPHS_NOT_LOADED,
    ORB_CODE_LAST_CELL_SCROLL,
    ORB_CODE_TEXT_LOST,
    ORB_CODE_TEXT_ENCODING,
    ORB_CODE_ROM_CHARACTER,
    ORB_CODE_DIMMEST_BRIGHTNESS,
    ORB_CODE_MISSING_REPLY,
    ORB_CODE_LATE_REPLY,
    ORB_CODE_LONG_REPLY,
    ORB_CODE_UNEXPECTED_REPLY,
    ORB_CODE_ONE_WIRE,
    ORB_CODE_MODEL_MISMATCH,
    ORB_CODE_NVM_WRITE,
    ORB_CODE_NVM_WEAR,
    ORB_CODE_STORE_TIMING,
    ORB_CODE_BUFFER_OVERRUN,
    ORB_CODE_LINE_ERROR,
    ORB_CODE_BAUD_MISMATCH,
    ORB_CODE_I2C_ADDRESS,
    ORB_CODE_I2C_REPLY_ROUTE,
    ORB_CODE_I2C_TIMING,
    ORB_CODE_I2C_REGISTER_BYTE,
    ORB_CODE_MANUAL_FINDING,
    ORB_CODE_PARTIAL_START,
    ORB_CODE_CAPTURE_GAP,
    ORB_CODE_NO_TRAFFIC,
    ORB_CODE_CAPTURE_NOTE,
    ORB_CODE_COUNT,
} OrbCode;

typedef struct {
    const char *name;
    OrbSeverity severity; /* the worst that it can be */
    const char *summary;
} OrbCodeInfo;

const OrbCodeInfo *orb_code_info(OrbCode code);

/* The error suggests the nearest name. */
bool orb_code_find(const char *name, OrbCode *code, GError **error);

const char *orb_severity_name(OrbSeverity severity);

/* Where something happened in a capture. */
typedef struct {
    uint64_t offset; /* how many bytes the host had sent to the display before it */
    bool timed;
    double t; /* seconds */
    double end_t;
} OrbPlace;

typedef struct {
    const char *model;
    const char *section;
} OrbCite;

enum {
    ORB_DIAGNOSTIC_MAX_CITES = 4,
};

/* One fault, however often it happened. The message describes the first time. */
typedef struct {
    OrbCode code;
    OrbSeverity severity;
    char *message;
    char *remedy; /* or NULL */
    OrbCite cites[ORB_DIAGNOSTIC_MAX_CITES];
    size_t cite_count;
    const char *finding_id; /* of an inconsistency in the manuals, or NULL */
    uint64_t count;
    OrbPlace first;
    OrbPlace last;
} OrbDiagnostic;
