/* Helpers for tests that drive a real target from its other end. */
#pragma once

#include "harness/target/target.h"

/* Long enough for any machine; a test that passes never waits for it. */
#define BENCH_PATIENCE_US (60 * G_TIME_SPAN_SECOND)

/* Opens at 19200 baud and address 0x28. The first asserts success and the second returns NULL. */
OrbTarget *bench_open(const char *spec);
OrbTarget *bench_try_open(const char *spec, GError **error);

void bench_write(OrbTarget *target, const char *hex);

/* Each asserts that `hex` comes next. */
void bench_expect(OrbTarget *target, const char *hex);
void bench_expect_fd(int fd, const char *hex);

void bench_write_fd(int fd, const char *hex);

/* Reads until that fails. */
void bench_read_to_failure(OrbTarget *target, GError **error);

/* Asserts the code, and that the message holds `text`. Clears the error. */
void bench_expect_error(GError **error, int code, const char *text);

/* Listens on a free loopback port. -1 if the machine has no such address. */
int bench_listen(const char *host, unsigned *port);

/* "00 01 ... FF". The caller frees it. */
char *bench_every_byte(void);
