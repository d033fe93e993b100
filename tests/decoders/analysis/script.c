#include "tests/decoders/analysis/script.h"

#include "decoders/support/document.h"
#include "decoders/support/hex.h"
#include "reports/capture/writer.h"

#include <criterion/criterion.h>

#define UART_BYTE_S (10 / 19200.0)
#define I2C_BYTE_S 90e-6

typedef struct {
    const ScriptOptions *options;
    OrbAnalyzer *analyzer;
    OrbTrafficSink sink;
    OrbWireEvent next; /* the direction and the clock */
    GByteArray *run;
    void *writer;
} Player;

static bool write_record(void *context, const OrbRecord *record, G_GNUC_UNUSED GError **error)
{
    const Player *player = context;
    orb_capture_writer_find("jsonl", NULL)->record(player->writer, record);
    return true;
}

static void play(Player *player, OrbWireEvent event)
{
    cr_assert(player->sink.event(player->sink.context, &event, NULL));
    player->next.t +=
        event.kind == ORB_WIRE_BYTES || event.kind == ORB_WIRE_START ? event.duration : 0;
}

static void play_run(Player *player)
{
    const size_t whole = player->options->chunk ? player->options->chunk : player->run->len;
    const size_t chunk = player->next.timed ? 1 : whole;
    for (size_t at = 0; at < player->run->len; at += chunk) {
        OrbWireEvent event = player->next;
        event.data = player->run->data + at;
        event.length = MIN(chunk, player->run->len - at);
        play(player, event);
    }
    g_byte_array_set_size(player->run, 0);
}

static void play_word(Player *player, const char *word)
{
    OrbWireEvent event = player->next;
    const uint8_t number = (uint8_t)strtoul(word + (*word == 'W' || *word == 'R'), NULL, 16);
    event.acked = !g_str_has_suffix(word, "~");
    if (*word == '>' || *word == '<') {
        player->next.from = *word == '>' ? ORB_FROM_HOST : ORB_FROM_DEVICE;
    } else if (*word == '+') {
        player->next.t += g_ascii_strtod(word, NULL) / 1e3;
    } else if (*word == 'W' || *word == 'R') {
        player->next.from = event.from = *word == 'W' ? ORB_FROM_HOST : ORB_FROM_DEVICE;
        event.kind = ORB_WIRE_START;
        event.address7 = number / 2;
        play(player, event);
    } else if (strcmp(word, "FLUSH") == 0) {
        cr_assert(orb_analyzer_flush(player->analyzer, NULL));
    } else if (*word == 'P' || *word == 'G' || strcmp(word, "BREAK") == 0) {
        event.kind = *word == 'P' ? ORB_WIRE_STOP : *word == 'G' ? ORB_WIRE_GAP : ORB_WIRE_BREAK;
        play(player, event);
    } else {
        event.data = &number;
        event.length = 1;
        event.errors = g_str_has_suffix(word, "!") ? ORB_LINE_FRAMING : 0;
        play(player, event);
    }
}

static void play_script(Player *player, const char *script)
{
    for (const char *at = script; *at; at += strspn(at, " ")) {
        const size_t length = *at == '\'' ? strcspn(at + 1, "'") + 2 : strcspn(at, " ");
        g_autofree char *word = g_strndup(at, length);
        at += length;
        uint8_t byte;
        if (*word == '\'') {
            g_byte_array_append(player->run, (const uint8_t *)word + 1, (guint)length - 2);
        } else if (orb_hex_parse_exact(word, &byte, 1)) {
            g_byte_array_append(player->run, &byte, 1);
        } else {
            play_run(player);
            play_word(player, word);
        }
    }
    play_run(player);
}

static json_t *parse_lines(char *text)
{
    json_t *records = json_array();
    for (char *rest = NULL, *line = strtok_r(text, "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest)) {
        json_t *record = json_loads(line, JSON_REJECT_DUPLICATES, NULL);
        cr_assert_not_null(record, "not JSON: %s", line);
        json_array_append_new(records, record);
    }
    return records;
}

json_t *script_run(const char *script, const ScriptOptions *options)
{
    const bool i2c = g_regex_match_simple("(^| )[WR][0-9A-F]{2}", script, 0, 0);
    const bool timed = g_regex_match_simple("(^| )\\+[0-9]", script, 0, 0);
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    const OrbCaptureWriter *format = orb_capture_writer_find("jsonl", NULL);
    g_autoptr(GByteArray) run = g_byte_array_new();
    Player player = {
        .options = options,
        .next = {.timed = timed,
                 .acked = true,
                 .duration = timed * (i2c ? I2C_BYTE_S : UART_BYTE_S)},
        .run = run,
        .writer = format->open(&(OrbCaptureWriterOptions){.stream = stream, .source = "script"}),
    };
    OrbAnalyzerOptions analyzer_options = options->options;
    analyzer_options.model = options->model ? orb_model_find(options->model, NULL) : NULL;
    g_autoptr(OrbAnalyzer) analyzer =
        orb_analyzer_new(&analyzer_options, &(OrbRecordSink){&player, write_record});
    player.analyzer = analyzer;
    player.sink = orb_analyzer_sink(analyzer);
    const OrbTrafficInfo info = {.timed = timed,
                                 .bus = i2c ? ORB_BUS_I2C : ORB_BUS_UART,
                                 .device_present = i2c || strchr(script, '<')};
    cr_assert(player.sink.describe(player.sink.context, &info, NULL));
    play_script(&player, script);
    cr_assert(orb_analyzer_finish(analyzer, NULL));
    format->free(player.writer);
    fclose(stream);
    json_t *records = parse_lines(text);
    free(text);
    return records;
}

json_t *script_decode(const char *model, const char *script)
{
    return script_run(script, &(ScriptOptions){.model = model});
}

static bool has(const json_t *record, const char *key, const char *value)
{
    return g_strcmp0(orb_json_string(record, key), value) == 0;
}

const json_t *script_record(const json_t *records, const char *type, size_t nth)
{
    for (size_t i = 0; i < json_array_size(records); i++) {
        if (has(json_array_get(records, i), "type", type) && nth-- == 0) {
            return json_array_get(records, i);
        }
    }
    return NULL;
}

const json_t *script_finding(const json_t *records, const char *code)
{
    for (size_t i = 0; i < json_array_size(records); i++) {
        if (has(json_array_get(records, i), "code", code)) {
            return json_array_get(records, i);
        }
    }
    return NULL;
}

const char *script_row(const json_t *records, size_t row)
{
    const json_t *screen = json_object_get(script_record(records, "summary", 0), "screen");
    return json_string_value(json_array_get(json_object_get(screen, "text"), row - 1));
}

char *script_list(const json_t *records, const char *type, const char *key)
{
    GString *list = g_string_new(NULL);
    const char *separator = "";
    for (size_t i = 0; i < json_array_size(records); i++) {
        const json_t *record = json_array_get(records, i);
        if (!type || has(record, "type", type)) {
            const char *value = orb_json_string(record, key);
            g_string_append_printf(list, "%s%s", separator, value ? value : "-");
            separator = "|";
        }
    }
    return g_string_free(list, FALSE);
}

void script_expect_list(const json_t *records, const char *type, const char *key,
                        const char *expected)
{
    g_autofree char *list = script_list(records, type, key);
    cr_expect(strcmp(list, expected) == 0, "%s of %s: %s, not %s", key, type ? type : "all", list,
              expected);
}

void script_expect_finding(const json_t *records, const char *code, const char *severity,
                           const char *words)
{
    const json_t *finding = script_finding(records, code);
    g_autofree char *codes = script_list(records, "diagnostic", "code");
    cr_assert_not_null(finding, "no %s about '%s' among: %s", code, words, codes);
    const char *remedy = orb_json_string(finding, "remedy");
    cr_assert_not_null(remedy, "%s has no remedy", code);
    g_autofree char *text = g_strconcat(orb_json_string(finding, "message"), " ", remedy, NULL);
    cr_expect(has(finding, "severity", severity), "not a %s: %s", severity, text);
    cr_expect(strstr(text, words), "'%s' is not in: %s", words, text);
}

void script_expect_healthy(const json_t *records)
{
    const json_t *worst = script_record(records, "diagnostic", 0);
    cr_expect(!worst || has(worst, "severity", "note"), "%s", orb_json_string(worst, "message"));
}
