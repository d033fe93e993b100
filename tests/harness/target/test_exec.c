#include "decoders/support/error.h"
#include "tests/support/bench.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

Test(exec, passes_every_byte)
{
    g_autofree char *every = bench_every_byte();
    g_autoptr(OrbTarget) target = bench_open("exec:cat");
    bench_write(target, every);
    bench_expect(target, every);
}

Test(exec, says_how_the_emulator_ended)
{
    static const char *const cases[][2] = {
        {"exec:exit 7", "exited with status 7"},
        {"exec:kill -KILL $$", "killed by signal 9"},
        {"exec:/nowhere/emulator 2>&1", "command not found"},
        {"exec:kill -PIPE $$", "killed by signal 13"}, /* though we ignore it ourselves */
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(OrbTarget) target = bench_open(cases[i][0]);
        GError *error = NULL;
        bench_read_to_failure(target, &error);
        bench_expect_error(&error, ORB_ERROR_BENCH, cases[i][1]);
        cr_assert_not(target->ops->write(target, (const uint8_t *)"A", 1, &error));
        bench_expect_error(&error, ORB_ERROR_BENCH, cases[i][1]);
    }
}

Test(exec, has_its_own_group_and_none_of_our_descriptors)
{
    enum {
        INHERITABLE = 77
    };
    cr_assert_eq(dup2(STDERR_FILENO, INHERITABLE), INHERITABLE);
    g_autoptr(OrbTarget) target =
        bench_open("exec:kill -0 -$$ && test ! -e /dev/fd/77 && printf Y || printf N");
    bench_expect(target, "59");
}

Test(exec, ends_and_reaps_a_group_that_ignores_sigterm)
{
    g_autofree char *directory = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(directory, "held", NULL);
    cr_assert_eq(mkfifo(path, 0600), 0);
    struct pollfd held = {.fd = open(path, O_RDONLY | O_NONBLOCK), .events = POLLIN};
    g_autofree char *spec =
        g_strdup_printf("exec:trap '' TERM; exec 3>'%s'; sleep 600 & printf Y; wait", path);
    OrbTarget *target = bench_open(spec);
    bench_expect(target, "59");
    orb_target_close(target);

    cr_expect(waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD);
    poll(&held, 1, BENCH_PATIENCE_US / 1000);
    cr_expect(held.revents & POLLHUP, "the grandchild still holds the pipe");
    unlink(path);
    rmdir(directory);
}

static gpointer echo_own_number(gpointer number)
{
    const uint8_t sent = (uint8_t)GPOINTER_TO_UINT(number);
    uint8_t byte = 0;
    size_t received;
    g_autoptr(OrbTarget) target = bench_try_open("exec:cat", NULL);
    const bool echoed = target && target->ops->write(target, &sent, 1, NULL) &&
                        target->ops->read(target, &byte, 1, BENCH_PATIENCE_US, &received, NULL);
    return GUINT_TO_POINTER(echoed ? byte : 0);
}

Test(exec, sixteen_threads_do_not_mix)
{
    GThread *threads[16];
    for (unsigned i = 0; i < G_N_ELEMENTS(threads); i++) {
        threads[i] = g_thread_new(NULL, echo_own_number, GUINT_TO_POINTER(i + 1));
    }
    for (unsigned i = 0; i < G_N_ELEMENTS(threads); i++) {
        cr_expect_eq(GPOINTER_TO_UINT(g_thread_join(threads[i])), i + 1);
    }
}
