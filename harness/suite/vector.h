/* One vector, as docs/vector-format.md describes it. */
#pragma once

#include "decoders/protocol/model.h"
#include "decoders/support/document.h"
#include "harness/suite/pattern.h"

typedef enum {
    ORB_STEP_NONE,
    ORB_STEP_SEND,
    ORB_STEP_PRESS,
    ORB_STEP_KEY_DOWN,
    ORB_STEP_KEY_UP,
    ORB_STEP_WAIT,
    ORB_STEP_POWER_CYCLE,
    ORB_STEP_OVERRIDE,
    ORB_STEP_HOST_BAUD,
    ORB_STEP_HOST_ADDRESS,
    ORB_STEP_STALL,
} OrbStepKind;

typedef enum {
    ORB_ANSWER_UNSTATED, /* on a serial line, the same as silence */
    ORB_ANSWER_SILENCE,
    ORB_ANSWER_REPLY,
    ORB_ANSWER_PACKETS,
    ORB_ANSWER_PACKETS_OR_NONE,
} OrbAnswerKind;

typedef struct {
    const char *reading; /* NULL outside `either` */
    const json_t *source;
    OrbAnswerKind answer;
    OrbPattern reply;
} OrbExpectation;

typedef struct {
    OrbStepKind kind;
    OrbPattern bytes;
    uint8_t key_row;
    uint8_t key_column;
    uint32_t number; /* milliseconds, baud, 7-bit address, or 1 to stall */
    const json_t *source;
    OrbExpectation expect; /* its `source` is NULL if the step expects nothing */
    const char *question;
    OrbExpectation *readings;
    size_t reading_count;
} OrbStep;

typedef struct {
    const char *id;
    const char *title;
    const json_t *opcodes; /* hex strings */
    const json_t *cites;   /* sections by model name */
    const json_t *one_wire;
    unsigned interfaces; /* OrbInterface bits */
    bool factory;
    bool recorded;
    bool is_probe; /* a framing probe, made from routines.json */
    OrbStep *steps;
    size_t step_count;
    json_t *source;
    const OrbDocument *document; /* where `source` stands, for orb_document_fail */
} OrbVector;

/* `source` has passed the schema. The vector keeps it, and `document` must outlive the vector. */
OrbVector *orb_vector_new(const OrbDocument *document, json_t *source, GError **error);

void orb_vector_free(OrbVector *vector);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbVector, orb_vector_free)

bool orb_vector_is_for(const OrbVector *vector, const OrbModel *model);

bool orb_vector_has_step(const OrbVector *vector, OrbStepKind kind);

/* The keys of an expectation that are about state, ending in NULL. */
extern const char *const orb_state_keys[];
