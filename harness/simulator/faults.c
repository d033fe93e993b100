#include "harness/simulator/faults.h"

#include "decoders/support/error.h"
#include "decoders/support/text.h"
#include "harness/simulator/fault.h"

#include <string.h>

static void add_if_applies(GArray *faults, const OrbModel *model, OrbFault fault)
{
    const OrbFaultKind *kind = fault.kind;
    if ((!kind->tied || orb_model_action(model, kind->action)) &&
        (!kind->interface || model->interfaces & kind->interface) &&
        (!kind->applies || kind->applies(model, &fault))) {
        g_array_append_val(faults, fault);
    }
}

static void add_kind(GArray *faults, const OrbModel *model, const OrbFaultKind *kind)
{
    if (kind->scope == ORB_FAULT_ONCE) {
        add_if_applies(faults, model, (OrbFault){.kind = kind});
        return;
    }
    for (size_t i = 0; i < model->command_count; i++) {
        const OrbCommand *command = &model->commands[i];
        const size_t count = kind->scope == ORB_FAULT_PER_ARGUMENT ? command->argument_count : 1;
        for (size_t argument = 0; argument < count; argument++) {
            add_if_applies(faults, model, (OrbFault){kind, command, argument});
        }
    }
}

static GArray *find_all(const OrbModel *model)
{
    static const OrbFaultKind *const tables[] = {orb_command_faults, orb_screen_faults,
                                                 orb_firmware_faults};
    GArray *faults = g_array_new(FALSE, FALSE, sizeof(OrbFault));
    for (size_t table = 0; table < G_N_ELEMENTS(tables); table++) {
        for (const OrbFaultKind *kind = tables[table]; kind->name; kind++) {
            add_kind(faults, model, kind);
        }
    }
    return faults;
}

static char *name_of(const OrbFault *fault)
{
    GString *name = g_string_new(fault->kind->name);
    if (fault->command) {
        g_string_append_printf(name, ":%02X", fault->command->opcode);
        if (fault->kind->scope == ORB_FAULT_PER_ARGUMENT) {
            g_string_append_printf(name, ":%s", fault->command->arguments[fault->argument].name);
        }
    }
    return g_string_free(name, FALSE);
}

static char *describe(const OrbFault *fault)
{
    if (!fault->command) {
        return g_strdup(fault->kind->description);
    }
    const bool per_argument = fault->kind->scope == ORB_FAULT_PER_ARGUMENT;
    return g_strdup_printf("%s %s%s%s.", fault->command->name, fault->kind->description,
                           per_argument ? " " : "",
                           per_argument ? fault->command->arguments[fault->argument].name : "");
}

static void free_info(gpointer data)
{
    OrbFaultInfo *info = data;
    g_free(info->name);
    g_free(info->description);
    g_free(info);
}

GPtrArray *orb_faults_list(const OrbModel *model)
{
    g_autoptr(GArray) faults = find_all(model);
    GPtrArray *list = g_ptr_array_new_with_free_func(free_info);
    for (size_t i = 0; i < faults->len; i++) {
        const OrbFault *fault = &g_array_index(faults, OrbFault, i);
        const unsigned possible = fault->command ? fault->command->interfaces : model->interfaces;
        OrbFaultInfo *info = g_new(OrbFaultInfo, 1);
        *info = (OrbFaultInfo){name_of(fault), fault->kind->name, describe(fault), fault->command,
                               fault->kind->interface ? fault->kind->interface : possible};
        g_ptr_array_add(list, info);
    }
    return list;
}

bool orb_fault_plant(OrbSimulator *simulator, const OrbModel *model, const char *name,
                     GError **error)
{
    g_autoptr(GArray) faults = find_all(model);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < faults->len; i++) {
        const OrbFault *fault = &g_array_index(faults, OrbFault, i);
        g_ptr_array_add(names, name_of(fault));
        if (g_ascii_strcasecmp(names->pdata[i], name) != 0) {
            continue;
        }
        g_array_append_val(simulator->faults, *fault);
        if (fault->kind->plant) {
            fault->kind->plant(simulator, fault);
        }
        return true;
    }
    g_ptr_array_add(names, NULL);
    const char *meant = orb_text_suggest(name, (const char *const *)names->pdata);
    g_autofree char *hint =
        meant ? g_strdup_printf("did you mean %s?", meant)
              : g_strdup_printf("see 'orbcheck list faults --model %s'", model->name);
    return orb_fail(error, ORB_ERROR_INPUT, "the %s has no fault \"%s\"; %s", model->name, name,
                    hint);
}

static bool sees(const OrbFault *fault, const OrbToken *token)
{
    if (fault->command) {
        return token->command && token->command->opcode == fault->command->opcode;
    }
    if (fault->kind->tied) {
        return token->command && token->command->action == fault->kind->action;
    }
    return !fault->kind->on_text || token->kind == ORB_TOKEN_TEXT;
}

static void meddle(OrbFaultStep *step, bool afterwards)
{
    const GArray *faults = step->simulator->faults;
    for (size_t i = 0; i < faults->len; i++) {
        step->fault = &g_array_index(faults, OrbFault, i);
        void (*hook)(OrbFaultStep *) =
            afterwards ? step->fault->kind->after : step->fault->kind->before;
        if (hook && sees(step->fault, &step->token)) {
            hook(step);
        }
    }
}

void orb_faults_process(OrbSimulator *simulator, uint8_t byte)
{
    for (size_t i = 0; i < simulator->faults->len; i++) {
        const OrbFaultKind *kind = g_array_index(simulator->faults, OrbFault, i).kind;
        if (kind->on_byte) {
            kind->on_byte(simulator, byte);
        }
    }
    OrbToken token;
    orb_parser_next(&simulator->parser, &byte, 1, &token);
    if (token.kind == ORB_TOKEN_NONE) {
        return;
    }
    OrbFaultStep step = {.simulator = simulator,
                         .display = &simulator->display,
                         .token = token,
                         .earlier = simulator->display};
    step.token.bytes = memcpy(step.bytes, token.bytes, token.length);
    step.arguments = step.bytes + ORB_COMMAND_HEADER_BYTES;
    meddle(&step, false);
    step.effects = step.skip ? ORB_EFFECT_INVALID : orb_module_execute(simulator, &step.token);
    meddle(&step, true);
}
