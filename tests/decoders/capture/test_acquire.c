#include "decoders/capture/acquire.h"
#include "decoders/support/error.h"
#include "tests/support/waveform.h"

#include <criterion/criterion.h>
#include <glib/gstdio.h>

Test(acquire, stops_at_the_limit_and_saves_what_it_gave)
{
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(folder, "live.sr", NULL);
    const OrbAcquireOptions options = {
        .driver = "demo:logic_channels=4",
        .settings = (const char *const[]){"pattern=incremental", NULL},
        .channels = (const char *const[]){"D0", "1", NULL},
        .sample_rate = 1000000,
        .time_limit_s = 8e-6,
        .save_path = path,
    };
    g_autoptr(Waveform) live = waveform_new();
    const OrbCaptureSink sink = waveform_sink(live);
    g_autoptr(GError) error = NULL;
    cr_assert(orb_acquire(&options, &sink, &error), "%s", error ? error->message : "");
    cr_assert_str_eq(waveform_names(live), "D0|D1");
    cr_assert_str_eq(waveform_changes(live, "D1"), "0@0 1@2000 0@4000 1@6000");
    cr_assert_eq(live->now, 8);

    g_autoptr(Waveform) saved = waveform_read_file(path, NULL);
    waveform_assert_same(live, saved);
    g_unlink(path);
    cr_assert_eq(g_rmdir(folder), 0);
}

static bool has_edges(void *waveform)
{
    return ((Waveform *)waveform)->edges->len > 0;
}

Test(acquire, stops_on_request)
{
    g_autoptr(Waveform) live = waveform_new();
    const OrbCaptureSink sink = waveform_sink(live);
    const OrbAcquireOptions options = {
        .driver = "demo", .should_stop = has_edges, .stop_context = live};
    cr_assert(orb_acquire(&options, &sink, NULL));
    cr_assert(live->ended);
}

Test(acquire, stops_when_the_sink_fails)
{
    g_autoptr(Waveform) live = waveform_new();
    live->fail_after = 10;
    const OrbCaptureSink sink = waveform_sink(live);
    g_autoptr(GError) error = NULL;
    cr_assert_not(orb_acquire(&(OrbAcquireOptions){.driver = "demo"}, &sink, &error));
    cr_assert_eq(error->code, ORB_ERROR_CLOSED);
}

Test(acquire, explains_bad_options)
{
    const struct {
        OrbAcquireOptions options;
        const char *cause;
    } cases[] = {
        {{.driver = "demmo"}, "did you mean demo?"},
        {{.driver = "demo:colour=red"}, "\"colour\" is not an option"},
        {{.driver = "demo:logic_channels=many"}, "not a value"},
        {{.driver = "demo:logic_channels=0"}, "no logic channels"},
        {{.driver = "demo", .channels = (const char *const[]){"TX", NULL}}, "no channel \"TX\""},
        {{.driver = "demo", .settings = (const char *const[]){"rle=on", NULL}}, "refuses rle=on"},
        {{.driver = "demo", .save_path = "/nonexistent/live.sr"}, "/nonexistent/live.sr"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Waveform) live = waveform_new();
        const OrbCaptureSink sink = waveform_sink(live);
        g_autoptr(GError) error = NULL;
        cr_assert_not(orb_acquire(&cases[i].options, &sink, &error));
        cr_assert_eq(error->code, ORB_ERROR_INPUT);
        waveform_assert_has(error->message, cases[i].cause);
    }
}
