#include "decoders/capture/waveform/merge.h"

typedef struct {
    OrbEdgeSource source;
    OrbEdge edge;
    bool started;
    bool damaged;
} Lane;

/* False if the lane has run out. */
static bool advance(Lane *lane, GError **first_damage)
{
    if (lane->damaged) {
        return false;
    }
    GError *damage = NULL;
    OrbEdge edge;
    if (lane->source.next(lane->source.context, &edge, &damage)) {
        lane->edge = edge;
        lane->started = true;
        return true;
    }
    if (!damage) {
        return false;
    }
    if (*first_damage) {
        g_error_free(damage);
    } else {
        *first_damage = damage;
    }
    lane->damaged = true;
    lane->edge.level = ORB_LEVEL_UNKNOWN;
    lane->edge.time += lane->edge.time < INT64_MAX;
    return lane->started;
}

bool orb_edges_merge(const OrbEdgeSource *sources, size_t count, OrbEdgeWriter *writer,
                     GError **error)
{
    GError *damage = NULL;
    g_autofree Lane *lanes = g_new0(Lane, count);
    size_t live = 0;
    for (size_t i = 0; i < count; i++) {
        lanes[live] = (Lane){.source = sources[i]};
        live += advance(&lanes[live], &damage);
    }
    while (live > 0 && !writer->failure) {
        Lane *first = lanes;
        for (size_t i = 1; i < live; i++) {
            first = lanes[i].edge.time < first->edge.time ? &lanes[i] : first;
        }
        orb_edge_writer_set(writer, first->edge.time, first->edge.channel, first->edge.level);
        if (!advance(first, &damage)) {
            for (live--; first < lanes + live; first++) {
                first[0] = first[1];
            }
        }
    }
    if (damage) {
        g_propagate_error(error, damage);
    }
    return damage == NULL;
}
