/* strace's log of a host program. Each file that the program writes is a stream. */
#include "decoders/capture/log/strace_call.h"
#include "decoders/capture/log/strace_files.h"
#include "decoders/capture/log/strace_transfer.h"
#include "decoders/capture/scan.h"
#include "decoders/protocol/model.h"

#include <string.h>

enum {
    LONGEST_REPLY = 16, /* bytes */
    STANDARD_ERROR = 2,
    UNFINISHED_LIMIT = 16 * ORB_LINE_LIMIT, /* bytes, over all threads */
    /* Streams beyond these are for the files that could be a display. */
    ORDINARY_STREAM_LIMIT = ORB_STREAM_LIMIT / 2,
};

typedef struct {
    OrbFeed *feed;
    OrbTracedFiles *files;
    GHashTable *unfinished; /* from a process id to the start of its call */
    size_t unfinished_size;
    OrbStraceTransfer transfer;
    OrbLogClock clock;
    GString *path;
    uint32_t pid;
    bool has_calls;
} Trace;

/* `next` is at the first argument. False if the call is damaged. */
typedef bool (*CallReader)(Trace *trace, const char *next);

static OrbConfidence probe_strace(const OrbHead *head)
{
    return orb_head_matches(
               head,
               "\\b(write|read)v?\\(\\d+(<.*>)?, (\\[\\{(iov_base=)?)?\".*(\\)\\h+= |<unfinished)|"
               "^[\\d:. ]*(\\[pid +\\d+\\][\\d:. ]*)?writev?\\(\\d+(<.*>)?, \"[^;]*$|"
               "\\bwritev?\\(\\d+(<.*>)?, .*\\\\(376|xfe).*[^;\\s]$|"
               "\\b(execve\\(\"|openat\\(AT_FDCWD).*\\)\\h+= -?\\d")
               ? ORB_PROBE_CERTAIN
               : ORB_PROBE_NO;
}

/* A program reads its libraries and settings too, and may write any number of other files. */
static bool is_of_interest(const Trace *trace, const OrbTracedFile *file)
{
    const OrbStraceTransfer *transfer = &trace->transfer;
    const bool is_device = g_str_has_prefix(file->name, "/dev/") || file->has_address;
    if (transfer->from == ORB_FROM_DEVICE && !file->was_written) {
        return is_device || (!file->has_path && transfer->count <= LONGEST_REPLY);
    }
    return is_device || file->was_written ||
           !orb_feed_stream_at(trace->feed, ORDINARY_STREAM_LIMIT) ||
           (transfer->bytes->len > 0 &&
            memchr(transfer->bytes->data, ORB_PREFIX, transfer->bytes->len));
}

static OrbFeedStream *stream_of(Trace *trace, const OrbTracedFile *file)
{
    OrbStreamInfo info = {.name = file->name, .is_i2c = file->has_address, .directed = true};
    OrbFeedStream *stream = orb_feed_stream(trace->feed, &info);
    if (stream && stream->info.is_i2c != info.is_i2c) {
        g_autofree char *other =
            g_strconcat(file->name, info.is_i2c ? " (I2C)" : " (serial)", NULL);
        info.name = other;
        stream = orb_feed_stream(trace->feed, &info);
    }
    if (stream) {
        stream->timed = trace->clock.started;
        stream->t = trace->clock.t;
    }
    return stream;
}

static void begin_transfer(Trace *trace, OrbTracedFile *file, OrbStraceOutcome outcome,
                           const char *result)
{
    OrbStraceTransfer *transfer = &trace->transfer;
    const bool is_refused =
        outcome == ORB_STRACE_FAILED && file->has_address &&
        (orb_scan_literal(&result, "ENXIO") || orb_scan_literal(&result, "EREMOTEIO"));
    const bool is_unknown =
        transfer->from == ORB_FROM_HOST &&
        (outcome == ORB_STRACE_UNKNOWN || (outcome == ORB_STRACE_FAILED && file->has_address));
    const bool has_effect =
        transfer->count > 0 || (outcome == ORB_STRACE_RETURNED && file->has_address);
    OrbFeedStream *stream = (has_effect || is_refused || is_unknown) && is_of_interest(trace, file)
                                ? stream_of(trace, file)
                                : NULL;
    if (!stream) {
        return;
    }
    file->was_written |= transfer->from == ORB_FROM_HOST;
    if (is_unknown && !is_refused) {
        orb_feed_lose(trace->feed, stream, ORB_FROM_HOST,
                      "the log does not say how much of this write was sent");
        return;
    }
    if (file->has_address) {
        orb_feed_start(trace->feed, stream, orb_value_exact(file->address7), transfer->from,
                       is_refused ? ORB_ACK_REFUSED : ORB_ACK_GIVEN);
    }
    transfer->stream = stream;
    transfer->line = orb_lines_number(orb_feed_lines(trace->feed));
}

static bool take_transfer(Trace *trace, const char *next, OrbDirection from)
{
    OrbStraceTransfer *transfer = &trace->transfer;
    uint32_t fd;
    if (!orb_strace_scan_descriptor(&next, &fd, trace->path)) {
        return orb_scan_literal(&next, "-1,");
    }
    if (!orb_strace_scan_buffers(&next, transfer->bytes, transfer->buffers)) {
        return false;
    }
    transfer->from = from;
    transfer->count = 0;
    const OrbStraceOutcome outcome = orb_strace_scan_result(&next);
    if (outcome == ORB_STRACE_NO_RESULT) {
        /* On a terminal, what the program prints lands between the call and its result. */
        return from == ORB_FROM_DEVICE ||
               (fd <= STANDARD_ERROR && transfer->bytes->len > 0 &&
                !memchr(transfer->bytes->data, ORB_PREFIX, transfer->bytes->len));
    }
    if (outcome == ORB_STRACE_RETURNED && !orb_scan_number(&next, 10, &transfer->count)) {
        return false;
    }
    begin_transfer(trace, orb_traced_files_get(trace->files, trace->pid, fd, trace->path->str),
                   outcome, next);
    return true;
}

static bool take_write(Trace *trace, const char *next)
{
    return take_transfer(trace, next, ORB_FROM_HOST);
}

static bool take_read(Trace *trace, const char *next)
{
    return take_transfer(trace, next, ORB_FROM_DEVICE);
}

static bool scan_returned_descriptor(Trace *trace, const char *next, uint32_t *fd)
{
    return orb_strace_scan_result(&next) == ORB_STRACE_RETURNED &&
           orb_strace_scan_descriptor(&next, fd, trace->path);
}

static bool take_open(Trace *trace, const char *next)
{
    g_autoptr(GByteArray) path = g_byte_array_new();
    uint32_t fd;
    next += strcspn(next, "\"");
    if (orb_scan_string(&next, path) && scan_returned_descriptor(trace, next, &fd)) {
        g_byte_array_append(path, (const uint8_t *)"", 1);
        orb_traced_files_open(trace->files, trace->pid, fd,
                              trace->path->len ? trace->path->str : (const char *)path->data);
    }
    return true;
}

static bool take_close(Trace *trace, const char *next)
{
    uint32_t fd;
    if (orb_strace_scan_descriptor(&next, &fd, trace->path)) {
        orb_traced_files_close(trace->files, trace->pid, fd);
    }
    return true;
}

static bool take_dup(Trace *trace, const char *next)
{
    uint32_t old_fd, new_fd;
    if (orb_strace_scan_descriptor(&next, &old_fd, trace->path) &&
        scan_returned_descriptor(trace, next, &new_fd)) {
        orb_traced_files_duplicate(trace->files, trace->pid, old_fd, new_fd);
    }
    return true;
}

static bool take_fcntl(Trace *trace, const char *next)
{
    return !strstr(next, "F_DUPFD") || take_dup(trace, next);
}

/* strace knows i2c-dev's requests by name, by their parts, or only by number, as its age allows. */
static bool scan_request(const char **next, const char *name, unsigned number)
{
    g_autofree char *parts = g_strdup_printf("0x7, %#x, 0),", number);
    g_autofree char *whole = g_strdup_printf("0x7%02x,", number);
    const char *text = *next;
    const bool found =
        orb_scan_literal(&text, name) || orb_scan_literal(&text, whole) ||
        ((orb_scan_literal(&text, "_IOC(_IOC_NONE,") || orb_scan_literal(&text, "_IOC(0,")) &&
         orb_scan_literal(&text, parts));
    *next = found ? text : *next;
    return found;
}

static bool take_ioctl(Trace *trace, const char *next)
{
    enum {
        SLAVE = 0x03,
        SLAVE_FORCE = 0x06,
        RDWR = 0x07,
        SMBUS = 0x20
    };
    uint32_t fd;
    if (!orb_strace_scan_descriptor(&next, &fd, trace->path) || !orb_scan_literal(&next, ",")) {
        return true;
    }
    const char *result = next;
    if (orb_strace_scan_result(&result) != ORB_STRACE_RETURNED) {
        return true;
    }
    if (scan_request(&next, "I2C_SLAVE,", SLAVE) ||
        scan_request(&next, "I2C_SLAVE_FORCE,", SLAVE_FORCE)) {
        uint64_t address;
        if (!orb_scan_field(&next, "0x", 16, &address) && !orb_scan_number(&next, 10, &address)) {
            return false;
        }
        OrbTracedFile *file = orb_traced_files_get(trace->files, trace->pid, fd, trace->path->str);
        file->has_address = address <= INT8_MAX;
        file->address7 = (uint8_t)address;
    } else if (scan_request(&next, "I2C_RDWR,", RDWR) || scan_request(&next, "I2C_SMBUS,", SMBUS)) {
        OrbTracedFile file = *orb_traced_files_get(trace->files, trace->pid, fd, trace->path->str);
        file.has_address = true;
        OrbFeedStream *stream = stream_of(trace, &file);
        if (stream) {
            orb_feed_lose(trace->feed, stream, ORB_FROM_HOST,
                          "strace does not show the data of I2C_RDWR and I2C_SMBUS; use the "
                          "kernel's i2c trace events");
        }
    }
    return true;
}

static CallReader scan_call_name(const char **next)
{
    static const struct {
        const char *opening;
        CallReader read;
    } calls[] = {
        {"write(", take_write}, {"read(", take_read},     {"writev(", take_write},
        {"readv(", take_read},  {"send(", take_write},    {"sendto(", take_write},
        {"recv(", take_read},   {"recvfrom(", take_read}, {"open(", take_open},
        {"openat(", take_open}, {"close(", take_close},   {"ioctl(", take_ioctl},
        {"dup(", take_dup},     {"dup2(", take_dup},      {"dup3(", take_dup},
        {"fcntl(", take_fcntl}, {"fcntl64(", take_fcntl},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(calls); i++) {
        if (orb_scan_literal(next, calls[i].opening)) {
            return calls[i].read;
        }
    }
    return NULL;
}

static void take_call(Trace *trace, const char *call)
{
    const char *next = call;
    const CallReader read = scan_call_name(&next);
    const char *unfinished =
        read && g_str_has_suffix(call, "...>") ? g_strrstr(call, "<unfinished") : NULL;
    trace->has_calls |= read != NULL;
    if (unfinished) {
        trace->unfinished_size += (size_t)(unfinished - call);
        g_hash_table_insert(trace->unfinished, GUINT_TO_POINTER(trace->pid),
                            g_strndup(call, (size_t)(unfinished - call)));
        if (trace->unfinished_size > UNFINISHED_LIMIT) {
            orb_feed_fail(trace->feed, "calls that are never resumed pass the limit of 16 MiB");
        }
    } else if (read && !read(trace, next)) {
        orb_feed_reject(trace->feed, call, "a whole call with its result");
    }
}

static void take_resumed(Trace *trace, const char *next)
{
    const char *rest = strchr(next, '>');
    void *start = NULL;
    /* strace stops printing process ids when only one process is left. */
    GHashTableIter only;
    void *pid = GUINT_TO_POINTER(trace->pid);
    if (!g_hash_table_contains(trace->unfinished, pid) && trace->pid == 0) {
        g_hash_table_iter_init(&only, trace->unfinished);
        g_hash_table_iter_next(&only, &pid, NULL);
    }
    if (rest && g_hash_table_steal_extended(trace->unfinished, pid, NULL, &start)) {
        g_autofree char *call = g_strconcat(start, rest + 1, NULL);
        trace->unfinished_size -= strlen(start);
        g_free(start);
        take_call(trace, call);
    }
}

static void take_line(Trace *trace, const char *text)
{
    if (orb_scan_is_end(text) || orb_strace_transfer_take_dump(&trace->transfer, text)) {
        return;
    }
    orb_strace_transfer_finish(&trace->transfer);
    const char *next = text;
    OrbLogClock clock = trace->clock;
    orb_strace_scan_prefix(&next, &trace->pid, &clock);
    const size_t name_length = strspn(next, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_");
    if (orb_scan_literal(&next, "<...")) {
        trace->clock = clock;
        take_resumed(trace, next);
    } else if (next[name_length] == '(' || g_str_has_prefix(next, "---") ||
               g_str_has_prefix(next, "+++")) {
        trace->clock = clock;
        take_call(trace, next);
    } else if (strstr(text, "write(") && strstr(text, ", \"")) {
        /* The program printed something with no line end. */
        take_call(trace, strstr(text, "write("));
    } else if (strstr(text, "\\376") || strstr(text, "\\xfe")) {
        orb_feed_reject(trace->feed, text, "a call, though it holds a display command");
    }
}

/* A write that never returned may have been sent in part. */
static void end_unfinished(void *pid, void *start, void *context)
{
    Trace *trace = context;
    g_autofree char *call = g_strconcat(start, ") = ?", NULL);
    trace->pid = GPOINTER_TO_UINT(pid);
    take_call(trace, call);
    orb_strace_transfer_finish(&trace->transfer);
}

static void read_trace(OrbFeed *feed)
{
    g_autoptr(OrbTracedFiles) files = orb_traced_files_new();
    g_autoptr(GHashTable) unfinished = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_autoptr(GString) path = g_string_new(NULL);
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    g_autoptr(GArray) buffers = g_array_new(false, false, sizeof(OrbStraceBuffer));
    Trace trace = {.feed = feed,
                   .files = files,
                   .unfinished = unfinished,
                   .transfer = {.feed = feed, .bytes = bytes, .buffers = buffers},
                   .path = path};
    for (OrbLine line; orb_feed_next_line(feed, &line);) {
        take_line(&trace, line.text);
    }
    orb_strace_transfer_finish(&trace.transfer);
    g_hash_table_foreach(unfinished, end_unfinished, &trace);
    if (!trace.has_calls) {
        orb_feed_fail(feed, "there is no read or write call up to here");
    }
}

static bool read_strace(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                        GError **error)
{
    static const OrbFeedReader reader = {.read = read_trace};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_strace = {
    .name = "strace",
    .description = "strace log of a host program",
    .kind = ORB_FORMAT_LOG,
    .probe = probe_strace,
    .read = read_strace,
};
