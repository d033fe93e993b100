#include "decoders/capture/waveform/writer.h"

#include "decoders/capture/encoding.h"
#include "decoders/support/error.h"

#include <string.h>

static void free_aliases(void *aliases)
{
    g_ptr_array_unref(aliases);
}

OrbEdgeWriter *orb_edge_writer_new(const OrbEdgeSink *sink)
{
    OrbEdgeWriter *writer = g_new0(OrbEdgeWriter, 1);
    writer->sink = *sink;
    writer->names = g_ptr_array_new_with_free_func(g_free);
    writer->aliases = g_ptr_array_new_with_free_func(free_aliases);
    memset(writer->levels, ORB_LEVEL_UNKNOWN, sizeof writer->levels);
    return writer;
}

void orb_edge_writer_free(OrbEdgeWriter *writer)
{
    if (!writer) {
        return;
    }
    g_clear_error(&writer->failure);
    g_ptr_array_unref(writer->aliases);
    g_ptr_array_unref(writer->names);
    g_free(writer);
}

static char *copy_as_utf8(const char *name)
{
    GString *copy = g_string_new(NULL);
    orb_encoding_append_utf8(copy, name, strlen(name));
    return g_string_free(copy, false);
}

uint32_t orb_edge_writer_add_channel(OrbEdgeWriter *writer, const char *name)
{
    g_ptr_array_add(writer->names, copy_as_utf8(name));
    g_ptr_array_add(writer->aliases, g_ptr_array_new_with_free_func(g_free));
    return writer->names->len - 1;
}

void orb_edge_writer_add_alias(OrbEdgeWriter *writer, uint32_t channel, const char *alias)
{
    g_ptr_array_add(writer->aliases->pdata[channel], copy_as_utf8(alias));
}

void orb_edge_writer_add_number(OrbEdgeWriter *writer, uint32_t channel, unsigned number)
{
    g_ptr_array_add(writer->aliases->pdata[channel], g_strdup_printf("%u", number));
}

bool orb_edge_writer_begin(OrbEdgeWriter *writer, double ticks_per_second, double origin_s)
{
    for (size_t i = 0; i < writer->aliases->len; i++) {
        GPtrArray *aliases = writer->aliases->pdata[i];
        g_ptr_array_add(aliases, NULL);
        writer->alias_lists[i] = (const char *const *)aliases->pdata;
    }
    writer->info = (OrbSignalInfo){
        .channel_names = (const char *const *)writer->names->pdata,
        .channel_count = writer->names->len,
        .ticks_per_second = ticks_per_second,
        .origin_s = origin_s,
        .channel_aliases = writer->alias_lists,
    };
    writer->begun = true;
    return writer->sink.begin(writer->sink.context, &writer->info, &writer->failure);
}

bool orb_edge_writer_flush(OrbEdgeWriter *writer, int64_t now)
{
    const size_t count = writer->count;
    writer->count = 0;
    writer->now = MAX(writer->now, count > 0 ? MAX(now, writer->batch[count - 1].time) : now);
    return !writer->failure && writer->sink.edges(writer->sink.context, writer->batch, count,
                                                  writer->now, &writer->failure);
}

bool orb_edge_writer_end(OrbEdgeWriter *writer, int64_t time, GError *damage, GError **error)
{
    g_autoptr(GError) own_damage = damage;
    if (writer->begun && orb_edge_writer_flush(writer, time) &&
        !writer->sink.end(writer->sink.context, writer->now, &writer->failure) && damage &&
        !g_error_matches(writer->failure, ORB_ERROR, ORB_ERROR_CLOSED)) {
        /* The damage is why the sink found too little to decode. */
        g_clear_error(&writer->failure);
    }
    GError *failure =
        writer->failure ? g_steal_pointer(&writer->failure) : g_steal_pointer(&own_damage);
    if (failure) {
        g_propagate_error(error, failure);
    }
    return failure == NULL;
}
