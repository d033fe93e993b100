/*
 * Serves a simulated display on /dev/i2c-9 of a umockdev test bed, until standard input closes.
 * It prints the bed's root, and then one line a transfer: microseconds, "read" or "write", the
 * 7-bit address, the errno, and the bytes.
 */
#include "decoders/support/hex.h"
#include "harness/target/simulated.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <stdio.h>
#include <string.h>
#include <umockdev.h>

typedef struct {
    OrbTarget *display;
    uint8_t address7;
    int64_t last_us;
    int transfers;
    int fault;       /* an errno */
    int fault_every; /* 0 for never */
    int bound_address7;
} Bus;

static gboolean on_ioctl(UMockdevIoctlBase *handler G_GNUC_UNUSED, UMockdevIoctlClient *client,
                         Bus *bus)
{
    unsigned long address7;
    memcpy(&address7, umockdev_ioctl_client_get_arg(client)->data, sizeof address7);
    if (umockdev_ioctl_client_get_request(client) != I2C_SLAVE) {
        umockdev_ioctl_client_complete(client, -1, ENOTTY);
    } else if ((int)address7 == bus->bound_address7) {
        umockdev_ioctl_client_complete(client, -1, EBUSY);
    } else {
        bus->address7 = (uint8_t)address7;
        bus->display->ops->set_address(bus->display, bus->address7, NULL);
        umockdev_ioctl_client_complete(client, 0, 0);
    }
    return true;
}

/* Returns 0 or an errno. */
static int pass_to_display(Bus *bus, uint8_t *bytes, size_t length, bool reading)
{
    if (bus->fault_every && ++bus->transfers % bus->fault_every == 0) {
        return bus->fault;
    }
    const OrbTargetOps *ops = bus->display->ops;
    size_t received;
    const bool acknowledged = reading ? ops->read(bus->display, bytes, length, 0, &received, NULL)
                                      : ops->write(bus->display, bytes, length, NULL);
    return acknowledged ? 0 : ENXIO;
}

static gboolean transfer(Bus *bus, UMockdevIoctlClient *client, bool reading)
{
    const int64_t now_us = g_get_monotonic_time();
    bus->display->ops->wait_us(bus->display, now_us - bus->last_us);
    bus->last_us = now_us;

    UMockdevIoctlData *buffer = umockdev_ioctl_client_get_arg(client);
    const size_t length = (size_t)buffer->data_len;
    const int cause = pass_to_display(bus, buffer->data, length, reading);
    g_autofree char *hex = orb_hex_format(buffer->data, length);
    printf("%" G_GINT64_FORMAT " %s %u %d %s\n", now_us, reading ? "read" : "write", bus->address7,
           cause, hex);
    fflush(stdout);
    umockdev_ioctl_client_complete(client, cause ? -1 : buffer->data_len, cause);
    return true;
}

static gboolean on_read(UMockdevIoctlBase *handler G_GNUC_UNUSED, UMockdevIoctlClient *client,
                        Bus *bus)
{
    return transfer(bus, client, true);
}

static gboolean on_write(UMockdevIoctlBase *handler G_GNUC_UNUSED, UMockdevIoctlClient *client,
                         Bus *bus)
{
    return transfer(bus, client, false);
}

static bool serve(Bus *bus, GError **error)
{
    static const char device[] = "P: /devices/i2c-9/i2c-dev/i2c-9\nN: i2c-9\n"
                                 "E: DEVNAME=/dev/i2c-9\nE: SUBSYSTEM=i2c-dev\nA: dev=89:9\n";
    g_autoptr(GObject) bed_object = G_OBJECT(umockdev_testbed_new());
    UMockdevTestbed *bed = UMOCKDEV_TESTBED(bed_object);
    g_autoptr(UMockdevIoctlBase) handler = umockdev_ioctl_base_new();
    g_signal_connect(handler, "handle-ioctl", G_CALLBACK(on_ioctl), bus);
    g_signal_connect(handler, "handle-read", G_CALLBACK(on_read), bus);
    g_signal_connect(handler, "handle-write", G_CALLBACK(on_write), bus);
    if (!umockdev_testbed_add_from_string(bed, device, error) ||
        !umockdev_testbed_attach_ioctl(bed, "/dev/i2c-9", handler, error)) {
        return false;
    }
    g_autofree char *root = umockdev_testbed_get_root_dir(bed);
    puts(root);
    fflush(stdout);
    while (getchar() != EOF) {
    }
    return umockdev_testbed_detach_ioctl(bed, "/dev/i2c-9", error);
}

static bool run(int argc, char **argv, GError **error)
{
    Bus bus = {.last_us = g_get_monotonic_time(), .bound_address7 = -1};
    const GOptionEntry entries[] = {
        {"fault", 0, 0, G_OPTION_ARG_INT, &bus.fault, "Fail transfers with this errno", "N"},
        {"every", 0, 0, G_OPTION_ARG_INT, &bus.fault_every, "Fail each Nth transfer", "N"},
        {"bound", 0, 0, G_OPTION_ARG_INT, &bus.bound_address7, "An address that a driver has", "A"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = g_option_context_new("MODEL");
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, error)) {
        return false;
    }
    const OrbSimulatorOptions options = {.model = orb_model_find(argc > 1 ? argv[1] : "", error),
                                         .interface = ORB_INTERFACE_I2C};
    g_autoptr(OrbSimulator) simulator = options.model ? orb_simulator_new(&options, error) : NULL;
    if (!simulator) {
        return false;
    }
    g_autoptr(OrbTarget) display = orb_target_simulated(simulator);
    bus.display = display;
    return serve(&bus, error);
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    if (!run(argc, argv, &error)) {
        fprintf(stderr, "mock-i2c: %s\n", error->message);
        return 2;
    }
    return 0;
}
