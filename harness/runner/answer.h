/* Compares what came over the wire with what a vector expects. */
#pragma once

#include "harness/suite/vector.h"

enum {
    ORB_PACKET_HEADER_LENGTH = 4,
    ORB_PACKET_MORE_FLAG = 0x80,
};

typedef struct {
    GByteArray *bytes;
    const uint8_t *fence; /* the answers that must follow the expected ones */
    size_t fence_length;
    bool padded;  /* read from I2C, where a unit with nothing to say gives 00 */
    bool endless; /* the unit was still sending when the runner gave up */
    bool late;    /* the last of it came after the time-out */
} OrbHeard;

/* Bytes that a comparison passes over. */
typedef struct {
    bool skippable[UINT8_MAX + 1];
    bool instead_of_zero[UINT8_MAX + 1]; /* a poll may give a key where none was expected */
} OrbNoise;

void orb_heard_clear(OrbHeard *heard);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbHeard, orb_heard_clear)

bool orb_heard_ends_with_fence(const OrbHeard *heard);

/* How many bytes came before the fence's answers. */
size_t orb_heard_body_length(const OrbHeard *heard);

/* `noise` may be NULL. */
bool orb_answer_matches(const OrbExpectation *expectation, const OrbHeard *heard,
                        const uint8_t *serial, const OrbNoise *noise);

/* Whether `bytes`, of which there are ORB_PACKET_HEADER_LENGTH, begin a 1-Wire packet. */
bool orb_packet_starts(const uint8_t *bytes);

void orb_noise_add_flow_control(OrbNoise *noise);

/* Marks the codes that the model's keys send as it leaves the factory, down and up. */
void orb_noise_add_keys(OrbNoise *noise, const OrbModel *model);

/* Marks every byte, if the model's keys can have been given other codes. */
void orb_noise_add_assigned_keys(OrbNoise *noise, const OrbModel *model);
