/* Writes to non-volatile memory: each kind is listed, and repeated ones are projected forward. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"

enum {
    WRITE_LIMIT = 100000, /* the same in every manual that gives one */
    /* Setting a unit up stores each thing once or twice. */
    WEARING_WRITES = 4,
};

static uint8_t slot_of(const OrbToken *token)
{
    const uint8_t *arguments = token->bytes + ORB_COMMAND_HEADER_BYTES;
    switch (token->command->action) {
    case ORB_ACTION_SAVE_GLYPH:
        return (uint8_t)((arguments[0] * ORB_GLYPH_COUNT + arguments[1]) % ORB_MEMORY_SLOTS);
    case ORB_ACTION_SAVE_STARTUP_GLYPH:
    case ORB_ACTION_SAVE_STARTUP_OUTPUT:
    case ORB_ACTION_OUTPUT_OFF:
    case ORB_ACTION_OUTPUT_ON:
        return arguments[0] % ORB_MEMORY_SLOTS;
    default:
        return 0;
    }
}

static void report_write(OrbPass *pass, const OrbToken *token, bool valid)
{
    const OrbCommand *command = token->command;
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_NVM_WRITE, command->opcode);
    if (!finding) {
        return;
    }
    const char *how = "";
    if (command->persistence == ORB_STORED_IF_REMEMBER) {
        how = ", because Remember is on";
    } else if (command->persistence == ORB_STORED_ONCE) {
        how = ", and can never be undone";
    }
    orb_diagnostic_say(finding, "%s %s non-volatile memory%s.", orb_command_label(command).text,
                       valid ? "writes" : "may, despite its bad argument, write", how);
    orb_diagnostic_advise(finding, "It outlasts a power cycle. If the host did not mean it, look "
                                   "for boot messages or noise on the line.");
    orb_diagnostic_cite(finding, pass->model, command->section);
}

static void advise_wear(const OrbModel *model, OrbDiagnostic *finding, const OrbCommand *command)
{
    if (command->persistence == ORB_STORED_IF_REMEMBER) {
        orb_diagnostic_advise(finding,
                              "Turn Remember off with FE 93 00 once the settings are saved.");
        return;
    }
    for (const OrbCommand *twin = model->commands; twin < model->commands + model->command_count;
         twin++) {
        if (twin != command && twin->action == command->action &&
            twin->persistence != ORB_STORED_ALWAYS) {
            orb_diagnostic_advise(finding,
                                  "Use %s, which does not store, and save only the "
                                  "final value.",
                                  orb_command_label(twin).text);
            return;
        }
    }
    orb_diagnostic_advise(finding, "Send it only when the stored value must change.");
}

static void word_wear(const OrbPass *pass, OrbDiagnostic *finding, uint8_t opcode)
{
    const OrbWear *wear = pass->wear[opcode];
    const OrbCommand *command = orb_model_command(pass->model, opcode);
    const uint64_t writes = wear->by_slot[wear->busiest_slot];
    const double span_s = wear->last.timed ? wear->last.t - wear->first.t : 0;
    g_autofree char *outlook = NULL;
    if (writes >= WRITE_LIMIT) {
        outlook = g_strdup("This capture alone goes past");
    } else if (span_s > 0) {
        const double each_s = span_s / (double)(writes - 1);
        outlook = g_strdup_printf("At this rate, one every %s, it takes %s to reach",
                                  orb_duration_label(each_s).text,
                                  orb_duration_label(each_s * WRITE_LIMIT).text);
    } else {
        outlook = g_strdup_printf("It takes %" G_GUINT64_FORMAT " captures like this to reach",
                                  (WRITE_LIMIT + writes - 1) / writes);
    }
    finding->severity = writes >= WRITE_LIMIT ? ORB_SEVERITY_ERROR : ORB_SEVERITY_WARNING;
    finding->count = pass->counts.stored[opcode];
    finding->first = wear->first;
    finding->last = wear->last;
    orb_diagnostic_say(finding,
                       "%s stores the same setting %" G_GUINT64_FORMAT " times. %s the 100,000 "
                       "writes that the memory lasts.",
                       orb_command_label(command).text, writes, outlook);
}

static void count_wear(OrbPass *pass, const OrbToken *token)
{
    const OrbCommand *command = token->command;
    OrbWear **wear = &pass->wear[command->opcode];
    if (!*wear) {
        *wear = g_new0(OrbWear, 1);
        (*wear)->first = pass->place;
    }
    (*wear)->last = pass->place;
    const uint8_t slot = slot_of(token);
    const uint64_t writes = ++(*wear)->by_slot[slot];
    if (writes > (*wear)->by_slot[(*wear)->busiest_slot]) {
        (*wear)->busiest_slot = slot;
    }
    OrbDiagnostic *finding =
        writes == WEARING_WRITES ? orb_pass_raise(pass, ORB_CODE_NVM_WEAR, command->opcode) : NULL;
    if (finding) {
        word_wear(pass, finding, command->opcode);
        advise_wear(pass->model, finding, command);
        orb_pass_cite(pass, finding, ORB_TOPIC_MEMORY_WEAR);
        orb_diagnostic_cite(finding, pass->model, command->section);
    }
}

void orb_check_stored(OrbPass *pass, const OrbToken *token, unsigned effects)
{
    const OrbCommand *command = token->command;
    if (pass->before_window) {
        return;
    }
    if (effects & ORB_EFFECT_STORED) {
        pass->counts.stored[command->opcode]++;
        report_write(pass, token, true);
        count_wear(pass, token);
        return;
    }
    /* The manuals warn that a unit acts on a bad rate, and may then need its override. */
    const bool sets_baud =
        command->action == ORB_ACTION_SET_BAUD || command->action == ORB_ACTION_SET_BAUD_DIVISOR;
    if (sets_baud && (effects & ORB_EFFECT_REFUSED) == ORB_EFFECT_INVALID) {
        pass->counts.stored[command->opcode]++;
        report_write(pass, token, false);
    }
}

void orb_check_wear_at_end(OrbPass *pass)
{
    for (size_t opcode = 0; opcode < ORB_OPCODE_COUNT; opcode++) {
        OrbDiagnostic *finding = orb_ledger_find(pass->ledger, ORB_CODE_NVM_WEAR, (uint8_t)opcode);
        if (finding) {
            word_wear(pass, finding, (uint8_t)opcode);
        }
    }
}
