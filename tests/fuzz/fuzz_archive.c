/* Session files and .sal files. Their entries are parsed before a wrong CRC is found. */
#include "tests/fuzz/capture_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_once("sr", data, size, 0);
    check_once("sal", data, size, 0);
    return 0;
}
