/* VCD files. */
#include "tests/fuzz/capture_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_capture("vcd", data, size);
    return 0;
}
