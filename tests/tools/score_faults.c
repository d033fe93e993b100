/*
 * Plants each fault of one model in the simulator and runs the suite against it, with state visible
 * and by the wire alone. Prints a JSON line a fault, naming the first vector that caught it.
 */
#include "harness/runner/entry.h"
#include "harness/runner/unit.h"
#include "harness/simulator/faults.h"

static json_t *first_failure(const OrbRunOptions *options, const OrbModel *model,
                             const char *target)
{
    OrbUnit unit = {.label = model->name, .target = target, .model = model};
    json_auto_t *record = orb_unit_run(options, &unit);
    size_t index;
    json_t *result;
    json_array_foreach (json_object_get(record, "results"), index, result) {
        if (orb_entry_is(result, ORB_VERDICT_FAIL)) {
            return json_incref(json_object_get(result, "id"));
        }
    }
    return NULL;
}

static json_t *catcher(OrbRunOptions options, const OrbModel *model, const OrbFaultInfo *fault,
                       bool wire_only)
{
    const char *const faults[] = {fault->name, NULL};
    const unsigned interfaces = fault->interfaces & model->interfaces;
    options.faults = faults;
    options.fail_fast = true;
    options.wire_only = wire_only;
    json_t *id = interfaces & ORB_INTERFACE_SERIAL ? first_failure(&options, model, "sim") : NULL;
    return !id && (interfaces & ORB_INTERFACE_I2C) ? first_failure(&options, model, "sim:i2c") : id;
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    const OrbModel *model = orb_model_find(argc == 2 ? argv[1] : "", &error);
    g_autoptr(OrbSuite) suite = model ? orb_suite_load(NULL, &error) : NULL;
    if (!suite) {
        fprintf(stderr, "usage: score-faults MODEL: %s\n", error->message);
        return 2;
    }
    const OrbRunOptions options = orb_run_options_default(suite);
    g_autoptr(GPtrArray) faults = orb_faults_list(model);
    for (size_t i = 0; i < faults->len; i++) {
        const OrbFaultInfo *fault = faults->pdata[i];
        json_auto_t *line = json_pack("{s:s, s:s, s:o?, s:o?}", "fault", fault->name, "kind",
                                      fault->kind, "state", catcher(options, model, fault, false),
                                      "wire", catcher(options, model, fault, true));
        json_dumpf(line, stdout, 0);
        putchar('\n');
    }
    return 0;
}
