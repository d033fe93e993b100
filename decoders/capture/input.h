/* A capture's bytes, read once from front to back: a file, a pipe, standard input or memory. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* How much of an input can be looked at before it is read. */
enum {
    ORB_HEAD_SIZE = 64 * 1024
};

typedef struct OrbInput OrbInput;

typedef struct {
    const uint8_t *data;
    size_t length;
} OrbBytes;

/* "-" is standard input. A folder stands for the Saleae export that it holds. */
OrbInput *orb_input_open(const char *path, GError **error);

/* `data` must outlive the input. No read gives more than `chunk_size` bytes; 0 sets no bound. */
OrbInput *orb_input_from_memory(const char *name, const void *data, size_t length,
                                size_t chunk_size);

void orb_input_free(OrbInput *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbInput, orb_input_free)

/* For messages: safe on a terminal. */
const char *orb_input_name(const OrbInput *input);

/* NULL unless the input is a regular file that was opened by name. */
const char *orb_input_path(const OrbInput *input);

/* The length of a regular file. 0 for any other input. */
uint64_t orb_input_file_size(const OrbInput *input);

/* How many bytes have been read. Another thread may ask while a reader is at work. */
uint64_t orb_input_offset(const OrbInput *input);

/* For readers that use orb_input_seekable: counts `length` more bytes as read. */
void orb_input_advance(OrbInput *input, size_t length);

/*
 * The first ORB_HEAD_SIZE bytes, or all of a shorter input, which reads will still give. Its first
 * call must come before any read. The input owns the bytes.
 */
bool orb_input_peek(OrbInput *input, OrbBytes *head, GError **error);

/* Gives what is at hand, waiting only if that is nothing. `*length` is 0 at the end. */
bool orb_input_read(OrbInput *input, void *buffer, size_t capacity, size_t *length, GError **error);

/* As orb_input_read, but `*length` is less than `capacity` only at the end. */
bool orb_input_read_fully(OrbInput *input, void *buffer, size_t capacity, size_t *length,
                          GError **error);

/*
 * A descriptor that can seek, for archives; -1 on failure. Call it instead of reading. A pipe is
 * first copied to a temporary file. The input owns the descriptor.
 */
int orb_input_seekable(OrbInput *input, GError **error);

/* Sets `error` to "NAME: MESSAGE", made safe for a terminal, and returns false. */
bool orb_input_fail(const OrbInput *input, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
