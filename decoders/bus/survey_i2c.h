/* Looks for an I2C bus by decoding each pair of channels on trial. */
#pragma once

#include "decoders/bus/i2c.h"
#include "decoders/bus/scene.h"

typedef struct {
    uint32_t scl, sda; /* ORB_NO_CHANNEL unless plausible or given */
    bool plausible;
    bool convincing; /* more than a few bytes */
    OrbI2cFilter filter;
    OrbI2cTally tally;
} OrbI2cSurvey;

OrbI2cSurvey orb_survey_i2c(const OrbScene *scene);
