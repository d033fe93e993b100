/* What Saleae's binary exports and the files inside a .sal have in common. */
#pragma once

#define ORB_SALEAE_MAGIC "<SALEAE>"
#define ORB_SALEAE_ADVICE "in Logic 2 choose File > Export Raw Data, as CSV"

/* The header: the magic, then two 32-bit fields. */
enum {
    ORB_SALEAE_VERSION = 8,
    ORB_SALEAE_TYPE = 12,
    ORB_SALEAE_HEADER_LENGTH = 16,
};

typedef enum {
    ORB_SALEAE_DIGITAL_EXPORT = 0,
    ORB_SALEAE_ANALOG_EXPORT = 1,
    ORB_SALEAE_DIGITAL_SAVED = 100,
} OrbSaleaeType;
