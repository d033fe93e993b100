#include "harness/random/differential.h"

#include "harness/random/draw.h"
#include "harness/random/sequence.h"
#include "harness/runner/case.h"
#include "harness/runner/entry.h"
#include "harness/runner/unit.h"

enum {
    FEWEST_OPERATIONS = 4,
    MOST_OPERATIONS = 24,
    MOST_SHRINK_RUNS = 500,
};

typedef struct {
    OrbSession *session;
    OrbOracle *oracle;
    const char *id;
    GPtrArray *operations; /* the smallest sequence known to give `result` */
    json_t *result;
    unsigned runs;
    GError *error;
} Trial;

static gpointer share_bytes(gconstpointer bytes, G_GNUC_UNUSED gpointer unused)
{
    return g_bytes_ref((GBytes *)bytes);
}

static GPtrArray *draw_sequence(const OrbSession *session, OrbOracle *oracle,
                                const GPtrArray *repertoire, GRand *random)
{
    GPtrArray *operations = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    for (int left = g_rand_int_range(random, FEWEST_OPERATIONS, MOST_OPERATIONS + 1); left > 0;
         left--) {
        g_ptr_array_add(operations, orb_draw_operation(session->model, repertoire, random));
        json_auto_t *expectation = orb_oracle_expect(oracle, operations);
        if (!expectation) {
            g_ptr_array_remove_index(operations, operations->len - 1);
        }
    }
    return operations;
}

/* NULL if the manuals leave the outcome open. */
static json_t *run_sequence(Trial *trial, const GPtrArray *operations)
{
    g_autoptr(OrbVector) vector =
        orb_sequence_to_vector(trial->oracle, trial->session->model, trial->id, operations);
    if (!vector) {
        return NULL;
    }
    trial->runs++;
    json_t *result = orb_case_run(trial->session, vector, &trial->error);
    if (orb_entry_is(result, ORB_VERDICT_FAIL)) {
        json_object_set(result, "vector", vector->source);
    }
    return result;
}

/* Keeps the change if the sequence still fails. A `replacement` takes the place of what goes. */
static bool try_without(Trial *trial, guint first, guint count, GBytes *replacement)
{
    const OrbSession *session = trial->session;
    if (trial->error || session->stop_reason || trial->runs > MOST_SHRINK_RUNS ||
        orb_session_interrupted(session)) {
        return false;
    }
    g_autoptr(GPtrArray) smaller = g_ptr_array_copy(trial->operations, share_bytes, NULL);
    g_ptr_array_remove_range(smaller, first, count);
    if (replacement) {
        g_ptr_array_insert(smaller, (gint)first, g_bytes_ref(replacement));
    }
    json_auto_t *result = run_sequence(trial, smaller);
    if (!result || !orb_entry_is(result, ORB_VERDICT_FAIL)) {
        return false;
    }
    g_ptr_array_unref(trial->operations);
    json_decref(trial->result);
    trial->operations = g_steal_pointer(&smaller);
    trial->result = json_incref(result);
    return true;
}

static bool shorten_text(Trial *trial, guint index)
{
    GBytes *text = trial->operations->pdata[index];
    const gsize length = g_bytes_get_size(text);
    for (gsize kept = 1; kept < length && !orb_operation_command(trial->session->model, text);
         kept++) {
        g_autoptr(GBytes) shorter = g_bytes_new_from_bytes(text, 0, kept);
        if (try_without(trial, index, 1, shorter)) {
            return true;
        }
    }
    return false;
}

static void shrink(Trial *trial)
{
    for (bool shrunk = true; shrunk;) {
        shrunk = false;
        for (guint count = trial->operations->len; count > 0;
             count = count > 4 ? count / 2 : count - 1) {
            for (guint first = 0; first + count <= trial->operations->len;) {
                const bool dropped = try_without(trial, first, count, NULL);
                shrunk |= dropped;
                first += !dropped;
            }
        }
        for (guint i = 0; i < trial->operations->len; i++) {
            shrunk |= shorten_text(trial, i);
        }
    }
}

bool orb_differential_run(OrbSession *session, GError **error)
{
    const OrbRandomOptions *options = &session->options->random;
    g_autoptr(OrbOracle) oracle = orb_oracle_new(session->options->suite, session->model, error);
    if (!oracle) {
        return false;
    }
    g_autoptr(GPtrArray) repertoire = orb_draw_repertoire(session);
    g_autoptr(GRand) random = g_rand_new_with_seed(options->seed);
    for (unsigned i = 1;
         i <= options->sequences && !session->stop_reason && !orb_session_interrupted(session);
         i++) {
        g_autofree char *id = g_strdup_printf("random/%u-%u", options->seed, i);
        Trial trial = {session, oracle, id,  draw_sequence(session, oracle, repertoire, random),
                       NULL,    0,      NULL};
        trial.result = run_sequence(&trial, trial.operations);
        if (orb_entry_is(trial.result, ORB_VERDICT_FAIL)) {
            shrink(&trial);
            orb_session_stop(session, "sequence %u differed from the simulator", i);
        }
        orb_unit_record(session, trial.result);
        g_ptr_array_unref(trial.operations);
        if (trial.error) {
            g_propagate_error(error, trial.error);
            return false;
        }
    }
    return true;
}
