/* Finds the first true start bit of a trace that may begin inside a character. */
#pragma once

#include "decoders/bus/character.h"

typedef struct {
    size_t index; /* the edge to start reading at; may be the trace's count */
    /* The trace begins inside a character, and bits of it are lost. */
    bool partial;
    /* It begins inside a start bit, which began at `start`, so that character can still be read. */
    bool in_start_bit;
    int64_t start;
} OrbUartSync;

/* A dozen characters of the trace are enough to tell. */
OrbUartSync orb_uart_sync(const OrbTrace *whole, const OrbUartSetting *setting);
