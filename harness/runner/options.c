#include "harness/runner/options.h"

#include "decoders/support/error.h"
#include "harness/compare/regression.h"
#include "harness/target/target.h"

#include <string.h>

OrbRunOptions orb_run_options_default(const OrbSuite *suite)
{
    return (OrbRunOptions){
        .suite = suite,
        .rounds = 1,
        .random.seed = 1,
        .serial = {0x12, 0x34},
        .baud = 19200,
        .address7 = -1,
        .timeout_ms = 500,
        .max_wait_ms = 2000,
        .fixture_timeout_ms = 10000,
    };
}

static bool matches_any(const char *const *globs, const char *id)
{
    for (; globs && *globs; globs++) {
        if (orb_id_matches(*globs, id)) {
            return true;
        }
    }
    return false;
}

bool orb_run_options_select(const OrbRunOptions *options, const char *id)
{
    return (!options->only || matches_any(options->only, id)) && !matches_any(options->skip, id);
}

bool orb_target_is_simulated(const char *target)
{
    return strcmp(target, "sim") == 0 || g_str_has_prefix(target, "sim:");
}

bool orb_target_interface(const char *target, OrbInterface *interface, GError **error)
{
    bool is_i2c = strcmp(target, "sim:i2c") == 0;
    if (!orb_target_is_simulated(target)) {
        const OrbTargetOps *ops = orb_target_describe(target, error);
        if (!ops) {
            return false;
        }
        is_i2c = ops->is_i2c;
    } else if (!is_i2c && strcmp(target, "sim") != 0) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s: the simulator is 'sim' or 'sim:i2c'", target);
    }
    *interface = is_i2c ? ORB_INTERFACE_I2C : ORB_INTERFACE_SERIAL;
    return true;
}
