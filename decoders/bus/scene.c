#include "decoders/bus/scene.h"

#include "decoders/support/error.h"

#include <string.h>

enum {
    CROWD = 16 /* channels */
};

static bool resolve(const OrbScene *scene, const char *flag, const char *name, uint32_t *channel,
                    GError **error)
{
    *channel = ORB_NO_CHANNEL;
    if (name && !orb_signal_find(&scene->signal, name, channel, error)) {
        g_prefix_error(error, "%s: ", flag);
        return false;
    }
    return true;
}

bool orb_scene_init(OrbScene *scene, const OrbTrafficOptions *options, const OrbSignalInfo *signal,
                    GError **error)
{
    *scene = (OrbScene){.options = options, .signal = *signal};
    if (!resolve(scene, "--host", options->host, &scene->host, error) ||
        !resolve(scene, "--device", options->device, &scene->device, error) ||
        !resolve(scene, "--scl", options->scl, &scene->scl, error) ||
        !resolve(scene, "--sda", options->sda, &scene->sda, error)) {
        return false;
    }
    if (options->host && scene->host == scene->device) {
        return orb_fail(error, ORB_ERROR_INPUT, "--host and --device name the same channel");
    }
    if (options->scl && scene->scl == scene->sda) {
        return orb_fail(error, ORB_ERROR_INPUT, "--scl and --sda name the same channel");
    }
    return true;
}

bool orb_scene_allows(const OrbScene *scene, OrbBus bus)
{
    const OrbTrafficOptions *options = scene->options;
    if (options->scl || options->sda) {
        return bus == ORB_BUS_I2C;
    }
    return bus == ORB_BUS_UART ||
           !(options->host || options->device || options->baud > 0 || options->frame.data_bits ||
             options->polarity == ORB_POLARITY_INVERTED);
}

bool orb_scene_is_crowded(const OrbScene *scene)
{
    size_t moving = 0;
    for (size_t i = 0; i < scene->signal.channel_count; i++) {
        moving += scene->traces[i].count > 2;
    }
    return moving > CROWD;
}

bool orb_scene_is_given(const OrbScene *scene, uint32_t channel)
{
    return channel == scene->host || channel == scene->device || channel == scene->scl ||
           channel == scene->sda;
}

bool orb_name_hints(const char *name, OrbNameHint hint)
{
    static const char *const words[][4] = {
        [ORB_HINT_SCL] = {"scl"},
        [ORB_HINT_SDA] = {"sda"},
        [ORB_HINT_SERIAL] = {"tx", "rx"},
        [ORB_HINT_HOST] = {"host", "mcu", "master"},
        [ORB_HINT_DEVICE] = {"device", "display", "lcd", "vfd"},
    };
    const char *scope_end = strrchr(name, '.');
    g_autofree char *lower = g_ascii_strdown(scope_end ? scope_end + 1 : name, -1);
    for (size_t i = 0; i < G_N_ELEMENTS(words[hint]) && words[hint][i]; i++) {
        if (strstr(lower, words[hint][i])) {
            return true;
        }
    }
    return false;
}
