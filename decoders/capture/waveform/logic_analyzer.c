#include "decoders/capture/waveform/logic_analyzer.h"

#include "decoders/support/error.h"
#include "decoders/support/text.h"

#include <string.h>

static struct sr_dev_driver *find_driver(const OrbSigrok *sigrok, const char *name, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (struct sr_dev_driver **driver = sr_driver_list(sigrok->context); driver && *driver;
         driver++) {
        if (g_ascii_strcasecmp((*driver)->name, name) == 0) {
            return *driver;
        }
        g_ptr_array_add(names, (char *)(*driver)->name);
    }
    g_ptr_array_add(names, NULL);
    const char *suggestion = orb_text_suggest(name, (const char *const *)names->pdata);
    g_autofree char *hint = suggestion ? g_strdup_printf("did you mean %s?", suggestion)
                                       : g_strdup("`sigrok-cli -L` lists them");
    orb_fail(error, ORB_ERROR_INPUT, "libsigrok has no driver \"%s\"; %s", name, hint);
    return NULL;
}

/* The caller unrefs the value. */
static bool parse_setting(const char *text, struct sr_config *setting, GError **error)
{
    static const char *const signatures[] = {
        [0] = "t",
        [SR_T_STRING - SR_T_UINT64] = "s",
        [SR_T_BOOL - SR_T_UINT64] = "b",
        [SR_T_FLOAT - SR_T_UINT64] = "d",
        [SR_T_RATIONAL_PERIOD - SR_T_UINT64] = "(tt)",
        [SR_T_RATIONAL_VOLT - SR_T_UINT64] = "(tt)",
        [SR_T_UINT64_RANGE - SR_T_UINT64] = "(tt)",
        [SR_T_DOUBLE_RANGE - SR_T_UINT64] = "(dd)",
        [SR_T_INT32 - SR_T_UINT64] = "i",
    };
    const size_t key_length = strcspn(text, "=");
    g_autofree char *key = g_strndup(text, key_length);
    const struct sr_key_info *info = sr_key_info_name_get(SR_KEY_CONFIG, key);
    const size_t type = info ? (size_t)(info->datatype - SR_T_UINT64) : SIZE_MAX;
    if (type >= G_N_ELEMENTS(signatures) || !signatures[type]) {
        return orb_fail(error, ORB_ERROR_INPUT, "\"%s\" is not an option of any analyzer", key);
    }
    setting->key = info->key;
    setting->data = orb_sigrok_parse_value(G_VARIANT_TYPE(signatures[type]),
                                           text + key_length + (text[key_length] != '\0'));
    return setting->data ||
           orb_fail(error, ORB_ERROR_INPUT, "%s: not a value for \"%s\"", text, info->name);
}

static void free_setting(void *setting)
{
    g_clear_pointer(&((struct sr_config *)setting)->data, g_variant_unref);
    g_free(setting);
}

static struct sr_dev_inst *scan(OrbSigrok *sigrok, const char *text, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", -1);
    struct sr_dev_driver *driver = find_driver(sigrok, parts[0] ? parts[0] : "", error);
    GSList *settings = NULL;
    bool valid = driver != NULL;
    for (size_t i = 1; valid && parts[i]; i++) {
        settings = g_slist_prepend(settings, g_new0(struct sr_config, 1));
        valid = parse_setting(parts[i], settings->data, error);
    }
    g_autoptr(GSList) devices = valid && sr_driver_init(sigrok->context, driver) == SR_OK
                                    ? sr_driver_scan(driver, settings)
                                    : NULL;
    g_slist_free_full(settings, free_setting);
    if (valid && !devices) {
        orb_fail(error, ORB_ERROR_BENCH, "the driver %s finds no analyzer: %s", driver->name,
                 sigrok->complaint->len ? sigrok->complaint->str
                                        : "check its cable, its firmware and your permissions");
    } else if (valid && devices->next) {
        orb_fail(error, ORB_ERROR_INPUT,
                 "the driver %s finds %u analyzers; choose one with %s:conn=...", driver->name,
                 g_slist_length(devices), driver->name);
    }
    return devices && !devices->next ? devices->data : NULL;
}

static bool choose_channels(const struct sr_dev_inst *device, const char *const *names,
                            GError **error)
{
    g_autoptr(GPtrArray) logic = g_ptr_array_new();
    g_autoptr(GPtrArray) logic_names = g_ptr_array_new();
    for (const GSList *item = sr_dev_inst_channels_get(device); item; item = item->next) {
        struct sr_channel *channel = item->data;
        const bool is_logic = channel->type == SR_CHANNEL_LOGIC;
        sr_dev_channel_enable(channel, is_logic && !(names && *names));
        if (is_logic) {
            g_ptr_array_add(logic, channel);
            g_ptr_array_add(logic_names, channel->name);
        }
    }
    if (logic->len == 0) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "the device has no logic channels; save its analog ones with sigrok-cli "
                        "and give the file to `orbcheck decode`");
    }
    const OrbSignalInfo info = {.channel_names = (const char *const *)logic_names->pdata,
                                .channel_count = logic->len};
    for (uint32_t index; names && *names; names++) {
        if (!orb_signal_find(&info, *names, &index, error)) {
            return false;
        }
        sr_dev_channel_enable(logic->pdata[index], true);
    }
    return true;
}

/* Some options belong to a group of channels, and not to the device. */
static bool apply(const OrbSigrok *sigrok, const struct sr_dev_inst *device, const char *text,
                  GError **error)
{
    struct sr_config setting = {0};
    if (!parse_setting(text, &setting, error)) {
        return false;
    }
    g_autoptr(GVariant) value = setting.data;
    int status = sr_config_set(device, NULL, setting.key, value);
    for (const GSList *group = sr_dev_inst_channel_groups_get(device); group && status != SR_OK;
         group = group->next) {
        status = sr_config_set(device, group->data, setting.key, value);
    }
    if (status != SR_OK) {
        return orb_fail(error, ORB_ERROR_INPUT, "the analyzer refuses %s: %s", text,
                        orb_sigrok_reason(sigrok, status));
    }
    g_string_truncate(sigrok->complaint, 0);
    return true;
}

static bool set_up(const OrbSigrok *sigrok, const struct sr_dev_inst *device,
                   const OrbAcquireOptions *options, GError **error)
{
    if (!choose_channels(device, options->channels, error)) {
        return false;
    }
    for (const char *const *setting = options->settings; setting && *setting; setting++) {
        if (!apply(sigrok, device, *setting, error)) {
            return false;
        }
    }
    g_autofree char *rate = g_strdup_printf("samplerate=%" G_GUINT64_FORMAT, options->sample_rate);
    return options->sample_rate == 0 || apply(sigrok, device, rate, error);
}

struct sr_dev_inst *orb_logic_analyzer_open(OrbSigrok *sigrok, const OrbAcquireOptions *options,
                                            GError **error)
{
    struct sr_dev_inst *device = scan(sigrok, options->driver, error);
    if (!device) {
        return NULL;
    }
    const int status = sr_dev_open(device);
    if (status != SR_OK) {
        orb_fail(error, ORB_ERROR_BENCH, "cannot open the analyzer: %s",
                 orb_sigrok_reason(sigrok, status));
        return NULL;
    }
    g_string_truncate(sigrok->complaint, 0);
    if (!set_up(sigrok, device, options, error)) {
        sr_dev_close(device);
        return NULL;
    }
    return device;
}
