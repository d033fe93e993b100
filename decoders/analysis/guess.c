#include "decoders/analysis/guess.h"

#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"

/*
 * What counts against a model. A wrong size ruins the whole screen, so it weighs most. A foreign
 * command with no arguments does no harm, so hosts get away with it and it weighs least.
 */
enum {
    COST_GEOMETRY = 6,
    MOST_GEOMETRY_COUNTED = 4,
    COST_FOREIGN_WITH_ARGUMENTS = 7,
    COST_FOREIGN = 2,
    COST_FAULT = 4,
    COST_ODDITY = 2,
    COST_REPEAT = 1,
    MOST_OVERFLOWS_COUNTED = 3,
};

typedef struct {
    OrbGuess *guess;
    OrbDetection detection;
    OrbPass *pass;
    bool identified;
    unsigned overflows;
    uint8_t column; /* where the next text starts */
} Trial;

struct OrbGuess {
    OrbAnalyzerOptions options;
    GPtrArray *trials;
    size_t position;
    /* Of the trials that took the latest bytes for a baud command, the best, and its rate. */
    const Trial *best_follower;
    double baud;
};

static bool is_placed_on_screen(OrbAction action)
{
    return action == ORB_ACTION_SET_CURSOR || action == ORB_ACTION_PLACE_HORIZONTAL_BAR ||
           action == ORB_ACTION_PLACE_VERTICAL_BAR;
}

static unsigned cost_of_finding(const OrbModel *model, const OrbDiagnostic *finding, uint8_t key)
{
    const unsigned repeat = finding->count > 1 ? COST_REPEAT : 0;
    const OrbCommand *own = orb_model_command(model, key);
    const OrbCommand *any = orb_opcode_anywhere(key, NULL);
    switch (finding->code) {
    case ORB_CODE_OTHER_MODEL_COMMAND:
        return repeat + (any && any->argument_bytes ? COST_FOREIGN_WITH_ARGUMENTS : COST_FOREIGN);
    case ORB_CODE_ARGUMENT_RANGE:
        return own && is_placed_on_screen(own->action)
                   ? COST_GEOMETRY * (unsigned)MIN(finding->count, MOST_GEOMETRY_COUNTED)
                   : COST_FAULT + repeat;
    case ORB_CODE_UNKNOWN_COMMAND:
    case ORB_CODE_SWALLOWED_PREFIX:
    case ORB_CODE_BAUD_MISMATCH:
        return COST_FAULT;
    case ORB_CODE_MISSING_REPLY:
        /* A silent unit says nothing of its model, but a reply of the wrong length does. */
        return key == ORB_MISSING_SHORT ? COST_FAULT : 0;
    case ORB_CODE_TRUNCATED_COMMAND:
    case ORB_CODE_UNEXPECTED_REPLY:
    case ORB_CODE_WRONG_INTERFACE:
        return COST_ODDITY;
    default:
        return 0;
    }
}

static unsigned cost_of(const Trial *trial)
{
    const OrbPass *pass = trial->pass;
    const OrbDetection *detection = &trial->detection;
    unsigned cost = MIN(trial->overflows, MOST_OVERFLOWS_COUNTED);
    if (detection->address_basis != ORB_BASIS_NONE &&
        detection->address7 != pass->model->default_address7) {
        cost += COST_ODDITY;
    }
    for (size_t i = 0; i < orb_ledger_count(pass->ledger); i++) {
        uint8_t key;
        const OrbDiagnostic *finding = orb_ledger_get(pass->ledger, i, &key);
        cost += finding ? cost_of_finding(pass->model, finding, key) : 0;
    }
    return cost;
}

/* With nothing against either, a host that stays within two rows of 16 has no more than that. */
static bool is_better(const Trial *trial, const Trial *than)
{
    if (trial->identified != than->identified) {
        return trial->identified;
    }
    const unsigned cost = cost_of(trial);
    const unsigned other_cost = cost_of(than);
    const OrbModel *model = trial->detection.model;
    const OrbModel *other = than->detection.model;
    if (cost != other_cost) {
        return cost < other_cost;
    }
    return model->columns * model->rows < other->columns * other->rows;
}

static const Trial *leader(const OrbGuess *guess)
{
    const Trial *best = guess->trials->pdata[0];
    for (size_t i = 1; i < guess->trials->len; i++) {
        best = is_better(guess->trials->pdata[i], best) ? guess->trials->pdata[i] : best;
    }
    return best;
}

static bool runs_off_row(const Trial *trial, const OrbRecord *text)
{
    const size_t columns = trial->detection.model->columns;
    size_t end = trial->column - 1U;
    for (size_t i = 0; i < text->length && !orb_byte_is_text_control(text->bytes[i]); i++) {
        end++;
    }
    return end > columns && (end % columns || end > columns * trial->detection.model->rows);
}

static bool observe(void *context, const OrbRecord *record, G_GNUC_UNUSED GError **error)
{
    Trial *trial = context;
    if (record->kind == ORB_RECORD_REPLY && record->command &&
        record->command->action == ORB_ACTION_READ_TYPE) {
        trial->identified |= orb_model_find_by_type(record->bytes[0]) == trial->detection.model;
    }
    if (record->kind == ORB_RECORD_TEXT) {
        trial->overflows += runs_off_row(trial, record);
    }
    if (record->kind == ORB_RECORD_TEXT || record->kind == ORB_RECORD_COMMAND) {
        trial->column = record->display->screen.cursor_column;
    }
    return true;
}

static void follow_baud(void *context, double baud)
{
    Trial *trial = context;
    OrbGuess *guess = trial->guess;
    if (!guess->best_follower || is_better(trial, guess->best_follower)) {
        guess->best_follower = trial;
        guess->baud = baud;
    }
}

static void free_trial(gpointer data)
{
    Trial *trial = data;
    orb_pass_free(trial->pass);
    g_free(trial);
}

OrbGuess *orb_guess_new(const OrbAnalyzerOptions *options, const OrbDetection *known)
{
    OrbGuess *guess = g_new0(OrbGuess, 1);
    guess->options = *options;
    guess->trials = g_ptr_array_new_with_free_func(free_trial);
    const unsigned interface =
        known->traffic.bus == ORB_BUS_I2C ? ORB_INTERFACE_I2C : ORB_INTERFACE_SERIAL;
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        if (options->model ? *model != options->model : !((*model)->interfaces & interface)) {
            continue;
        }
        Trial *trial = g_new0(Trial, 1);
        *trial = (Trial){.guess = guess, .detection = *known, .column = 1};
        trial->detection.model = *model;
        /* Live, so that no record is held back. */
        const OrbAnalyzerOptions plain = {
            .live = true, .follow_baud = follow_baud, .follow_context = trial};
        trial->pass = orb_pass_new(&plain, &trial->detection, &(OrbRecordSink){trial, observe});
        g_ptr_array_add(guess->trials, trial);
    }
    return guess;
}

void orb_guess_free(OrbGuess *guess)
{
    if (guess) {
        g_ptr_array_unref(guess->trials);
        g_free(guess);
    }
}

void orb_guess_catch_up(OrbGuess *guess, const OrbPreview *preview)
{
    const size_t end = orb_preview_length(preview);
    guess->best_follower = NULL;
    for (size_t i = 0; i < guess->trials->len; i++) {
        const Trial *trial = guess->trials->pdata[i];
        orb_preview_replay(preview, guess->position, end, trial->pass);
    }
    guess->position = end;
    if (guess->best_follower && guess->options.follow_baud) {
        guess->options.follow_baud(guess->options.follow_context, guess->baud);
    }
}

void orb_guess_end(OrbGuess *guess)
{
    for (size_t i = 0; i < guess->trials->len; i++) {
        const Trial *trial = guess->trials->pdata[i];
        orb_pass_end(trial->pass, false);
    }
}

bool orb_guess_is_certain(const OrbGuess *guess)
{
    bool identified = false;
    for (size_t i = 0; i < guess->trials->len; i++) {
        identified |= ((const Trial *)guess->trials->pdata[i])->identified;
    }
    return identified || guess->options.model;
}

void orb_guess_conclude(const OrbGuess *guess, OrbDetection *detection)
{
    const Trial *best = leader(guess);
    detection->model = best->detection.model;
    detection->model_basis = guess->options.model ? ORB_BASIS_GIVEN
                             : best->identified   ? ORB_BASIS_MEASURED
                                                  : ORB_BASIS_GUESS;
    size_t rivals = 0;
    for (size_t i = 0; !best->identified && i < guess->trials->len; i++) {
        const Trial *trial = guess->trials->pdata[i];
        if (trial != best && rivals < ORB_MAX_RIVAL_MODELS && cost_of(trial) == cost_of(best)) {
            detection->rivals[rivals++] = trial->detection.model;
        }
    }
    detection->rivals[rivals] = NULL;
}
