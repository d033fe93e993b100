#include "harness/cli/list.h"
#include "harness/target/ports.h"

enum {
    INDENT = 2
};

static void append_identity(GString *out, const OrbStyle *style, const OrbPort *port)
{
    g_autoptr(GString) text = g_string_new(port->usb_id ? "USB" : "not on USB");
    const char *const parts[] = {port->usb_id, port->manufacturer, port->product};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (parts[i]) {
            g_string_append_printf(text, " %s", parts[i]);
        }
    }
    if (port->serial_number) {
        g_string_append_printf(text, ", serial %s", port->serial_number);
    }
    orb_style_wrap(out, style, ORB_TONE_PLAIN, INDENT, text->str);
}

bool orb_list_ports(const OrbListRequest *request, GString *out, GError **error G_GNUC_UNUSED)
{
    enum {
        PATH_COLUMNS = sizeof "/dev/ttyUSB00 "
    };
    g_autoptr(GPtrArray) ports = orb_ports_list();
    for (size_t i = 0; i < ports->len; i++) {
        const OrbPort *port = ports->pdata[i];
        orb_style_append(out, &request->style, ORB_TONE_STRONG, port->path);
        g_string_append_c(out, ' ');
        orb_style_tab(out, PATH_COLUMNS);
        append_identity(out, &request->style, port);
        if (port->by_id) {
            /* Never broken, however long: it is there to be copied. */
            orb_style_tab(out, INDENT);
            orb_style_append(out, &request->style, ORB_TONE_PLAIN, port->by_id);
            g_string_append_c(out, '\n');
        }
    }
    if (ports->len == 0) {
        fputs("No serial ports were found.\n", stderr);
    }
    return true;
}
