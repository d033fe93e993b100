/* The log of `watch`, through the reader and the choice of streams. */
#include "decoders/bus/traffic.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    OrbTraffic *traffic;
    double last_t;
} Check;

static bool take_event(void *context, const OrbWireEvent *event, GError **error G_GNUC_UNUSED)
{
    Check *check = context;
    g_assert(event->length > 0 && event->t >= check->last_t);
    check->last_t = event->t;
    orb_traffic_follow_baud(check->traffic, event->data[event->length - 1] * 1200.0);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Check check = {0};
    g_autoptr(OrbInput) input = orb_input_from_memory("log", data, size, 0);
    g_autoptr(OrbTraffic) traffic =
        orb_traffic_new(&(OrbTrafficOptions){.read.format = "watch"},
                        &(OrbTrafficSink){.context = &check, .event = take_event});
    check.traffic = traffic;
    g_autoptr(GError) error = NULL;
    const bool ok = orb_traffic_read_input(traffic, input, &error);
    g_assert(ok == (error == NULL));
    return 0;
}
