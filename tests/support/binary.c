#include "tests/support/binary.h"

#include <criterion/criterion.h>
#include <string.h>
#include <zip.h>

static void append_integer(GString *bytes, uint64_t value, int size)
{
    for (int i = 0; i < size; i++) {
        g_string_append_c(bytes, (char)(value >> 8 * i));
    }
}

void binary_pack(GString *bytes, const char *layout, ...)
{
    static const char integers[] = "bhiq";
    va_list arguments;
    va_start(arguments, layout);
    for (; *layout; layout++) {
        union {
            float single;
            double twice;
            uint32_t bits32;
            uint64_t bits64;
        } real = {0};
        if (*layout == 's') {
            g_string_append(bytes, va_arg(arguments, const char *));
        } else if (*layout == 'f') {
            real.single = (float)va_arg(arguments, double);
            append_integer(bytes, real.bits32, 4);
        } else if (*layout == 'd') {
            real.twice = va_arg(arguments, double);
            append_integer(bytes, real.bits64, 8);
        } else {
            append_integer(bytes, (uint64_t)va_arg(arguments, int),
                           1 << (strchr(integers, *layout) - integers));
        }
    }
    va_end(arguments);
}

GString *binary_zip(const BinaryEntry *entries, bool deflate)
{
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_source_keep(memory);
    zip_t *zip = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    for (; entries->name; entries++) {
        const size_t length = entries->length ? entries->length : strlen(entries->data);
        const zip_int64_t index =
            zip_file_add(zip, entries->name, zip_source_buffer(zip, entries->data, length, 0), 0);
        zip_set_file_compression(zip, (zip_uint64_t)index, deflate ? ZIP_CM_DEFLATE : ZIP_CM_STORE,
                                 0);
    }
    cr_assert_eq(zip_close(zip), 0);

    GString *bytes = g_string_new(NULL);
    char buffer[4096];
    zip_source_open(memory);
    for (zip_int64_t count; (count = zip_source_read(memory, buffer, sizeof buffer)) > 0;) {
        g_string_append_len(bytes, buffer, (gssize)count);
    }
    zip_source_close(memory);
    zip_source_free(memory);
    return bytes;
}
