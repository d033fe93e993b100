#include "harness/cli/list.h"

#include "decoders/support/error.h"
#include "decoders/support/text.h"
#include "harness/cli/cli.h"

#include <string.h>

enum {
    COLUMN_GAP = 2
};

typedef struct {
    const char *name;
    unsigned options;
    OrbLister *list;
} Topic;

static const Topic topics[] = {
#define TOPIC(name, options, summary) {#name, options, orb_list_##name},
#include "harness/cli/list_topics.def"
#undef TOPIC
};

static const char summary[] = "Print the program's own tables.\n\nTopics:"
#define TOPIC(name, options, text) "\n  " #name ": " text
#include "harness/cli/list_topics.def" // NOLINT(readability-duplicate-include)
#undef TOPIC
    ;

extern const OrbSubcommand orb_cli_list;

void orb_list_add(GPtrArray *cells, ...)
{
    va_list arguments;
    va_start(arguments, cells);
    for (const char *cell; (cell = va_arg(arguments, const char *));) {
        g_ptr_array_add(cells, g_strdup(cell));
    }
    va_end(arguments);
}

void orb_list_table(GString *out, const OrbStyle *style, const GPtrArray *cells, size_t columns)
{
    g_autofree size_t *widths = g_new0(size_t, columns);
    for (size_t i = 0; i < cells->len; i++) {
        const size_t width = orb_style_width(style, cells->pdata[i]) + COLUMN_GAP;
        widths[i % columns] = MAX(widths[i % columns], width);
    }
    size_t indent = 0;
    for (size_t i = 0; i < cells->len; i++) {
        const OrbTone tone = i < columns ? ORB_TONE_STRONG : ORB_TONE_PLAIN;
        if (i % columns == columns - 1) {
            orb_style_wrap(out, style, tone, indent, cells->pdata[i]);
            indent = 0;
        } else {
            orb_style_column(out, style, tone, cells->pdata[i], widths[i % columns]);
            indent += widths[i % columns];
        }
    }
}

static const Topic *find_topic(int argc, char *const *argv, GError **error)
{
    const char *names[G_N_ELEMENTS(topics) + 1] = {NULL};
    for (size_t i = 0; i < G_N_ELEMENTS(topics); i++) {
        if (argc == 2 && strcmp(argv[1], topics[i].name) == 0) {
            return &topics[i];
        }
        names[i] = topics[i].name;
    }
    const char *meant = argc == 2 ? orb_text_suggest(argv[1], names) : NULL;
    g_autofree char *all = g_strjoinv(", ", (char **)names);
    if (meant) {
        orb_fail(error, ORB_ERROR_INPUT, "unknown topic '%s'; did you mean '%s'?", argv[1], meant);
    } else {
        orb_fail(error, ORB_ERROR_INPUT, "name one topic to list: %s", all);
    }
    return NULL;
}

static bool check_option(const Topic *topic, bool given, unsigned option, const char *flag,
                         GError **error)
{
    return !given || (topic->options & option) ||
           orb_fail(error, ORB_ERROR_INPUT, "'list %s' takes no %s", topic->name, flag);
}

static bool print_topic(const Topic *topic, const char *model_name, char **vector_dirs,
                        GError **error)
{
    const OrbModel *named[2] = {NULL};
    if (!check_option(topic, model_name != NULL, ORB_LIST_MODEL, "--model", error) ||
        !check_option(topic, vector_dirs != NULL, ORB_LIST_VECTORS, "--vectors", error)) {
        return false;
    }
    if (model_name) {
        named[0] = orb_model_find(model_name, error);
        if (!named[0]) {
            return false;
        }
    }
    const OrbListRequest request = {
        .models = model_name ? named : orb_models(),
        .vector_dirs = (const char *const *)vector_dirs,
        .style = orb_style_detect(stdout),
    };
    g_autoptr(GString) out = g_string_new(NULL);
    if (!topic->list(&request, out, error)) {
        return false;
    }
    fputs(out->str, stdout);
    return true;
}

static OrbExitStatus list_main(int argc, char **argv)
{
    g_autofree char *model_name = NULL;
    g_auto(GStrv) vector_dirs = NULL;
    const GOptionEntry entries[] = {
        {"model", 0, 0, G_OPTION_ARG_FILENAME, &model_name, "Only this model (default: all)", "M"},
        {"vectors", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &vector_dirs,
         "Add the vectors under DIR (default: built-in only)", "DIR"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GError) error = NULL;
    if (!orb_cli_parse(&orb_cli_list, entries, &argc, &argv, &error)) {
        return orb_cli_report(error);
    }
    const Topic *topic = find_topic(argc, argv, &error);
    return topic && print_topic(topic, model_name, vector_dirs, &error) ? ORB_EXIT_OK
                                                                        : orb_cli_report(error);
}

const OrbSubcommand orb_cli_list = {
    .name = "list",
    .operands = "TOPIC",
    .summary = summary,
    .examples = "  orbcheck list ports\n"
                "  orbcheck list commands --model VK204-25\n"
                "  orbcheck list vectors --model LK204-7T-1U --vectors my-vectors\n",
    .main = list_main,
};
