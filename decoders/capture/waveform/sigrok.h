/* A libsigrok context, and the options that users give to its drivers and modules. */
#pragma once

#include <glib.h>
#include <libsigrok/libsigrok.h>
#include <stdbool.h>

/* libsigrok has one log for the whole process, so only one of these may be open at a time. */
typedef struct {
    struct sr_context *context;
    struct sr_session *session; /* NULL until the user of this makes one; destroyed with it */
    GString *complaint;         /* the first error that libsigrok logged, if any */
} OrbSigrok;

OrbSigrok *orb_sigrok_open(GError **error);
void orb_sigrok_free(OrbSigrok *sigrok);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbSigrok, orb_sigrok_free)

/* Why a call returned `status`. Valid until the next call into libsigrok. */
const char *orb_sigrok_reason(const OrbSigrok *sigrok, int status);

/* A value of this type from what a user wrote, or NULL. The caller unrefs it. */
GVariant *orb_sigrok_parse_value(const GVariantType *type, const char *text);

/*
 * libsigrok 0.5 leaks a little for each session. These keep LeakSanitizer from counting what this
 * thread allocates in between, and do nothing in other builds.
 */
void orb_sigrok_enter(void);
void orb_sigrok_leave(void);
