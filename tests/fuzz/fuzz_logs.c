/* Exports and logs. Each reader gets every input, since --input-format skips the probes. */
#include "tests/fuzz/capture_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (const OrbFormat *const *format = orb_formats(); *format; format++) {
        if ((*format)->kind != ORB_FORMAT_WAVEFORM) {
            check_once((*format)->name, data, size, 0);
        }
    }
    check_capture(NULL, data, size);
    return 0;
}
