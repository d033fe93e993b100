/* The built-in simulator as a target and as a fixture. Neither takes ownership of it. */
#pragma once

#include "harness/simulator/simulator.h"
#include "harness/target/fixture.h"
#include "harness/target/target.h"

/* Writing, waiting and reading until a time-out move the simulator's clock, never the real one. */
OrbTarget *orb_target_simulated(OrbSimulator *simulator);

OrbFixture *orb_fixture_simulated(OrbSimulator *simulator);
