/* An emulator on standard input and output. */
#include "harness/target/child.h"
#include "harness/target/deadline.h"
#include "harness/target/transport.h"

#include <string.h>

enum {
    START_UP_S = 10
};

typedef struct {
    OrbTarget target;
    OrbChild *child;
    bool has_started;
} Exec;

static bool exec_write(OrbTarget *target, const uint8_t *bytes, size_t length, GError **error)
{
    Exec *exec = (Exec *)target;
    if (!orb_child_write(exec->child, bytes, length, error)) {
        return false;
    }
    /* The time that an emulator takes to load must not count against its first reply. */
    if (!exec->has_started && length > 0) {
        orb_child_await_reading(exec->child, orb_deadline_after(START_UP_S * G_TIME_SPAN_SECOND));
        exec->has_started = true;
    }
    return true;
}

static bool exec_read(OrbTarget *target, uint8_t *bytes, size_t capacity, int64_t timeout_us,
                      size_t *received, GError **error)
{
    return orb_child_read(((Exec *)target)->child, bytes, capacity, orb_deadline_after(timeout_us),
                          received, error);
}

static void exec_close(OrbTarget *target)
{
    orb_child_end(((Exec *)target)->child);
    g_free(target);
}

static const OrbTargetOps exec_ops = {
    .write = exec_write,
    .read = exec_read,
    .close = exec_close,
};

static bool is_command(const char *command)
{
    return command[strspn(command, " \t\n")] != '\0';
}

static OrbTarget *exec_open(const char *command, const OrbTargetOptions *options G_GNUC_UNUSED,
                            GError **error)
{
    g_autofree char *name = g_strconcat(orb_transport_exec.prefix, command, NULL);
    OrbChild *child = orb_child_start(command, name, error);
    if (!child) {
        return NULL;
    }
    Exec *exec = g_new(Exec, 1);
    *exec = (Exec){.target.ops = &exec_ops, .child = child};
    return &exec->target;
}

const OrbTransport orb_transport_exec = {
    .prefix = "exec:",
    .form = "exec:COMMAND",
    .ops = &exec_ops,
    .is_well_formed = is_command,
    .open = exec_open,
};
