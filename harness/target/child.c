#include "harness/target/child.h"

#include "decoders/support/error.h"
#include "harness/target/channel.h"
#include "harness/target/deadline.h"

#include <glib-unix.h>
#include <poll.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

enum {
    STEP_US = 1000,
    EXIT_GRACE_S = 2,
    TERMINATE_GRACE_S = 2,
    SHELL_NOT_FOUND = 127,
};

struct OrbChild {
    char *name;
    GPid pid;
    OrbChannel channel;
};

/* Runs between fork and exec. Signals that are ignored or blocked here would stay so. */
static void prepare(gpointer unused G_GNUC_UNUSED)
{
    setpgid(0, 0);
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

OrbChild *orb_child_start(const char *command, const char *name, GError **error)
{
    const char *arguments[] = {"/bin/sh", "-c", command, NULL};
    GPid pid;
    int input;
    int output;
    g_autoptr(GError) problem = NULL;
    if (!g_spawn_async_with_pipes(NULL, (char **)arguments, NULL,
                                  G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_CLOEXEC_PIPES, prepare, NULL,
                                  &pid, &input, &output, NULL, &problem)) {
        orb_fail(error, ORB_ERROR_BENCH, "%s: cannot start: %s", name, problem->message);
        return NULL;
    }
    g_unix_set_fd_nonblocking(input, true, NULL);
    g_unix_set_fd_nonblocking(output, true, NULL);

    OrbChild *child = g_new0(OrbChild, 1);
    child->name = g_strdup(name);
    child->pid = pid;
    child->channel = (OrbChannel){.name = child->name,
                                  .ending = "closed its input or output",
                                  .read_fd = output,
                                  .write_fd = input};
    return child;
}

/* Does not reap: as long as the zombie stays, no other group can get its number. */
static bool await_exit(const OrbChild *child, int64_t deadline_us, siginfo_t *ending)
{
    for (;;) {
        *ending = (siginfo_t){0};
        if (waitid(P_PID, (id_t)child->pid, ending, WEXITED | WNOHANG | WNOWAIT) != 0 ||
            ending->si_pid != 0) {
            return true;
        }
        if (g_get_monotonic_time() >= deadline_us) {
            return false;
        }
        orb_deadline_sleep(orb_deadline_after(STEP_US));
    }
}

/* The pipes close a moment before the exit status can be had. Always returns false. */
static bool explain_failure(const OrbChild *child, GError **error)
{
    siginfo_t ending;
    if (!await_exit(child, orb_deadline_after(EXIT_GRACE_S * G_TIME_SPAN_SECOND), &ending) ||
        ending.si_pid == 0) {
        return false;
    }
    g_clear_error(error);
    if (ending.si_code != CLD_EXITED) {
        return orb_fail(error, ORB_ERROR_BENCH, "%s: was killed by signal %d (%s)", child->name,
                        ending.si_status, g_strsignal(ending.si_status));
    }
    return orb_fail(error, ORB_ERROR_BENCH, "%s: exited with status %d%s", child->name,
                    ending.si_status,
                    ending.si_status == SHELL_NOT_FOUND ? " (command not found)" : "");
}

bool orb_child_read(OrbChild *child, uint8_t *bytes, size_t capacity, int64_t deadline_us,
                    size_t *received, GError **error)
{
    return orb_channel_read(&child->channel, bytes, capacity, deadline_us, received, error) ||
           explain_failure(child, error);
}

bool orb_child_write(OrbChild *child, const uint8_t *bytes, size_t length, GError **error)
{
    return orb_channel_write(&child->channel, bytes, length, error) ||
           explain_failure(child, error);
}

void orb_child_await_reading(const OrbChild *child, int64_t deadline_us)
{
    const int input = child->channel.write_fd;
    int unread;
    while (ioctl(input, FIONREAD, &unread) == 0 && unread > 0 &&
           g_get_monotonic_time() < deadline_us) {
        if (orb_deadline_poll(input, 0, orb_deadline_after(STEP_US)) & POLLERR) {
            return;
        }
    }
}

/* The shell may go first, so this also waits for the end of the output that its children share. */
static bool await_group(const OrbChild *child, int grace_s)
{
    const int64_t deadline_us = orb_deadline_after(grace_s * G_TIME_SPAN_SECOND);
    siginfo_t ending;
    return orb_channel_await_end(&child->channel, deadline_us) &&
           await_exit(child, deadline_us, &ending);
}

void orb_child_end(OrbChild *child)
{
    if (!child) {
        return;
    }
    close(child->channel.write_fd);
    if (!await_group(child, EXIT_GRACE_S)) {
        kill(-child->pid, SIGTERM);
        await_group(child, TERMINATE_GRACE_S);
    }
    kill(-child->pid, SIGKILL);
    TEMP_FAILURE_RETRY(waitpid(child->pid, NULL, 0));
    close(child->channel.read_fd);
    g_free(child->name);
    g_free(child);
}
