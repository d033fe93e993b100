#include "tests/support/waveform.h"

#include "decoders/support/error.h"

#include <criterion/criterion.h>
#include <string.h>

Waveform *waveform_new(void)
{
    Waveform *waveform = g_new0(Waveform, 1);
    waveform->names = g_ptr_array_new_with_free_func(g_free);
    waveform->channels = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    waveform->edges = g_array_new(false, false, sizeof(OrbEdge));
    waveform->bytes = g_byte_array_new();
    waveform->notes = g_string_new(NULL);
    waveform->text = g_string_new(NULL);
    return waveform;
}

void waveform_free(Waveform *waveform)
{
    g_ptr_array_unref(waveform->names);
    g_hash_table_unref(waveform->channels);
    g_array_unref(waveform->edges);
    g_byte_array_unref(waveform->bytes);
    g_string_free(waveform->notes, true);
    g_string_free(waveform->text, true);
    g_free(waveform->error);
    g_free(waveform);
}

static bool keep_info(void *context, const OrbSignalInfo *info, GError **error G_GNUC_UNUSED)
{
    Waveform *waveform = context;
    waveform->ticks_per_second = info->ticks_per_second;
    waveform->origin_s = info->origin_s;
    for (guint i = 0; i < info->channel_count; i++) {
        g_ptr_array_add(waveform->names, g_strdup(info->channel_names[i]));
        g_hash_table_insert(waveform->channels, g_strdup(info->channel_names[i]),
                            GUINT_TO_POINTER(i));
        for (const char *const *alias = info->channel_aliases[i]; *alias; alias++) {
            if (!g_hash_table_contains(waveform->channels, *alias)) {
                g_hash_table_insert(waveform->channels, g_strdup(*alias), GUINT_TO_POINTER(i));
            }
        }
    }
    return true;
}

/* Criterion's assertions are too slow for each edge. */
static bool keep_edges(void *context, const OrbEdge *edges, size_t count, int64_t now,
                       GError **error)
{
    Waveform *waveform = context;
    g_assert(!waveform->ended);
    for (size_t i = 0; i < count; i++) {
        g_assert(edges[i].time >= waveform->now && edges[i].channel < waveform->names->len);
        waveform->now = edges[i].time;
    }
    g_assert(now >= waveform->now);
    waveform->now = now;
    g_array_append_vals(waveform->edges, edges, (guint)count);
    waveform->ended = waveform->fail_after > 0 && waveform->edges->len > waveform->fail_after;
    return !waveform->ended || orb_fail(error, ORB_ERROR_CLOSED, "the sink is full");
}

static bool keep_end(void *context, int64_t time, GError **error G_GNUC_UNUSED)
{
    Waveform *waveform = context;
    g_assert(!waveform->ended && time >= waveform->now);
    waveform->now = time;
    waveform->ended = true;
    return true;
}

static bool accept_stream(void *context G_GNUC_UNUSED, const OrbStreamInfo *info G_GNUC_UNUSED,
                          GError **error G_GNUC_UNUSED)
{
    return true;
}

static bool keep_bytes(void *context, uint32_t stream G_GNUC_UNUSED, const OrbWireEvent *event,
                       GError **error G_GNUC_UNUSED)
{
    g_byte_array_append(((Waveform *)context)->bytes, event->data, (guint)event->length);
    return true;
}

static void keep_note(void *context, OrbNoteKind kind, const char *message)
{
    static const char *const kinds[] = {"detected", "guess", "lost"};
    g_string_append_printf(((Waveform *)context)->notes, "%s: %s\n", kinds[kind], message);
}

OrbCaptureSink waveform_sink(Waveform *waveform)
{
    return (OrbCaptureSink){
        .edges = {.context = waveform, .begin = keep_info, .edges = keep_edges, .end = keep_end},
        .streams = {waveform, accept_stream, keep_bytes},
        .notes = {waveform, keep_note},
    };
}

void waveform_read_input(Waveform *waveform, OrbInput *input, const OrbReadOptions *options)
{
    const OrbReadOptions defaults = {0};
    options = options ? options : &defaults;
    const OrbCaptureSink sink = waveform_sink(waveform);
    g_autoptr(GError) error = NULL;
    const OrbFormat *format = orb_format_choose(input, options, &sink.notes, &error);
    const bool read = format && orb_format_read(format, input, options, &sink, &error);
    cr_assert_eq(read, error == NULL);
    cr_assert_eq(waveform->ended, waveform->names->len > 0);
    waveform->format = format ? format->name : NULL;
    waveform->error = g_strdup(error ? error->message : "");
}

Waveform *waveform_read_file(const char *path, const OrbReadOptions *options)
{
    g_autoptr(OrbInput) input = orb_input_open(path, NULL);
    cr_assert_not_null(input, "%s", path);
    Waveform *waveform = waveform_new();
    waveform_read_input(waveform, input, options);
    return waveform;
}

static Waveform *read_in_chunks(const void *data, size_t length, size_t chunk_size,
                                const OrbReadOptions *options)
{
    g_autoptr(OrbInput) input = orb_input_from_memory("in", data, length, chunk_size);
    Waveform *waveform = waveform_new();
    waveform_read_input(waveform, input, options);
    return waveform;
}

Waveform *waveform_read(const void *data, size_t length, const OrbReadOptions *options)
{
    Waveform *whole = read_in_chunks(data, length, 0, options);
    const size_t sizes[] = {1 + length / 20000, 37 + length / 1000};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        g_autoptr(Waveform) chunked = read_in_chunks(data, length, sizes[i], options);
        waveform_assert_same(whole, chunked);
        cr_assert_str_eq(chunked->error, whole->error);
    }
    return whole;
}

Waveform *waveform_read_text(const char *text)
{
    return waveform_read(text, strlen(text), NULL);
}

const char *waveform_names(Waveform *waveform)
{
    g_string_truncate(waveform->text, 0);
    for (guint i = 0; i < waveform->names->len; i++) {
        g_string_append_printf(waveform->text, "%s%s", i ? "|" : "",
                               (char *)waveform->names->pdata[i]);
    }
    return waveform->text->str;
}

const char *waveform_changes(Waveform *waveform, const char *name)
{
    void *channel;
    cr_assert(g_hash_table_lookup_extended(waveform->channels, name, NULL, &channel),
              "no %s among \"%s\" (%s)", name, waveform_names(waveform), waveform->error);
    GString *text = g_string_truncate(waveform->text, 0);
    const double rate = waveform->ticks_per_second;
    for (guint i = 0; i < waveform->edges->len; i++) {
        const OrbEdge *edge = &g_array_index(waveform->edges, OrbEdge, i);
        const double ticks = (double)edge->time;
        if (edge->channel == GPOINTER_TO_UINT(channel)) {
            /* The small addend keeps a sum that should be 0 from printing as -0. */
            const double time = rate > 0 ? (waveform->origin_s + ticks / rate) * 1e9 + 1e-3 : ticks;
            g_string_append_printf(text, "%s%c@%.0f", text->len ? " " : "", "01x"[edge->level],
                                   time);
        }
    }
    return text->str;
}

void waveform_assert_same(const Waveform *first, const Waveform *second)
{
    cr_assert_eq(first->names->len, second->names->len, "%s%s", first->error, second->error);
    cr_assert_eq(first->ticks_per_second, second->ticks_per_second);
    cr_assert_eq(first->edges->len, second->edges->len, "%s%s", first->error, second->error);
    cr_assert_eq(first->now, second->now);
    for (guint i = 0; i < first->edges->len; i++) {
        const OrbEdge *one = &g_array_index(first->edges, OrbEdge, i);
        const OrbEdge *other = &g_array_index(second->edges, OrbEdge, i);
        if (one->time != other->time || one->channel != other->channel ||
            one->level != other->level) {
            cr_assert_fail("edge %u differs", i);
        }
    }
}

void waveform_assert_has(const char *text, const char *part)
{
    cr_assert(strstr(text, part), "\"%s\" lacks \"%s\"", text, part);
}

void waveform_need_captures(void)
{
    if (!g_file_test(SHARED_CAPTURES, G_FILE_TEST_IS_DIR)) {
        cr_skip_test("../shared/captures is absent");
    }
}
