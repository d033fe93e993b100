#include "decoders/support/error.h"

GQuark orb_error_quark(void)
{
    return g_quark_from_static_string("orbcheck");
}

bool orb_fail(GError **error, OrbErrorCode code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(ORB_ERROR, (int)code, format, arguments));
    va_end(arguments);
    return false;
}
