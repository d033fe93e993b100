/* Exports and logs. Each input also goes to a reader that no probe chose, as with --input-format.
 */
#include "tests/fuzz/capture_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GPtrArray) readers = g_ptr_array_new();
    for (const OrbFormat *const *format = orb_formats(); *format; format++) {
        if ((*format)->kind != ORB_FORMAT_WAVEFORM) {
            g_ptr_array_add(readers, (char *)(*format)->name);
        }
    }
    check_once(readers->pdata[size % readers->len], data, size, 1 + size % 23);
    check_once(NULL, data, size, 0);
    return 0;
}
