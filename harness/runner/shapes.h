/* Bars and digits, judged by their lit dots, since the manuals do not fix which glyphs draw them.
 */
#pragma once

#include "harness/suite/cells.h"

typedef enum {
    ORB_SIGHT_HELD,
    ORB_SIGHT_FAILED,
    ORB_SIGHT_UNSEEN,
} OrbSight;

/* `glyphs` is the state's, or NULL. On a failure, `seen` gets what was there instead. */
OrbSight orb_shapes_check_bar(const json_t *bar, const OrbCells *screen, const json_t *glyphs,
                              GString *seen);

/* With `alone`, every cell outside the boxes must be blank. */
OrbSight orb_shapes_check_digits(const json_t *digits, bool alone, const OrbCells *screen,
                                 const json_t *glyphs, GString *seen);
