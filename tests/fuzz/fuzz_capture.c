/* Any bytes, through every probe and the reader that is chosen. */
#include "tests/fuzz/capture_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_capture(NULL, data, size);
    return 0;
}
