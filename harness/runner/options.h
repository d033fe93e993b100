/* What a run is asked to do. */
#pragma once

#include "harness/runner/operator.h"
#include "harness/suite/suite.h"

#include <stdatomic.h>

typedef struct {
    unsigned sequences; /* 0 runs the suite instead */
    uint32_t seed;
    const char *const *opcodes; /* the commands to draw from, or NULL for all */
} OrbRandomOptions;

/* Each list ends in NULL, or is NULL. */
typedef struct {
    const OrbSuite *suite;
    const char *const *only; /* globs of ids */
    const char *const *skip;
    unsigned rounds;
    bool fail_fast;
    OrbRandomOptions random;

    unsigned allow; /* OrbHazard bits */
    bool has_serial;
    uint8_t serial[ORB_SERIAL_LENGTH];
    const char *journal_folder;

    uint32_t baud;
    int address7; /* -1 for the model's default */
    bool find_baud;
    bool assume_model;
    bool write_only;
    unsigned timeout_ms;
    unsigned max_latency_ms; /* 0 for no limit but the time-out */
    uint64_t max_wait_ms;

    const char *fixture_command;
    unsigned fixture_timeout_ms;
    OrbOperator *operator_at_bench;
    bool wire_only; /* state is not looked at, though it could be */

    const char *const *readings; /* for the built-in simulator */
    const char *const *faults;

    const atomic_bool *stop; /* may be NULL */
    /* Called from a unit's thread with what the user must know before the unit is touched. */
    void (*announce)(const char *unit, const char *message);
} OrbRunOptions;

typedef struct {
    const char *label;
    const char *target;
    const OrbModel *model; /* NULL to identify it */
    /* Progress, which any thread may read. */
    atomic_uint done;
    atomic_uint failed;
    atomic_uint total;
    atomic_bool finished;
} OrbUnit;

/* The defaults, with the built-in simulator's serial number. */
OrbRunOptions orb_run_options_default(const OrbSuite *suite);

bool orb_run_options_select(const OrbRunOptions *options, const char *id);

bool orb_target_is_simulated(const char *target);

/* The interface that a target's name stands for. A malformed name is ORB_ERROR_INPUT. */
bool orb_target_interface(const char *target, OrbInterface *interface, GError **error);
