/* All that the runner knows about one unit while testing it. One thread owns a session. */
#pragma once

#include "harness/runner/footprint.h"
#include "harness/runner/options.h"
#include "harness/simulator/simulator.h"
#include "harness/target/fixture.h"
#include "harness/target/target.h"

enum {
    ORB_OPCODE_COUNT = UINT8_MAX + 1,
    ORB_MAX_FENCE_QUERIES = 2,
    ORB_US_PER_MS = 1000,
};

/*
 * The queries that follow each expectation. Their answer shows that the unit is in step and has
 * nothing more to say, so a good unit never costs a time-out.
 */
typedef struct {
    uint8_t opcodes[ORB_MAX_FENCE_QUERIES];
    uint8_t answers[ORB_MAX_FENCE_QUERIES];
    size_t count;
} OrbFence;

/* What the unit may rightly have sent since the runner last listened. */
typedef struct {
    bool keys;
    bool polled_keys;
    bool flow_control;
} OrbLeeway;

/* For tracing a byte that came too late to be seen with the command that caused it. */
typedef struct {
    int64_t sent_us[ORB_OPCODE_COUNT]; /* when each command last went out; 0 if never */
    bool guilty[ORB_OPCODE_COUNT];
    bool heard;      /* the last vector met bytes that nothing explains */
    bool lingering;  /* exchanges are kept apart by pauses */
    bool reply_owed; /* a failed command may still answer */
    bool traced_in_vain;
} OrbStrays;

typedef struct {
    const OrbRunOptions *options;
    OrbUnit *unit;
    const OrbModel *model; /* NULL until it is identified */
    bool model_confirmed;
    bool type_differs; /* and --assume-model says to go on */
    OrbInterface interface;
    OrbLink home; /* how the unit was found, and must be left */

    OrbSimulator *simulator; /* NULL for any other target */
    OrbTarget *target;
    OrbFixture *fixture;
    json_t *offer; /* the fixture's reply to hello */

    OrbShadow shadow;
    OrbFence fence;
    OrbLeeway leeway;
    OrbStrays strays;
    GByteArray *unit_data; /* customer data or serial number as found; NULL if not read */
    const char *failed_probe[ORB_OPCODE_COUNT]; /* the id of a check that the command failed */
    bool setup_due[ORB_OPCODE_COUNT];
    bool setup_probed;
    bool remember_cleared; /* until then, any setting that is sent might be stored */
    bool journal_kept;     /* for another unit, or one that could not be put back */

    json_t *record;     /* the unit's entry of the result document */
    json_t *transcript; /* the one being written; borrowed */
    const char *role;
    unsigned round;    /* from 1 */
    char *stop_reason; /* set once nothing more may be run */
    uint64_t bytes_sent;
    unsigned nvm_writes;
    int64_t started_us;
    int64_t wire_time_us;
    int64_t line_free_us; /* when all that was written will have left */
    int64_t last_heard_us;
    GArray *latencies_us; /* int64_t */
} OrbSession;

/* Opens nothing yet. `unit->target` has passed orb_target_interface. */
OrbSession *orb_session_new(const OrbRunOptions *options, OrbUnit *unit);

void orb_session_free(OrbSession *session);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbSession, orb_session_free)

/* Opens the target and starts the fixture. */
bool orb_session_open(OrbSession *session, GError **error);

void orb_session_set_model(OrbSession *session, const OrbModel *model);

/* The model by which bytes are named and queries are chosen, also before the real one is known. */
const OrbModel *orb_session_dialect(const OrbSession *session);

const OrbRoutines *orb_session_routines(const OrbSession *session);

void orb_session_footprint(const OrbSession *session, const OrbVector *vector,
                           OrbFootprint *footprint);

bool orb_session_is_simulated(const OrbSession *session);
bool orb_session_interrupted(const OrbSession *session);

/* Adds a sentence to the unit's notes, once. The second also tells the user at once. */
void orb_session_note(OrbSession *session, const char *format, ...) G_GNUC_PRINTF(2, 3);
void orb_session_announce(OrbSession *session, const char *message);

/* The first reason stands. */
void orb_session_stop(OrbSession *session, const char *format, ...) G_GNUC_PRINTF(2, 3);
