#include "harness/target/target.h"

#include "decoders/support/error.h"
#include "decoders/support/text.h"
#include "harness/target/transport.h"

#include <string.h>

static const OrbTransport *const prefixed[] = {
    &orb_transport_i2c,
    &orb_transport_tcp,
    &orb_transport_rfc2217,
    &orb_transport_exec,
};

static void complain_of_prefix(const char *spec, const char *prefix, GError **error)
{
    const char *prefixes[G_N_ELEMENTS(prefixed) + 1] = {NULL};
    g_autoptr(GString) forms = g_string_new(orb_transport_serial.form);
    for (size_t i = 0; i < G_N_ELEMENTS(prefixed); i++) {
        prefixes[i] = prefixed[i]->prefix;
        g_string_append_printf(forms, ", %s", prefixed[i]->form);
    }
    const char *meant = orb_text_suggest(prefix, prefixes);
    if (meant) {
        orb_fail(error, ORB_ERROR_INPUT, "%s: unknown kind of target; did you mean %s%s?", spec,
                 meant, spec + strlen(prefix));
    } else {
        orb_fail(error, ORB_ERROR_INPUT, "%s: unknown kind of target; the forms are %s", spec,
                 forms->str);
    }
}

static const OrbTransport *find_by_prefix(const char *spec, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(prefixed); i++) {
        if (g_str_has_prefix(spec, prefixed[i]->prefix)) {
            return prefixed[i];
        }
    }
    /* Paths may hold colons, as those in /dev/serial/by-path do. */
    const size_t word = strcspn(spec, ":/");
    if (spec[word] != ':' || g_file_test(spec, G_FILE_TEST_EXISTS)) {
        return &orb_transport_serial;
    }
    g_autofree char *prefix = g_strndup(spec, word + 1);
    complain_of_prefix(spec, prefix, error);
    return NULL;
}

static const OrbTransport *find_transport(const char *spec, GError **error)
{
    const OrbTransport *transport = find_by_prefix(spec, error);
    if (!transport) {
        return NULL;
    }
    const char *address = spec + strlen(transport->prefix);
    if (!*address || (transport->is_well_formed && !transport->is_well_formed(address))) {
        orb_fail(error, ORB_ERROR_INPUT, "target '%s': expected %s", spec, transport->form);
        return NULL;
    }
    return transport;
}

const OrbTargetOps *orb_target_describe(const char *spec, GError **error)
{
    const OrbTransport *transport = find_transport(spec, error);
    return transport ? transport->ops : NULL;
}

OrbTarget *orb_target_open(const char *spec, const OrbTargetOptions *options, GError **error)
{
    const OrbTransport *transport = find_transport(spec, error);
    if (!transport) {
        return NULL;
    }
    if (transport->ops->set_baud && (options->baud == 0 || options->baud > INT32_MAX)) {
        orb_fail(error, ORB_ERROR_INPUT, "%s: %u is not a baud rate", spec, options->baud);
        return NULL;
    }
    return transport->open(spec + strlen(transport->prefix), options, error);
}

void orb_target_close(OrbTarget *target)
{
    if (target) {
        target->ops->close(target);
    }
}
