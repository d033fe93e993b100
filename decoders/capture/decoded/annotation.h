/* One line that sigrok-cli or PulseView wrote for the UART or I2C decoder. */
#pragma once

#include "decoders/capture/value.h"

typedef enum {
    ORB_ANNOTATION_PROSE,   /* not an annotation at all */
    ORB_ANNOTATION_UNKNOWN, /* of one of the two decoders, but not a text that it writes */
    ORB_ANNOTATION_FOREIGN, /* of another decoder */
    ORB_ANNOTATION_IGNORED, /* adds nothing */
    ORB_ANNOTATION_VALUE,
    ORB_ANNOTATION_BIT_OR_VALUE, /* a UART 0 or 1 whose row is not named */
    ORB_ANNOTATION_STOP_BIT,
    ORB_ANNOTATION_FRAME_ERROR,
    ORB_ANNOTATION_PARITY_ERROR,
    ORB_ANNOTATION_BREAK,
    ORB_ANNOTATION_START,
    ORB_ANNOTATION_STOP,
    ORB_ANNOTATION_ADDRESS_WRITE,
    ORB_ANNOTATION_ADDRESS_READ,
    ORB_ANNOTATION_DATA,
    ORB_ANNOTATION_ACK,
    ORB_ANNOTATION_NACK,
} OrbAnnotationKind;

typedef struct {
    uint64_t start; /* in samples; both are 0 unless `has_samples` */
    uint64_t end;
    uint64_t line;   /* left for the caller */
    uint16_t stream; /* likewise */
    uint8_t kind;    /* an OrbAnnotationKind */
    bool has_samples;
    bool is_i2c;
    bool names_line; /* RX or TX */
    OrbValue value;
} OrbAnnotation;

/* `source` becomes the decoder's name, with the line if it is known: "i2c-1", "UART.TX". */
OrbAnnotation orb_annotation_parse(const char *line, GString *source);
