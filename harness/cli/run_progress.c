#include "harness/cli/run_progress.h"

#include "reports/style.h"

#include <sys/ioctl.h>
#include <unistd.h>

enum {
    FRAME_MS = 100,
    QUIET_START_US = 300000, /* a run that is over at once needs no progress */
    LABEL_WIDTH = 30,
    BAR_WIDTH = 24,
    USUAL_HEIGHT = 24,
};

static const char erase_below[] = "\033[J";
static const char erase_right[] = "\033[K";

static bool is_terminal(void)
{
    return isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

static void append_row(GString *out, const OrbStyle *style, const OrbUnit *unit)
{
    const unsigned done = atomic_load(&unit->done);
    const unsigned failed = atomic_load(&unit->failed);
    const unsigned total = atomic_load(&unit->total);
    orb_style_column(out, style, ORB_TONE_PLAIN, unit->label, LABEL_WIDTH);
    g_string_append(out, " [");
    for (uint64_t i = 0; i < BAR_WIDTH; i++) {
        g_string_append_c(out, total && i * total < (uint64_t)done * BAR_WIDTH ? '#' : '.');
    }
    if (total > 0) {
        g_string_append_printf(out, "] %u/%u", MIN(done, total), total);
    } else {
        g_string_append(out, atomic_load(&unit->finished) ? "] not identified" : "] identifying");
    }
    if (failed > 0) {
        g_autofree char *text = g_strdup_printf(" %u failed", failed);
        orb_style_append(out, style, ORB_TONE_BAD, text);
    }
    g_string_append_printf(out, "%s\n", erase_right);
}

/* A frame that scrolled could not be drawn over. */
static unsigned most_rows(void)
{
    struct winsize size = {0};
    const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0;
    return (known ? size.ws_row : (unsigned)USUAL_HEIGHT) - 1;
}

/*
 * Each frame leaves the cursor at its own top, so that any other message simply overwrites it. It
 * does not erase first: from the top of the screen, that files the last frame in the scrollback.
 */
static void draw(const OrbUnitList *list)
{
    const OrbStyle style = orb_style_detect(stderr);
    const unsigned room = most_rows();
    g_autoptr(GString) out = g_string_new(NULL);
    unsigned rows = 0;
    for (size_t i = 0; i < list->units->len && rows < room; i++) {
        const OrbUnit *unit = orb_unit_list_get(list, i);
        if (list->units->len <= room || !atomic_load(&unit->finished)) {
            append_row(out, &style, unit);
            rows++;
        }
    }
    g_string_append(out, erase_below);
    if (rows > 0) {
        g_string_append_printf(out, "\033[%uA", rows);
    }
    fputs(out->str, stderr);
}

void orb_run_progress_follow(OrbBatch *batch, const OrbUnitList *list, bool live)
{
    const int64_t started_us = g_get_monotonic_time();
    bool drawn = false;
    while (!orb_batch_wait(batch, FRAME_MS)) {
        if (live && is_terminal() && g_get_monotonic_time() - started_us > QUIET_START_US) {
            draw(list);
            drawn = true;
        }
    }
    if (drawn) {
        fprintf(stderr, "\r%s", erase_below);
    }
}

void orb_run_progress_announce(const char *unit, const char *message)
{
    const OrbStyle style = orb_style_detect(stderr);
    g_autoptr(GString) out = g_string_new(NULL);
    orb_style_wrapf(out, &style, ORB_TONE_WARNING, 0, "%s: %s", unit, message);
    fprintf(stderr, "%s%s", is_terminal() ? erase_below : "", out->str);
}
