#include "harness/cli/run_units.h"

#include "decoders/support/error.h"
#include "decoders/support/text.h"
#include "harness/cli/prompt.h"
#include "harness/runner/hazard.h"
#include "harness/runner/unit.h"

#include <stdlib.h>
#include <string.h>

OrbUnit *orb_unit_list_get(const OrbUnitList *list, size_t index)
{
    return &g_array_index(list->units, OrbUnit, index);
}

void orb_unit_list_clear(OrbUnitList *list)
{
    g_clear_pointer(&list->units, g_array_unref);
    g_clear_pointer(&list->labels, g_string_chunk_free);
}

static bool is_label_taken(const OrbUnitList *list, const char *label)
{
    for (size_t i = 0; i < list->units->len; i++) {
        if (strcmp(orb_unit_list_get(list, i)->label, label) == 0) {
            return true;
        }
    }
    return false;
}

static void add_unit(OrbUnitList *list, const char *wanted, const char *target,
                     const OrbModel *model)
{
    g_autofree char *label = g_strdup(wanted);
    for (unsigned number = 2; is_label_taken(list, label); number++) {
        g_free(label);
        label = g_strdup_printf("%s #%u", wanted, number);
    }
    g_array_set_size(list->units, list->units->len + 1);
    OrbUnit *unit = orb_unit_list_get(list, list->units->len - 1);
    unit->label = g_string_chunk_insert(list->labels, label);
    unit->target = target;
    unit->model = model;
}

/* Faults and readings are tried here, so that a mistake in one is bad usage, not a bench error. */
static bool check_simulator(const OrbRunOptions *options, const OrbModel *model,
                            OrbInterface interface, GError **error)
{
    const OrbSimulatorOptions wanted = {.model = model,
                                        .interface = interface,
                                        .readings = options->readings,
                                        .faults = options->faults};
    g_autoptr(OrbSimulator) simulator = orb_simulator_new(&wanted, error);
    return simulator != NULL;
}

static bool selects_for(const OrbRunOptions *options, const OrbModel *model)
{
    g_autoptr(GPtrArray) selection = orb_unit_selection(options, model);
    return selection->len > 0 || options->random.sequences > 0;
}

static bool add_target(OrbUnitList *list, const OrbRunOptions *options, const char *target,
                       const char *label, const OrbModel *named, bool dry_run, GError **error)
{
    OrbInterface interface = ORB_INTERFACE_SERIAL;
    if (!orb_target_interface(target, &interface, error)) {
        return false;
    }
    const bool simulated = orb_target_is_simulated(target);
    if (named && !(named->interfaces & interface)) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s: a %s has no I2C interface", target,
                        named->name);
    }
    if (simulated ? options->fixture_command != NULL : options->faults || options->readings) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s: %s", target,
                        simulated ? "the built-in simulator takes no --fixture"
                                  : "--fault and --reading are for the built-in simulator");
    }
    if (named || !(simulated || dry_run)) {
        add_unit(list, label ? label : (simulated ? named->name : target), target, named);
        return !simulated || check_simulator(options, named, interface, error);
    }
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        if (!((*model)->interfaces & interface) || !selects_for(options, *model)) {
            continue;
        }
        g_autofree char *own = label ? g_strconcat(label, " ", (*model)->name, NULL) : NULL;
        if (!add_target(list, options, target, own, *model, dry_run, error)) {
            return false;
        }
    }
    return true;
}

static bool is_same_port(const char *left, const char *right)
{
    if (orb_target_is_simulated(left) || g_str_has_prefix(left, "exec:")) {
        return false;
    }
    char *first = realpath(left, NULL);
    char *second = realpath(right, NULL);
    const bool same = g_strcmp0(first ? first : left, second ? second : right) == 0;
    free(first);
    free(second);
    return same;
}

static bool check_targets(const char *const *targets, const OrbRunFlags *flags,
                          const OrbRunOptions *options, GError **error)
{
    const size_t count = g_strv_length((char **)targets);
    if (flags->labels && g_strv_length(flags->labels) != count) {
        return orb_fail(error, ORB_ERROR_INPUT, "give one --unit for each --target: %u for %zu",
                        g_strv_length(flags->labels), count);
    }
    if ((options->allow & ORB_HAZARD_PERMANENT) && options->has_serial && count > 1) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "--allow permanent would give every unit the same serial number; run them "
                        "one at a time");
    }
    if ((options->allow & ORB_HAZARD_PERMANENT) && !options->has_serial) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "--allow permanent burns a serial number for ever, so it also needs the "
                        "value: --serial-number HHHH");
    }
    for (size_t i = 0; targets[i]; i++) {
        for (size_t j = 0; j < i; j++) {
            if (is_same_port(targets[i], targets[j])) {
                return orb_fail(error, ORB_ERROR_INPUT, "%s and %s are the same target", targets[j],
                                targets[i]);
            }
        }
    }
    return true;
}

static bool selects_any(const OrbUnitList *list, const OrbRunOptions *options)
{
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        for (size_t i = 0; i < list->units->len && selects_for(options, *model); i++) {
            const OrbModel *named = orb_unit_list_get(list, i)->model;
            if (!named || named == *model) {
                return true;
            }
        }
    }
    return false;
}

static char *scan_label(const OrbUnitList *list, const char *target, GError **error)
{
    g_autofree char *name = orb_text_printable(target);
    for (;;) {
        fprintf(stderr, "Label of the unit on %s: ", name);
        g_autofree char *label = orb_prompt_read_line(NULL);
        if (!label) {
            orb_fail(error, ORB_ERROR_INPUT, "--scan: no label for %s", target);
            return NULL;
        }
        if (*label && !is_label_taken(list, label)) {
            return g_steal_pointer(&label);
        }
        fputs(*label ? "That label was already scanned.\n" : "", stderr);
    }
}

bool orb_unit_list_init(OrbUnitList *list, const OrbRunFlags *flags, const OrbRunOptions *options,
                        GError **error)
{
    static const char *const simulator[] = {"sim", NULL};
    const char *const *targets = flags->targets ? (const char *const *)flags->targets : simulator;
    *list = (OrbUnitList){g_array_new(FALSE, TRUE, sizeof(OrbUnit)), g_string_chunk_new(256)};
    const OrbModel *named = flags->model ? orb_model_find(flags->model, error) : NULL;
    if ((flags->model && !named) || !check_targets(targets, flags, options, error)) {
        return false;
    }
    for (size_t i = 0; targets[i]; i++) {
        g_autofree char *scanned = flags->scan ? scan_label(list, targets[i], error) : NULL;
        const char *label = flags->labels ? flags->labels[i] : scanned;
        if ((flags->scan && !scanned) ||
            !add_target(list, options, targets[i], label, named, flags->dry_run, error)) {
            return false;
        }
    }
    return selects_any(list, options) ||
           orb_fail(error, ORB_ERROR_INPUT,
                    "--only and --skip leave no vector; 'orbcheck list vectors' shows the ids");
}
