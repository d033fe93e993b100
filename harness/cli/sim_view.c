#include "harness/cli/sim_view.h"

#include "reports/live_display.h"

#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#define ENTER_VIEW "\033[?1049h\033[?25l"
#define LEAVE_VIEW "\033[?25h\033[?1049l"
#define GO_HOME "\033[H"
#define ERASE_REST_OF_LINE "\033[K"
#define ERASE_BELOW "\033[J"

enum {
    FRAME_US = 40000,
    PRESS_US = 100000, /* beyond the debounce time */
    MAX_MESSAGES = 8,
    MAX_QUEUED_PRESSES = 32,
    DEFAULT_LINES = 24,
    POWER_KEY = CTRL('P'),
    OVERRIDE_KEY = CTRL('O'),
};

struct OrbSimView {
    OrbSimulator *simulator;
    const char *port_name;
    bool has_keyboard;
    struct termios saved_settings;
    GPtrArray *messages; /* the newest first */
    GQueue presses;      /* OrbKey; the first is being pressed if `release_us` is set */
    int64_t release_us;
    bool held[ORB_MAX_KEYS];
    GString *shown;
    int64_t shown_us;
};

bool orb_sim_view_is_possible(void)
{
    return tcgetpgrp(STDOUT_FILENO) == getpgrp() && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

OrbSimView *orb_sim_view_open(OrbSimulator *simulator, const char *port_name)
{
    OrbSimView *view = g_new(OrbSimView, 1);
    *view = (OrbSimView){.simulator = simulator,
                         .port_name = port_name,
                         .messages = g_ptr_array_new_with_free_func(g_free),
                         .shown = g_string_new(NULL)};
    view->has_keyboard = tcgetattr(STDIN_FILENO, &view->saved_settings) == 0;
    if (view->has_keyboard) {
        struct termios settings = view->saved_settings;
        settings.c_lflag &= ~(tcflag_t)(ICANON | ECHO | IEXTEN);
        settings.c_iflag &= ~(tcflag_t)IXON;
        /* Either would leave the terminal as we set it. */
        settings.c_cc[VSUSP] = settings.c_cc[VQUIT] = _POSIX_VDISABLE;
        settings.c_cc[VMIN] = 1;
        settings.c_cc[VTIME] = 0;
        tcsetattr(STDIN_FILENO, TCSANOW, &settings);
    }
    fputs(ENTER_VIEW, stdout);
    return view;
}

void orb_sim_view_close(OrbSimView *view)
{
    if (!view) {
        return;
    }
    fputs(LEAVE_VIEW, stdout);
    fflush(stdout);
    if (view->has_keyboard) {
        tcsetattr(STDIN_FILENO, TCSANOW, &view->saved_settings);
    }
    g_queue_clear(&view->presses);
    g_ptr_array_unref(view->messages);
    g_string_free(view->shown, TRUE);
    g_free(view);
}

int orb_sim_view_fd(const OrbSimView *view)
{
    return view->has_keyboard ? STDIN_FILENO : -1;
}

void orb_sim_view_say(OrbSimView *view, const char *message)
{
    g_ptr_array_insert(view->messages, 0, g_strdup(message));
    g_ptr_array_set_size(view->messages, (gint)MIN(view->messages->len, MAX_MESSAGES));
}

/* A key goes by the letter of its factory code, or by its legend. */
static const OrbKey *find_key(const OrbModel *model, char letter, const char *legend)
{
    for (size_t i = 0; i < model->key_count; i++) {
        const OrbKey *key = &model->keys[i];
        if (legend ? strcmp(key->name, legend) == 0
                   : key->code == (uint8_t)g_ascii_toupper(letter)) {
            return key;
        }
    }
    return NULL;
}

/* Acts on the first keystroke of `typed`, and returns its length. */
static size_t take_keystroke(OrbSimView *view, const char *typed)
{
    static const char *const arrows[] = {"up", "down", "right", "left"};
    const OrbModel *model = orb_simulator_display(view->simulator)->model;
    const char *legend = typed[0] == '\n' ? "center" : NULL;
    size_t length = 1;
    if (typed[0] == '\033' && (typed[1] == '[' || typed[1] == 'O')) {
        length = 2 + strspn(typed + 2, "0123456789;");
        legend = typed[length] >= 'A' && typed[length] <= 'D' ? arrows[typed[length] - 'A'] : "";
        length += typed[length] != '\0';
    }
    const OrbKey *key = find_key(model, typed[0], legend);
    if (typed[0] == POWER_KEY || typed[0] == OVERRIDE_KEY) {
        orb_simulator_power_cycle(view->simulator, typed[0] == OVERRIDE_KEY);
        memset(view->held, 0, sizeof view->held);
    } else if (key && g_ascii_isupper(typed[0])) {
        bool *held = &view->held[key - model->keys];
        *held = !*held;
        orb_simulator_key(view->simulator, key->row, key->column, *held);
    } else if (key && view->presses.length < MAX_QUEUED_PRESSES) {
        g_queue_push_tail(&view->presses, (gpointer)key);
    }
    return length;
}

static void read_keyboard(OrbSimView *view)
{
    char typed[64] = "";
    const ssize_t count = read(STDIN_FILENO, typed, sizeof typed - 1);
    for (ssize_t i = 0; i < count;) {
        i += (ssize_t)take_keystroke(view, typed + i);
    }
}

/* A terminal reports no releases, so each press lasts a fixed time. Returns what is left of it. */
static int64_t run_presses(OrbSimView *view)
{
    const OrbDisplay *display = orb_simulator_display(view->simulator);
    const int64_t now_us = orb_simulator_now_us(view->simulator);
    if (view->release_us && now_us >= view->release_us) {
        const OrbKey *key = g_queue_pop_head(&view->presses);
        orb_simulator_key(view->simulator, key->row, key->column, false);
        view->held[key - display->model->keys] = false;
        view->release_us = 0;
    }
    const OrbKey *next = g_queue_peek_head(&view->presses);
    if (next && !view->release_us) {
        orb_simulator_key(view->simulator, next->row, next->column, true);
        view->held[next - display->model->keys] = true;
        view->release_us = now_us + PRESS_US +
                           (int64_t)display->settings[ORB_SETTING_DEBOUNCE] * ORB_DEBOUNCE_TICK_US;
    }
    return next ? view->release_us - now_us : ORB_SIMULATOR_NEVER;
}

static void compose(const OrbSimView *view, GString *frame)
{
    struct winsize size = {0};
    ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
    const OrbStyle style = orb_style_detect(stdout);
    const OrbLiveDisplay live = {
        .display = orb_simulator_display(view->simulator),
        .port_name = view->port_name,
        .keys_down = view->held,
        .lines = size.ws_row ? size.ws_row : DEFAULT_LINES,
    };
    g_autoptr(GString) text = g_string_new(NULL);
    orb_live_display_draw(text, &style, &live);
    for (size_t i = 0; i < view->messages->len; i++) {
        g_string_append(text, "- ");
        orb_style_wrap(text, &style, ORB_TONE_PLAIN, 2, view->messages->pdata[i]);
    }
    g_auto(GStrv) lines = g_strsplit(text->str, "\n", -1);
    for (size_t i = 0; lines[i] && i < live.lines; i++) {
        g_string_append_printf(frame, "%s" ERASE_REST_OF_LINE "%s", i ? "\r\n" : GO_HOME, lines[i]);
    }
    g_string_append(frame, ERASE_BELOW);
}

int64_t orb_sim_view_update(OrbSimView *view, bool keyboard_ready)
{
    if (keyboard_ready) {
        read_keyboard(view);
    }
    const int64_t press_left_us = run_presses(view);
    const int64_t now_us = g_get_monotonic_time();
    if (now_us < view->shown_us + FRAME_US) {
        return MIN(press_left_us, view->shown_us + FRAME_US - now_us);
    }
    g_autoptr(GString) frame = g_string_new(NULL);
    compose(view, frame);
    if (!g_string_equal(frame, view->shown)) {
        fputs(frame->str, stdout);
        fflush(stdout);
        g_string_assign(view->shown, frame->str);
    }
    view->shown_us = now_us;
    return press_left_us;
}
