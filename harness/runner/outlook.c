#include "harness/runner/outlook.h"

#include "harness/runner/admission.h"
#include "harness/runner/restore_plan.h"

typedef struct {
    OrbFate fates[ORB_OPCODE_COUNT];
    uint64_t nvm_writes;
    bool resets;
} Outlook;

static void add_vector(const OrbSession *session, const OrbVector *vector, Outlook *outlook)
{
    g_auto(OrbFootprint) footprint;
    orb_session_footprint(session, vector, &footprint);
    g_autofree char *refusal = orb_admission_refusal(session, vector, &footprint);
    if (refusal) {
        return;
    }
    outlook->nvm_writes += (uint64_t)footprint.nvm_writes * session->options->rounds;
    outlook->resets |= orb_admission_resets(session, &footprint);
    for (size_t i = 0; i < footprint.uses->len; i++) {
        const OrbUse *use = orb_footprint_use(&footprint, i);
        OrbFate *fate = &outlook->fates[use->bytes[1]];
        *fate = MAX(*fate, orb_restore_plan_fate(session, use));
    }
}

static void add_fate(const OrbModel *model, const Outlook *outlook, OrbFate fate, const char *lead,
                     GPtrArray *sentences)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (size_t i = 0; i < model->command_count; i++) {
        const OrbCommand *command = &model->commands[i];
        if (outlook->fates[command->opcode] == fate) {
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", command->name);
        }
    }
    if (names->len > 0) {
        g_ptr_array_add(sentences, g_strdup_printf("%s: %s.", lead, names->str));
    }
}

GPtrArray *orb_outlook_describe(const OrbSession *session, const GPtrArray *cases)
{
    Outlook outlook = {0};
    for (size_t i = 0; i < cases->len; i++) {
        add_vector(session, cases->pdata[i], &outlook);
    }
    GPtrArray *sentences = g_ptr_array_new_with_free_func(g_free);
    if (outlook.nvm_writes > 0) {
        g_ptr_array_add(sentences,
                        g_strdup_printf("Non-volatile writes planned: %" G_GUINT64_FORMAT
                                        ", and more to undo them. The memory lasts about "
                                        "100,000 writes.",
                                        outlook.nvm_writes));
    }
    if (outlook.resets) {
        g_ptr_array_add(sentences,
                        g_strdup("The fixture will reset the unit to factory state. Only "
                                 "its link and customer data are put back."));
    }
    add_fate(session->model, &outlook, ORB_FATE_RESTORED, "Saved and put back", sentences);
    add_fate(session->model, &outlook, ORB_FATE_DEFAULTED,
             "Cannot be read back, so left at the manual's default (outputs off)", sentences);
    add_fate(session->model, &outlook, ORB_FATE_LOST,
             "Cannot be restored, so left with test values", sentences);
    return sentences;
}
