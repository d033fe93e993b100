/* Tables of samples, in each dialect. */
#include "tests/fuzz/capture_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const names[] = {"saleae-csv", "sigrok-csv", "dsview-csv", "scope-csv"};
    check_capture(names[size % G_N_ELEMENTS(names)], data, size);
    return 0;
}
