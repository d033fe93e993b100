#include "reports/capture/html_waveform.h"

#include <math.h>

static const double nanoseconds_per_second = 1e9;
static const double longest_step_ns = 9e15; /* what a JavaScript number holds exactly */

typedef struct {
    double t;
    uint32_t channel;
    uint8_t level;
    bool kept;
} Edge;

struct OrbHtmlWaveform {
    GArray *edges;
    bool begun;
    bool overflowed;
    double first_t;
};

OrbHtmlWaveform *orb_html_waveform_new(void)
{
    OrbHtmlWaveform *waveform = g_new0(OrbHtmlWaveform, 1);
    waveform->edges = g_array_new(FALSE, FALSE, sizeof(Edge));
    return waveform;
}

void orb_html_waveform_free(OrbHtmlWaveform *waveform)
{
    if (waveform) {
        g_array_unref(waveform->edges);
        g_free(waveform);
    }
}

static Edge *edge_at(const OrbHtmlWaveform *waveform, size_t index)
{
    return &g_array_index(waveform->edges, Edge, index);
}

void orb_html_waveform_add(OrbHtmlWaveform *waveform, uint32_t channel, double t, OrbLevel level)
{
    if (waveform->edges->len == ORB_HTML_EDGES_HELD && !waveform->begun) {
        g_array_remove_range(waveform->edges, 0, ORB_HTML_EDGES_HELD / 2);
    }
    if (waveform->edges->len == ORB_HTML_EDGES_HELD) {
        waveform->overflowed = true;
    } else if (isfinite(t)) {
        const Edge edge = {.t = t, .channel = channel, .level = (uint8_t)level};
        g_array_append_val(waveform->edges, edge);
    }
}

void orb_html_waveform_begin(OrbHtmlWaveform *waveform, double t)
{
    waveform->begun = true;
    waveform->first_t = t;
}

/* The first edge that is not before `t`. */
static size_t find_edge(const OrbHtmlWaveform *waveform, double t)
{
    size_t low = 0;
    size_t high = waveform->edges->len;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (edge_at(waveform, middle)->t < t) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static void keep_edges(OrbHtmlWaveform *waveform, double t, size_t after)
{
    const size_t at = find_edge(waveform, t);
    const size_t end = MIN(at + after, waveform->edges->len);
    for (size_t i = at - MIN(at, ORB_HTML_EDGES_AROUND); i < end; i++) {
        edge_at(waveform, i)->kept = true;
    }
}

void orb_html_waveform_keep(OrbHtmlWaveform *waveform, double t)
{
    keep_edges(waveform, t, ORB_HTML_EDGES_AROUND);
}

/* The levels hold until the next edge, or until `end_t` if there was none. */
static json_t *stretch_to_json(const OrbHtmlWaveform *waveform, size_t *next, double end_t)
{
    json_t *steps = json_array();
    json_t *channels = json_array();
    g_autoptr(GString) levels = g_string_new(NULL);
    const double start = edge_at(waveform, *next)->t;
    double last_ns = 0;
    for (; *next < waveform->edges->len && edge_at(waveform, *next)->kept; ++*next) {
        const Edge *edge = edge_at(waveform, *next);
        const double ns = round((edge->t - start) * nanoseconds_per_second);
        const double step = fmin(fmax(ns - last_ns, -longest_step_ns), longest_step_ns);
        json_array_append_new(steps, json_integer((json_int_t)step));
        json_array_append_new(channels, json_integer(edge->channel));
        g_string_append_c(levels, "01?"[edge->level]);
        last_ns = ns;
    }
    const double last_t = edge_at(waveform, *next - 1)->t;
    const double end = *next < waveform->edges->len ? edge_at(waveform, *next)->t
                       : waveform->overflowed       ? last_t
                                                    : fmax(end_t, last_t);
    return json_pack("{sf sf so so ss}", "start", start, "end", end, "steps", steps, "channels",
                     channels, "levels", levels->str);
}

json_t *orb_html_waveform_to_json(OrbHtmlWaveform *waveform, double end_t)
{
    if (waveform->begun) {
        keep_edges(waveform, waveform->first_t, ORB_HTML_EDGES_SHOWN);
    }
    json_t *stretches = json_array();
    for (size_t next = 0; next < waveform->edges->len;) {
        if (edge_at(waveform, next)->kept) {
            json_array_append_new(stretches, stretch_to_json(waveform, &next, end_t));
        } else {
            next++;
        }
    }
    return stretches;
}
