/* The person at the terminal: questions go to standard error, answers come from standard input. */
#pragma once

#include "harness/runner/operator.h"

#include <stdatomic.h>

/* One line, trimmed. NULL at the end of input, or once `stop` is set. The caller frees it. */
char *orb_prompt_read_line(const atomic_bool *stop);

typedef struct {
    OrbOperator base;
    GMutex turn; /* one question at a time, whichever unit asks */
    atomic_bool *stop;
    bool gone;
} OrbTerminalOperator;

/* Answering "quit" sets `stop`. */
void orb_terminal_operator_init(OrbTerminalOperator *person, atomic_bool *stop);
void orb_terminal_operator_clear(OrbTerminalOperator *person);
