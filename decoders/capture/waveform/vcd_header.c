#include "decoders/capture/waveform/vcd_header.h"

#include "decoders/capture/number.h"

#include <math.h>
#include <string.h>

enum {
    VARIABLE_TYPE,
    VARIABLE_WIDTH,
    VARIABLE_ID,
    VARIABLE_NAME,
};

enum {
    SCOPE_LENGTH_LIMIT = 64 * 1024
};

typedef struct {
    OrbVcdTokens *tokens;
    OrbVcdHeader *header;
    GString *scope;
    GArray *outer_lengths; /* of `scope` */
    size_t names_size;
} Parser;

static bool take_timescale(Parser *parser, char **words, GError **error)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "ps", "fs"};
    g_autofree char *text = g_strjoinv("", words);
    const size_t length = strspn(text, "0123456789.");
    double count;
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        if (g_ascii_strcasecmp(text + length, units[i]) == 0 &&
            orb_number_parse(text, length, &count) && count >= 1e-9) {
            parser->header->ticks_per_second = pow(1000, (double)i) / count;
            return true;
        }
    }
    return orb_vcd_tokens_fail(parser->tokens, error, "\"%.40s\" is not a timescale such as 1 ns",
                               text);
}

static bool take_scope(Parser *parser, char **words, GError **error)
{
    g_array_append_val(parser->outer_lengths, parser->scope->len);
    if (words[0] && words[1]) {
        g_autofree char *name = g_strjoinv(" ", words + 1);
        g_string_append_c(g_string_append(parser->scope, name), '.');
    }
    return parser->scope->len + parser->outer_lengths->len <= SCOPE_LENGTH_LIMIT ||
           orb_vcd_tokens_fail(parser->tokens, error, "the scopes are past the limit of %d bytes",
                               SCOPE_LENGTH_LIMIT);
}

static bool take_upscope(Parser *parser, char **words G_GNUC_UNUSED, GError **error G_GNUC_UNUSED)
{
    GArray *lengths = parser->outer_lengths;
    if (lengths->len > 0) {
        g_string_truncate(parser->scope, g_array_index(lengths, gsize, lengths->len - 1));
        g_array_set_size(lengths, lengths->len - 1);
    }
    return true;
}

/* Takes a range such as [7:0] off the end of the name. One index, as in [15], is part of it. */
static void cut_range(GString *name, OrbVcdVariable *variable)
{
    const char *bracket = strrchr(name->str + variable->scope_length, '[');
    if (!bracket) {
        return;
    }
    char *end;
    const int64_t left = g_ascii_strtoll(bracket + 1, &end, 10);
    if (*end != ':') {
        return;
    }
    const int64_t right = g_ascii_strtoll(end + 1, &end, 10);
    if (strcmp(end, "]") == 0 && right > INT32_MIN && right < INT32_MAX) {
        variable->low_index = right;
        variable->index_step = left >= right ? 1 : -1;
        g_string_truncate(name, (size_t)(bracket - name->str));
    }
}

static bool is_wire_type(const char *type)
{
    static const char *const others[] = {"integer",  "int",       "parameter", "time",   "real",
                                         "realtime", "shortreal", "event",     "string", NULL};
    g_autofree char *lower = g_ascii_strdown(type, -1);
    return !g_strv_contains(others, lower);
}

static bool take_variable(Parser *parser, char **words, GError **error)
{
    OrbVcdHeader *header = parser->header;
    guint64 width;
    if (g_strv_length(words) <= VARIABLE_NAME ||
        !g_ascii_string_to_unsigned(words[VARIABLE_WIDTH], 10, 0, INT32_MAX, &width, NULL)) {
        return orb_vcd_tokens_fail(parser->tokens, error,
                                   "a $var needs a type, a width, an identifier and a name");
    }
    OrbVcdVariable variable = {.scope_length = parser->scope->len,
                               .index_step = 1,
                               .is_wire = is_wire_type(words[VARIABLE_TYPE])};
    g_autoptr(GString) name = g_string_new(parser->scope->str);
    for (size_t i = VARIABLE_NAME; words[i]; i++) {
        g_string_append(name, i > VARIABLE_NAME && words[i][0] != '[' ? " " : "");
        g_string_append(name, words[i]);
    }
    cut_range(name, &variable);
    parser->names_size += name->len + strlen(words[VARIABLE_ID]);
    if (header->variables->len == ORB_VCD_VARIABLE_LIMIT ||
        parser->names_size > (size_t)ORB_VCD_NAMES_LIMIT_MIB << 20) {
        return orb_vcd_tokens_fail(parser->tokens, error,
                                   "past the limit of %d variables or %d MiB of names; dump fewer",
                                   ORB_VCD_VARIABLE_LIMIT, ORB_VCD_NAMES_LIMIT_MIB);
    }
    variable.name = g_string_chunk_insert(header->names, name->str);
    variable.signal = g_hash_table_lookup(header->signals, words[VARIABLE_ID]);
    if (!variable.signal) {
        variable.signal = g_new0(OrbVcdSignal, 1);
        variable.signal->width = (uint32_t)width;
        g_hash_table_insert(header->signals,
                            g_string_chunk_insert(header->names, words[VARIABLE_ID]),
                            variable.signal);
    }
    g_array_append_val(header->variables, variable);
    return true;
}

static bool take_declaration(Parser *parser, OrbVcdToken keyword, GError **error)
{
    static const struct {
        const char *keyword;
        bool (*take)(Parser *parser, char **words, GError **error);
    } declarations[] = {
        {"$var", take_variable},
        {"$scope", take_scope},
        {"$upscope", take_upscope},
        {"$timescale", take_timescale},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(declarations); i++) {
        if (orb_vcd_token_is(keyword, declarations[i].keyword)) {
            g_autoptr(GPtrArray) words = g_ptr_array_new_with_free_func(g_free);
            if (!orb_vcd_tokens_to_end(parser->tokens, words, error)) {
                return false;
            }
            g_ptr_array_add(words, NULL);
            return declarations[i].take(parser, (char **)words->pdata, error);
        }
    }
    return orb_vcd_token_is(keyword, "$end") || orb_vcd_tokens_to_end(parser->tokens, NULL, error);
}

bool orb_vcd_header_read(OrbVcdTokens *tokens, OrbVcdHeader *header, GError **error)
{
    *header = (OrbVcdHeader){
        .variables = g_array_new(false, false, sizeof(OrbVcdVariable)),
        .signals = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free),
        .names = g_string_chunk_new(4096),
    };
    g_autoptr(GString) scope = g_string_new(NULL);
    g_autoptr(GArray) outer_lengths = g_array_new(false, false, sizeof(gsize));
    Parser parser = {tokens, header, scope, outer_lengths, 0};
    for (OrbVcdToken token; orb_vcd_tokens_next(tokens, &token);) {
        if (orb_vcd_token_is(token, "$enddefinitions")) {
            return true;
        }
        if (token.text[0] == '$') {
            if (!take_declaration(&parser, token, error)) {
                return false;
            }
        } else if (header->variables->len > 0) {
            /* Before the first variable, stray words are a title or a writer's chatter. */
            return orb_vcd_tokens_fail(tokens, error, "\"%.*s\" comes before $enddefinitions",
                                       (int)MIN(token.length, 40), token.text);
        }
    }
    return orb_vcd_tokens_fail(tokens, error,
                               "the file ends before $enddefinitions; it is cut short");
}

void orb_vcd_header_clear(OrbVcdHeader *header)
{
    g_clear_pointer(&header->variables, g_array_unref);
    g_clear_pointer(&header->signals, g_hash_table_unref);
    g_clear_pointer(&header->names, g_string_chunk_free);
}
