/* Saleae's binary export. */
#include "tests/fuzz/capture_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_capture("saleae-bin", data, size);
    return 0;
}
