/* Numbers and times in text, read exactly and whatever the locale. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ORB_FEMTOSECONDS_PER_SECOND INT64_C(1000000000000000)

/* A double that holds seconds since 1970 resolves only about 240 ns; this loses nothing. */
typedef struct {
    int64_t seconds;
    int64_t femtoseconds; /* to add; 0 or more, and less than a second */
    bool is_date;         /* the seconds count from 1970 */
} OrbTime;

/* All of `text`: "-1.5", "1,5", ".5", "9.85e-005", "1,234.5", or with a Unicode minus sign. */
bool orb_number_parse(const char *text, size_t length, double *value);

/* Seconds as orb_number_parse reads them, or ISO 8601: "2022-06-24T18:51:08.852112100+00:00". */
bool orb_time_parse(const char *text, size_t length, OrbTime *time);

/* `time` less `origin`, in seconds. */
double orb_time_since(OrbTime time, OrbTime origin);

/* Hertz from "24000000", "24e6", "24M", "24 MHz", "1,5 kHz" or "1 GSa/s". Must be above 0. */
bool orb_rate_parse(const char *text, double *hertz);
