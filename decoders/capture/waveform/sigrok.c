#include "decoders/capture/waveform/sigrok.h"

#include "decoders/capture/number.h"
#include "decoders/support/error.h"

#include <string.h>

#if defined(__SANITIZE_ADDRESS__)
#define CHECKS_LEAKS
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define CHECKS_LEAKS
#endif
#endif

#ifdef CHECKS_LEAKS
#include <sanitizer/lsan_interface.h>
#endif

void orb_sigrok_enter(void)
{
#ifdef CHECKS_LEAKS
    __lsan_disable();
#endif
}

void orb_sigrok_leave(void)
{
#ifdef CHECKS_LEAKS
    __lsan_enable();
#endif
}

G_GNUC_PRINTF(3, 0)
static int keep_complaint(void *context, int level, const char *format, va_list arguments)
{
    GString *complaint = context;
    if (level == SR_LOG_ERR && complaint->len == 0) {
        g_string_vprintf(complaint, format, arguments);
        if (g_str_has_suffix(complaint->str, ".")) {
            g_string_truncate(complaint, complaint->len - 1);
        }
    }
    return SR_OK;
}

OrbSigrok *orb_sigrok_open(GError **error)
{
    g_autoptr(OrbSigrok) sigrok = g_new0(OrbSigrok, 1);
    sigrok->complaint = g_string_new(NULL);
    sr_log_callback_set(keep_complaint, sigrok->complaint);
    orb_sigrok_enter();
    const int status = sr_init(&sigrok->context);
    orb_sigrok_leave();
    if (status != SR_OK) {
        orb_fail(error, ORB_ERROR_BENCH, "libsigrok cannot start: %s",
                 orb_sigrok_reason(sigrok, status));
        return NULL;
    }
    return g_steal_pointer(&sigrok);
}

void orb_sigrok_free(OrbSigrok *sigrok)
{
    if (!sigrok) {
        return;
    }
    g_clear_pointer(&sigrok->session, sr_session_destroy);
    g_clear_pointer(&sigrok->context, sr_exit);
    sr_log_callback_set_default();
    g_string_free(sigrok->complaint, true);
    g_free(sigrok);
}

const char *orb_sigrok_reason(const OrbSigrok *sigrok, int status)
{
    return sigrok->complaint->len > 0 ? sigrok->complaint->str : sr_strerror(status);
}

GVariant *orb_sigrok_parse_value(const GVariantType *type, const char *text)
{
    static const char *const yes[] = {"", "1", "true", "yes", "on", NULL};
    static const char *const no[] = {"0", "false", "no", "off", NULL};
    if (g_variant_type_equal(type, G_VARIANT_TYPE_STRING)) {
        return g_utf8_validate(text, -1, NULL) ? g_variant_ref_sink(g_variant_new_string(text))
                                               : NULL;
    }
    g_autofree char *spelling = NULL;
    double number;
    if (g_variant_type_equal(type, G_VARIANT_TYPE_BOOLEAN)) {
        spelling = g_strdup(g_strv_contains(yes, text)  ? "true"
                            : g_strv_contains(no, text) ? "false"
                                                        : text);
    } else if (g_variant_type_equal(type, G_VARIANT_TYPE_UINT64) && orb_rate_parse(text, &number)) {
        spelling = g_strdup_printf("%.0f", number);
    } else if (g_variant_type_is_tuple(type)) {
        /* A range is written 1.2-1.4, and a ratio 1/1000. */
        spelling = g_strdelimit(g_strdup_printf("(%s)", text), "-/", ',');
    }
    return g_variant_parse(type, spelling ? spelling : text, NULL, NULL, NULL);
}
