/* CSV that a spreadsheet opens safely. */
#pragma once

#include <glib.h>

/*
 * Appends one cell, with no separator. It is quoted where needed and control characters become
 * \xNN. Text that a spreadsheet would take for a formula gets a leading apostrophe; a plain number
 * such as -0.5 does not. NULL is an empty cell.
 */
void orb_csv_cell(GString *line, const char *text);

/* Appends `count` cells, the commas between them and the end of the line. */
void orb_csv_row(GString *out, const char *const *cells, size_t count);
