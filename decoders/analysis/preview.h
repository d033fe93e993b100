/* The start of the traffic, kept so that it can be decoded again once more is known. */
#pragma once

#include "decoders/analysis/pass.h"

typedef struct OrbPreview OrbPreview;

OrbPreview *orb_preview_new(void);
void orb_preview_free(OrbPreview *preview);

/* Each copies what it is given. An event holds one byte at most. */
void orb_preview_add_event(OrbPreview *preview, const OrbWireEvent *event);
void orb_preview_add_note(OrbPreview *preview, const OrbTrafficNote *note);
void orb_preview_add_flush(OrbPreview *preview);

size_t orb_preview_length(const OrbPreview *preview);

/* Drops all but the first few notes. */
void orb_preview_keep_notes(OrbPreview *preview);

/* Gives the entries from `first` up to `end` to the pass. */
void orb_preview_replay(const OrbPreview *preview, size_t first, size_t end, OrbPass *pass);
