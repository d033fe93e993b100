#include "decoders/capture/log/strace_call.h"

#include "decoders/capture/scan.h"

#include <string.h>

#define EPOCH_SECONDS_MIN 1e8 /* below this, a time is that since the line before (-r) */

/* -Y adds the program's name: "123<LCDd>". */
static bool scan_pid(const char **next, uint32_t *pid)
{
    const char *text = *next;
    const bool is_bracketed = orb_scan_literal(&text, "[pid");
    uint64_t number;
    if (!orb_scan_number(&text, 10, &number)) {
        return false;
    }
    if (*text == '<' && strchr(text, '>')) {
        text = strchr(text, '>') + 1;
    }
    if (is_bracketed ? !orb_scan_literal(&text, "]") : !orb_scan_blanks(&text)) {
        return false;
    }
    *pid = (uint32_t)number;
    *next = text;
    return true;
}

void orb_strace_scan_prefix(const char **next, uint32_t *pid, OrbLogClock *clock)
{
    *pid = 0;
    scan_pid(next, pid);
    double seconds;
    if (orb_scan_clock(next, &seconds)) {
        orb_log_clock_set(clock, seconds);
    } else if (orb_scan_seconds(next, &seconds)) {
        orb_log_clock_set(clock, seconds < EPOCH_SECONDS_MIN ? clock->origin + clock->t + seconds
                                                             : seconds);
    }
    /* "(+ 0.000100)" of -r beside -t, and the brackets of -n and -i. */
    for (orb_scan_blanks(next); **next == '(' || **next == '['; orb_scan_blanks(next)) {
        const char *end = strchr(*next, **next == '(' ? ')' : ']');
        if (!end) {
            break;
        }
        *next = end + 1;
    }
}

bool orb_strace_scan_descriptor(const char **next, uint32_t *fd, GString *path)
{
    const char *text = *next;
    uint64_t number;
    g_string_truncate(path, 0);
    if (!orb_scan_number(&text, 10, &number) || number > INT32_MAX) {
        return false;
    }
    *fd = (uint32_t)number;
    if (*text == '<') {
        /* -yy adds "<char 188:0>" to a device, and a socket's name may hold "->". */
        bool in_details = false;
        for (text++; *text != '>' || (text[1] && !strchr(",) (", text[1]));) {
            in_details |= *text == '<';
            uint8_t byte;
            if (!orb_scan_character(&text, &byte)) {
                return false;
            }
            if (!in_details && byte) {
                g_string_append_c(path, (char)byte);
            }
        }
        text++;
    }
    *next = text;
    return true;
}

OrbStraceOutcome orb_strace_scan_result(const char **next)
{
    const char *result = NULL;
    for (const char *text = *next; (text = strchr(text, ')'));) {
        text++;
        result = orb_scan_literal(&text, "=") ? text : result;
    }
    if (!result) {
        return strstr(*next, "<detached") ? ORB_STRACE_UNKNOWN : ORB_STRACE_NO_RESULT;
    }
    *next = result;
    if (orb_scan_literal(next, "-1") || orb_scan_literal(next, "? ERESTART")) {
        return ORB_STRACE_FAILED;
    }
    orb_scan_blanks(next);
    if (**next == '?') {
        return ORB_STRACE_UNKNOWN;
    }
    return g_ascii_isdigit(**next) ? ORB_STRACE_RETURNED : ORB_STRACE_NO_RESULT;
}

/* strace escapes every other byte, so one that stands bare is damage. */
static bool is_printable(const char *start, const char *end)
{
    while (start < end && g_ascii_isprint(*start)) {
        start++;
    }
    return start == end;
}

static bool scan_buffer(const char **next, GByteArray *bytes, GArray *buffers)
{
    const guint before = bytes->len;
    const char *start = *next;
    if (!orb_scan_string(next, bytes) || !is_printable(start, *next)) {
        return false;
    }
    OrbStraceBuffer buffer = {bytes->len - before, bytes->len - before};
    if (orb_scan_literal(next, "...") && !orb_scan_field(next, ", iov_len=", 10, &buffer.length)) {
        buffer.length = UINT64_MAX;
    }
    g_array_append_val(buffers, buffer);
    return true;
}

bool orb_strace_scan_buffers(const char **next, GByteArray *bytes, GArray *buffers)
{
    if (!orb_scan_literal(next, ",") && !orb_scan_literal(next, "(deleted),")) {
        return false;
    }
    if (!orb_scan_literal(next, "[")) {
        orb_scan_blanks(next);
        return **next != '"' || scan_buffer(next, bytes, buffers);
    }
    for (*next += strcspn(*next, "\"]"); **next == '"'; *next += strcspn(*next, "\"]")) {
        if (!scan_buffer(next, bytes, buffers)) {
            return false;
        }
    }
    return **next == ']';
}
