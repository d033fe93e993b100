#include "harness/cli/prompt.h"

#include "decoders/support/document.h"
#include "decoders/support/hex.h"
#include "reports/screen_text.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum {
    POLL_MS = 100,
    LONGEST_LINE = 1024,
    INDENT = 2,
};

/* Reads a byte at a time, so that poll sees all that is still to come. */
char *orb_prompt_read_line(const atomic_bool *stop)
{
    g_autoptr(GString) line = g_string_new(NULL);
    for (char byte = 0; byte != '\n';) {
        struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
        if (stop && atomic_load(stop)) {
            return NULL;
        }
        if (poll(&input, 1, POLL_MS) <= 0) {
            continue;
        }
        const ssize_t count = read(STDIN_FILENO, &byte, 1);
        if (count < 0 && errno == EINTR) {
            continue;
        }
        if (count <= 0 && line->len == 0) {
            return NULL;
        }
        if (count <= 0 || line->len == LONGEST_LINE) {
            break;
        }
        g_string_append_c(line, byte);
    }
    if (!isatty(STDIN_FILENO)) {
        fputc('\n', stderr);
    }
    return g_strdup(g_strstrip(line->str));
}

static void draw_expected(GString *out, const OrbStyle *style, const OrbPrompt *prompt)
{
    OrbPicture picture = {0};
    json_auto_t *rows = orb_cells_to_hex(prompt->screen);
    orb_picture_read_rows(&picture, rows);

    const json_t *cursor = json_object_get(prompt->expectation, "cursor");
    picture.cursor_column = (uint8_t)orb_json_integer(cursor, "column", 0);
    picture.cursor_row = (uint8_t)orb_json_integer(cursor, "row", 0);
    picture.underline = json_is_true(json_object_get(cursor, "underline"));
    picture.block = json_is_true(json_object_get(cursor, "block"));

    const json_t *glyphs = json_object_get(prompt->expectation, "glyphs");
    for (size_t i = 0; i < ORB_FONT_CUSTOM_COUNT; i++) {
        const char key[] = {(char)('0' + i), '\0'};
        picture.glyph_known[i] =
            orb_hex_parse_exact(orb_json_string(glyphs, key), picture.glyphs[i], ORB_FONT_HEIGHT);
    }
    (glyphs ? orb_screen_text_dots : orb_screen_text_compact)(out, style, &picture, INDENT);
}

static void show(const OrbPrompt *prompt)
{
    const OrbStyle style = orb_style_detect(stderr);
    g_autoptr(GString) out = g_string_new("\n");
    orb_style_wrapf(out, &style, ORB_TONE_STRONG, 0, "%s: %s", prompt->unit, prompt->title);
    if (prompt->screen) {
        draw_expected(out, &style, prompt);
    }
    orb_style_wrap(out, &style, ORB_TONE_PLAIN, INDENT, prompt->text);
    fputs(out->str, stderr);
}

static bool abbreviates(const char *answer, const char *word)
{
    return *answer && g_ascii_strncasecmp(answer, word, strlen(answer)) == 0;
}

/* A question has no default answer: an absent-minded Enter must not pass a unit. */
static OrbOperatorAnswer read_answer(OrbTerminalOperator *person, bool is_instruction)
{
    for (;;) {
        fputs(is_instruction ? "  Enter when done, or [s]kip, [q]uit: "
                             : "  [y]es, [n]o, [s]kip, [q]uit: ",
              stderr);
        g_autofree char *answer = orb_prompt_read_line(person->stop);
        if (!answer) {
            fputs("\nNo more answers; what is left stays unverified.\n", stderr);
            person->gone = true;
            return ORB_OPERATOR_SKIP;
        }
        if (abbreviates(answer, "quit")) {
            atomic_store(person->stop, true);
            person->gone = true;
        }
        if (person->gone || abbreviates(answer, "skip")) {
            return ORB_OPERATOR_SKIP;
        }
        if (abbreviates(answer, "yes") || (is_instruction && !*answer)) {
            return ORB_OPERATOR_YES;
        }
        if (abbreviates(answer, "no")) {
            return is_instruction ? ORB_OPERATOR_SKIP : ORB_OPERATOR_NO;
        }
    }
}

static OrbOperatorAnswer ask(OrbOperator *self, const OrbPrompt *prompt)
{
    OrbTerminalOperator *person = (OrbTerminalOperator *)self;
    OrbOperatorAnswer answer = ORB_OPERATOR_SKIP;
    g_mutex_lock(&person->turn);
    if (!person->gone) {
        show(prompt);
        answer = read_answer(person, prompt->is_instruction);
    }
    g_mutex_unlock(&person->turn);
    return answer;
}

void orb_terminal_operator_init(OrbTerminalOperator *person, atomic_bool *stop)
{
    *person = (OrbTerminalOperator){.base.ask = ask, .stop = stop};
    g_mutex_init(&person->turn);
}

void orb_terminal_operator_clear(OrbTerminalOperator *person)
{
    g_mutex_clear(&person->turn);
}
