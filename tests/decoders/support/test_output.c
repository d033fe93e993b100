#include "decoders/support/output.h"

#include <criterion/criterion.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/resource.h>

Test(output, a_failed_write_leaves_the_earlier_file_and_nothing_else)
{
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(folder, "report.json", NULL);
    cr_assert(g_file_set_contents(path, "earlier", -1, NULL));

    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, limit.rlim_max});
    json_auto_t *value = json_pack("[s]", "longer than the disk has room for");
    g_autoptr(GError) error = NULL;
    const bool written = orb_output_write_json(path, value, &error);
    setrlimit(RLIMIT_FSIZE, &limit);

    g_autofree char *contents = NULL;
    cr_assert(!written && g_str_has_prefix(error->message, path));
    cr_assert(g_file_get_contents(path, &contents, NULL, NULL));
    cr_assert_str_eq(contents, "earlier");
    g_unlink(path);
    cr_assert_eq(g_rmdir(folder), 0);
}
