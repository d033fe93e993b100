/* Stands in for libFuzzer: feeds each file named to the fuzz target once. */
#include <glib.h>
#include <stdint.h>
#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        g_autofree char *contents = NULL;
        gsize length;
        if (!g_file_get_contents(argv[i], &contents, &length, NULL)) {
            fprintf(stderr, "%s: cannot read\n", argv[i]);
            return 2;
        }
        LLVMFuzzerTestOneInput((const uint8_t *)contents, length);
    }
    return 0;
}
