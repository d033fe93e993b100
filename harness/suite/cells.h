/* A screen in which some cells may be open: expected as anything, or not seen. */
#pragma once

#include "decoders/display/screen.h"

#include <jansson.h>

enum {
    ORB_CELL_OPEN = -1,
};

typedef struct {
    size_t columns;
    size_t rows;
    int16_t codes[ORB_MAX_ROWS][ORB_MAX_COLUMNS];
} OrbCells;

/* From a vector's `screen`. The error names the row, but not the file. */
bool orb_cells_from_text(const json_t *rows, const OrbModel *model, OrbCells *cells,
                         GError **error);

/* From a state's `screen`. False unless it has the model's size. */
bool orb_cells_from_hex(const json_t *rows, const OrbModel *model, OrbCells *cells);

/* New arrays in those two forms. */
json_t *orb_cells_to_text(const OrbCells *cells);
json_t *orb_cells_to_hex(const OrbCells *cells);
