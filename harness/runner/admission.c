#include "harness/runner/admission.h"

#include "harness/runner/bench.h"
#include "harness/runner/hazard.h"
#include "harness/runner/restore_plan.h"
#include "harness/suite/framing.h"

#include <string.h>

enum {
    MOST_NVM_WRITES = 10000, /* a tenth of the memory's life; only a soak gets there */
};

bool orb_admission_is_preliminary(const OrbSession *session, const OrbVector *vector)
{
    if (!vector->is_probe || !orb_probe_is_plain(vector)) {
        return false;
    }
    const uint8_t opcode = orb_probe_opcode(vector);
    return orb_model_command(session->model, opcode)->action == ORB_ACTION_SET_REMEMBER ||
           orb_routines_setup_sends(orb_session_routines(session), opcode);
}

bool orb_admission_resets(const OrbSession *session, const OrbFootprint *footprint)
{
    return orb_session_is_simulated(session) || footprint->needs_reset ||
           ((footprint->hazards & ORB_HAZARD_PERMANENT) && orb_bench_can(session, "factory_reset"));
}

static bool serial_is_free(const OrbSession *session)
{
    static const uint8_t blank[ORB_SERIAL_LENGTH] = {0xFF, 0xFF};
    const GByteArray *held = session->unit_data;
    return held && held->len == ORB_SERIAL_LENGTH &&
           (memcmp(held->data, blank, ORB_SERIAL_LENGTH) == 0 ||
            memcmp(held->data, session->options->serial, ORB_SERIAL_LENGTH) == 0);
}

static char *refuse_permanent(const OrbSession *session, const OrbFootprint *footprint)
{
    if (footprint->burns_unchosen) {
        return g_strdup(session->model_confirmed
                            ? "it could burn a serial number other than --serial-number"
                            : "the model is only assumed, and on another these bytes burn the "
                              "one-time serial number");
    }
    if (!orb_admission_resets(session, footprint) && !serial_is_free(session)) {
        return g_strdup("the unit's serial number is not blank");
    }
    return NULL;
}

static char *refuse_hazards(const OrbSession *session, const OrbFootprint *footprint)
{
    const OrbRunOptions *options = session->options;
    const bool permanent = footprint->hazards & ORB_HAZARD_PERMANENT;
    if ((footprint->hazards & ~options->allow) || (permanent && !options->has_serial)) {
        g_autofree char *classes = orb_hazards_format(footprint->hazards);
        return g_strdup_printf("needs --allow %s%s", classes,
                               permanent ? " and --serial-number" : "");
    }
    if (footprint->nvm_writes > 0 &&
        session->nvm_writes + footprint->nvm_writes > MOST_NVM_WRITES) {
        return g_strdup_printf("one run makes at most %d non-volatile writes", MOST_NVM_WRITES);
    }
    if (footprint->hazards && session->journal_kept) {
        return g_strdup("an earlier run's recovery note for this target is still open");
    }
    if (permanent) {
        char *refusal = refuse_permanent(session, footprint);
        if (refusal) {
            return refusal;
        }
    }
    if ((footprint->out_of_touch || footprint->breaks_link) &&
        !orb_bench_can(session, "factory_reset")) {
        return g_strdup("it could strand a real unit: needs a --fixture that offers factory_reset");
    }
    return orb_restore_plan_obstacle(session, footprint);
}

static const char *missing_ability(const OrbSession *session, const OrbStep *step)
{
    static const struct {
        const char *request;
        OrbStepKind kind;
        bool operator_can;
        const char *refusal;
    } needs[] = {
        {"key", ORB_STEP_PRESS, true, "needs key presses: use --operator or a --fixture"},
        {"key", ORB_STEP_KEY_DOWN, false, "needs timed key presses: use a --fixture"},
        {"key", ORB_STEP_KEY_UP, false, "needs timed key presses: use a --fixture"},
        {"power_cycle", ORB_STEP_POWER_CYCLE, true,
         "needs a power cycle: use --operator or a --fixture"},
        {"override", ORB_STEP_OVERRIDE, true,
         "needs the manual override: use --operator or a --fixture"},
        {"stall", ORB_STEP_STALL, false, "needs a --fixture that offers stall"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(needs); i++) {
        if (needs[i].kind == step->kind && !orb_bench_can(session, needs[i].request) &&
            !(needs[i].operator_can && session->options->operator_at_bench)) {
            return needs[i].refusal;
        }
    }
    return NULL;
}

static char *refuse_for_bench(const OrbSession *session, const OrbVector *vector,
                              const OrbFootprint *footprint)
{
    if (footprint->needs_reset && !orb_bench_can(session, "factory_reset")) {
        return g_strdup("needs factory state: use a --fixture that offers factory_reset");
    }
    if (vector->one_wire && !orb_bench_can(session, "one_wire")) {
        return g_strdup("needs known 1-Wire devices: use a --fixture that offers one_wire");
    }
    for (size_t i = 0; i < vector->step_count; i++) {
        const char *refusal = missing_ability(session, &vector->steps[i]);
        if (refusal) {
            return g_strdup(refusal);
        }
    }
    if (footprint->wait_ms > session->options->max_wait_ms &&
        !orb_bench_can(session, "advance_time")) {
        return g_strdup("waits too long: raise --max-wait, or use a --fixture that advances time");
    }
    return NULL;
}

static char *refuse_reliance(const OrbSession *session, uint8_t opcode)
{
    return g_strdup_printf("it relies on FE %02X, which failed %s", opcode,
                           session->failed_probe[opcode]);
}

static char *refuse_for_unit(const OrbSession *session, const OrbVector *vector,
                             const OrbFootprint *footprint)
{
    const OrbCommand *type_query = orb_model_action(session->model, ORB_ACTION_READ_TYPE);
    if (vector->is_probe &&
        (session->fence.count == 0 ||
         (!orb_probe_is_plain(vector) && session->fence.opcodes[0] != type_query->opcode))) {
        return g_strdup("a framing probe needs a unit that answers queries on this link");
    }
    for (size_t i = 0; i < footprint->uses->len; i++) {
        const uint8_t opcode = orb_footprint_use(footprint, i)->command->opcode;
        if (session->failed_probe[opcode]) {
            return refuse_reliance(session, opcode);
        }
        if (session->type_differs && opcode == type_query->opcode) {
            return g_strdup("the module type is not checked under --assume-model");
        }
    }
    /* With part of the set-up missing, the state that was seen would be wrong for that reason. */
    const bool needs_setup =
        !vector->is_probe && (orb_bench_is_watched(session) || session->fixture);
    const OrbRoutines *routines = orb_session_routines(session);
    for (size_t i = 0; i < routines->setup_count && needs_setup; i++) {
        const uint8_t opcode = routines->setup[i].bytes->data[1];
        if (session->failed_probe[opcode]) {
            return refuse_reliance(session, opcode);
        }
    }
    return NULL;
}

char *orb_admission_refusal(const OrbSession *session, const OrbVector *vector,
                            const OrbFootprint *footprint)
{
    if (!(vector->interfaces & session->interface)) {
        return g_strdup(session->interface == ORB_INTERFACE_I2C
                            ? "needs a serial --target"
                            : "needs an I2C --target, such as sim:i2c");
    }
    /* Turning Remember off comes before all else, even where the manual says that it is stored. */
    const bool exempt = orb_session_is_simulated(session) ||
                        (!session->setup_probed && orb_admission_is_preliminary(session, vector));
    char *refusal = footprint->needs_reset ? refuse_for_bench(session, vector, footprint) : NULL;
    if (!refusal && !exempt) {
        refusal = refuse_hazards(session, footprint);
    }
    if (!refusal) {
        refusal = refuse_for_bench(session, vector, footprint);
    }
    return refusal ? refusal : refuse_for_unit(session, vector, footprint);
}
