/* Reads the built-in model.json files. Everyone else uses orb_models(). */
#pragma once

#include "decoders/protocol/model.h"

/*
 * The models in listing order, ending in NULL; they are never freed. The files are part of the
 * program and this runs at every start, so it is a test that checks them against their schema.
 */
OrbModel **orb_model_files_load(void);
