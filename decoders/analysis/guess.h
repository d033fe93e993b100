/* Finds the model: decodes the traffic as each would, and takes the one that fits best. */
#pragma once

#include "decoders/analysis/preview.h"

typedef struct OrbGuess OrbGuess;

/*
 * `known` gives the bus and the address. Only the options' model and `follow_baud` are used; a baud
 * command is followed as the model that leads at that moment reads it.
 */
OrbGuess *orb_guess_new(const OrbAnalyzerOptions *options, const OrbDetection *known);
void orb_guess_free(OrbGuess *guess);

/* Reads what was added to the preview since the last call. */
void orb_guess_catch_up(OrbGuess *guess, const OrbPreview *preview);

/* The traffic is over, so what is unfinished counts against a model. */
void orb_guess_end(OrbGuess *guess);

/* Whether the model was given, or the display has named it. */
bool orb_guess_is_certain(const OrbGuess *guess);

/* Sets the model, its basis and its rivals. */
void orb_guess_conclude(const OrbGuess *guess, OrbDetection *detection);
