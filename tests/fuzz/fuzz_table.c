/* The text and table layers, and the numbers in their cells. */
#include "decoders/capture/number.h"
#include "decoders/capture/table.h"

static bool is_header(const OrbRow *row)
{
    return orb_row_find(row, "time") >= 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(OrbInput) input = orb_input_from_memory("fuzz", data, size, size % 19);
    g_autoptr(OrbLines) lines = orb_lines_new(input);
    g_autoptr(OrbTable) table = orb_table_open(lines, is_header, NULL);
    if (!table) {
        return 0;
    }
    orb_table_allow_multiline(table);
    for (const OrbRow *row; (row = orb_table_next(table));) {
        for (const OrbCell *cell = row->cells; cell < row->cells + row->count; cell++) {
            OrbTime time;
            double number;
            g_assert(cell->text[cell->length] == '\0');
            if (orb_time_parse(cell->text, cell->length, &time)) {
                g_assert(time.femtoseconds >= 0 && time.femtoseconds < ORB_FEMTOSECONDS_PER_SECOND);
            }
            orb_number_parse(cell->text, cell->length, &number);
            orb_rate_parse(cell->text, &number);
        }
    }
    return 0;
}
