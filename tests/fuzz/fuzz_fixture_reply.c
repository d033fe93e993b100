/* A line from a fixture is either a reply with a boolean "ok" or a failure of the bench. */
#include "decoders/support/error.h"
#include "harness/target/fixture_reply.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const ops[] = {"hello", "observe", "key"};
    for (size_t i = 0; i < G_N_ELEMENTS(ops); i++) {
        g_autoptr(GError) error = NULL;
        json_auto_t *reply = orb_fixture_reply_parse(ops[i], (const char *)data, size, &error);
        g_assert(reply ? json_is_boolean(json_object_get(reply, "ok")) && !error
                       : g_error_matches(error, ORB_ERROR, ORB_ERROR_BENCH));
    }
    return 0;
}
