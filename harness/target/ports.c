#include "harness/target/ports.h"

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define BY_ID_DIRECTORY "/dev/serial/by-id"
#define CLASS_DIRECTORY "/sys/class/tty"

enum {
    MAX_LINKS = 40
}; /* as the kernel has it */

static char *with_real_directory(const char *path)
{
    g_autofree char *directory = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    char real[PATH_MAX];
    return realpath(directory, real) ? g_build_filename(real, name, NULL) : g_strdup(path);
}

/* NULL if `path` is not a link. */
static char *follow_link(const char *path)
{
    g_autofree char *target = g_file_read_link(path, NULL);
    if (!target) {
        return NULL;
    }
    g_autofree char *directory = g_path_get_dirname(path);
    g_autofree char *joined =
        g_path_is_absolute(target) ? g_strdup(target) : g_build_filename(directory, target, NULL);
    return with_real_directory(joined);
}

/* libserialport follows no links: it wants the very name that the port has in sysfs. */
struct sp_port *orb_ports_find(const char *path)
{
    g_autofree char *name = with_real_directory(path);
    for (int links = 0; name && links < MAX_LINKS; links++) {
        struct sp_port *port;
        if (sp_get_port_by_name(name, &port) == SP_OK) {
            return port;
        }
        g_autofree char *link = name;
        name = follow_link(link);
    }
    return NULL;
}

int orb_ports_lock_holder(const char *directory, const char *port_path)
{
    g_autofree char *name = g_path_get_basename(port_path);
    g_autofree char *path = g_strconcat(directory, "/LCK..", name, NULL);
    g_autofree char *text = NULL;
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR) ||
        !g_file_get_contents(path, &text, NULL, NULL)) {
        return 0;
    }
    const gint64 pid = g_ascii_strtoll(text, NULL, 10);
    const bool alive = pid > 0 && pid <= INT_MAX && (kill((pid_t)pid, 0) == 0 || errno == EPERM);
    return alive ? (int)pid : 0;
}

static char *find_by_id(const char *port_path)
{
    g_autoptr(GDir) directory = g_dir_open(BY_ID_DIRECTORY, 0, NULL);
    for (const char *name; directory && (name = g_dir_read_name(directory));) {
        g_autofree char *link = g_build_filename(BY_ID_DIRECTORY, name, NULL);
        g_autofree char *target = follow_link(link);
        if (g_strcmp0(target, port_path) == 0) {
            return g_steal_pointer(&link);
        }
    }
    return NULL;
}

/* Consoles have no device, and the 8250 driver makes entries of type 0 for UARTs that are absent.
 */
static bool has_hardware(const char *name)
{
    g_autofree char *device = g_build_filename(CLASS_DIRECTORY, name, "device", NULL);
    g_autofree char *type_path = g_build_filename(CLASS_DIRECTORY, name, "type", NULL);
    g_autofree char *type = NULL;
    const bool absent =
        g_file_get_contents(type_path, &type, NULL, NULL) && strcmp(g_strstrip(type), "0") == 0;
    return !absent && g_file_test(device, G_FILE_TEST_EXISTS);
}

static OrbPort *describe_port(const char *name)
{
    OrbPort *port = g_new0(OrbPort, 1);
    port->path = g_build_filename("/dev", name, NULL);
    port->by_id = find_by_id(port->path);

    struct sp_port *details = orb_ports_find(port->path);
    int vendor;
    int product;
    if (details && sp_get_port_usb_vid_pid(details, &vendor, &product) == SP_OK) {
        port->usb_id = g_strdup_printf("%04x:%04x", (unsigned)vendor, (unsigned)product);
        port->manufacturer = g_strdup(sp_get_port_usb_manufacturer(details));
        port->product = g_strdup(sp_get_port_usb_product(details));
        port->serial_number = g_strdup(sp_get_port_usb_serial(details));
    }
    if (details) {
        sp_free_port(details);
    }
    return port;
}

static void free_port(gpointer data)
{
    OrbPort *port = data;
    g_free(port->path);
    g_free(port->by_id);
    g_free(port->usb_id);
    g_free(port->manufacturer);
    g_free(port->product);
    g_free(port->serial_number);
    g_free(port);
}

static int compare_ports(gconstpointer left, gconstpointer right)
{
    return strverscmp((*(OrbPort *const *)left)->path, (*(OrbPort *const *)right)->path);
}

/* sp_list_ports() opens every 8250 port, which pulses DTR and can reset what is plugged in. */
GPtrArray *orb_ports_list(void)
{
    GPtrArray *ports = g_ptr_array_new_with_free_func(free_port);
    g_autoptr(GDir) directory = g_dir_open(CLASS_DIRECTORY, 0, NULL);
    for (const char *name; directory && (name = g_dir_read_name(directory));) {
        if (has_hardware(name)) {
            g_ptr_array_add(ports, describe_port(name));
        }
    }
    g_ptr_array_sort(ports, compare_ports);
    return ports;
}
