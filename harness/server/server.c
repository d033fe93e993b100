#include "harness/server/server.h"

#include <string.h>

enum {
    INBOX_BYTES = 4096,
    /* One turn takes this many inboxes at most, so that a host without pause starves nothing. */
    MAX_ROUNDS = 64,
    /* A paced server looks in this often during a burst, rather than at every byte. */
    PACE_SLICE_US = 2000,
};

struct OrbServer {
    OrbServerOptions options;
    OrbSimulator *simulator;
    int64_t clock_us; /* the real time up to which the simulator has been run */
    bool draining;

    uint8_t inbox[INBOX_BYTES]; /* read from the host, but not yet through the wire */
    size_t inbox_length;
    int64_t line_free_us; /* when pacing: the real time at which the inbox's first byte set out */
    uint64_t taken;

    uint32_t host_baud;
    uint32_t next_baud;
    size_t bytes_before_next_baud;
    bool told_of_mismatch;

    GError *failure;
};

OrbServer *orb_server_new(const OrbServerOptions *options)
{
    OrbServer *server = g_new0(OrbServer, 1);
    server->options = *options;
    server->simulator = options->simulator;
    server->clock_us = g_get_monotonic_time();
    return server;
}

void orb_server_free(OrbServer *server)
{
    if (server) {
        g_clear_error(&server->failure);
        g_free(server);
    }
}

static bool is_virtual(const OrbServer *server)
{
    return orb_control_socket_has_runner(server->options.control);
}

static bool is_paced(const OrbServer *server)
{
    return server->options.pace && !server->draining && !is_virtual(server);
}

static void run_clock_to(OrbServer *server, int64_t real_us)
{
    if (real_us > server->clock_us) {
        orb_simulator_advance(server->simulator,
                              is_virtual(server) ? 0 : real_us - server->clock_us);
        server->clock_us = real_us;
    }
}

static uint32_t read_host_baud(const OrbServer *server)
{
    return server->options.any_baud ? 0 : orb_host_port_baud(server->options.port);
}

static void switch_baud_if_due(OrbServer *server)
{
    if (server->bytes_before_next_baud == 0 && server->host_baud != server->next_baud) {
        server->host_baud = server->next_baud;
        server->told_of_mismatch = false;
        orb_simulator_set_host_baud(server->simulator, server->host_baud);
    }
}

/*
 * A pseudo-terminal does not tell which bytes came before a change of rate. Those that we already
 * held did, and so did any that lead up to a baud command, which the host is then following.
 */
static void fill_inbox(OrbServer *server)
{
    const size_t held = server->inbox_length;
    if (held == INBOX_BYTES) {
        return;
    }
    uint32_t baud = read_host_baud(server);
    server->inbox_length +=
        orb_host_port_read(server->options.port, server->inbox + held, INBOX_BYTES - held);
    if (server->inbox_length > held) {
        baud = read_host_baud(server);
        server->line_free_us = held ? server->line_free_us : g_get_monotonic_time();
    }
    if (baud != server->next_baud) {
        server->next_baud = baud;
        const size_t leading = orb_simulator_rates_match(server->simulator)
                                   ? orb_simulator_find_baud_command(
                                         server->simulator, server->inbox, server->inbox_length)
                                   : 0;
        server->bytes_before_next_baud = MAX(held, leading);
        switch_baud_if_due(server);
    }
}

/* The state is saved first: a host that has had its answer can rely on what it stored. */
static void send_output(OrbServer *server)
{
    const OrbServerOptions *options = &server->options;
    if (options->state && !server->failure) {
        orb_state_file_update(options->state, orb_simulator_display(server->simulator),
                              &server->failure);
    }
    uint8_t bytes[INBOX_BYTES];
    size_t count;
    while ((count = is_paced(server)
                        ? orb_simulator_transmit_timed(server->simulator, bytes, sizeof bytes)
                        : orb_simulator_transmit(server->simulator, bytes, sizeof bytes))) {
        orb_host_port_write(options->port, bytes, count);
        options->traffic(options->context, ORB_FROM_DEVICE, bytes, count);
    }
    orb_host_port_flush(options->port);
}

static void deliver(OrbServer *server, const uint8_t *byte)
{
    const OrbServerOptions *options = &server->options;
    if (orb_simulator_rates_match(server->simulator)) {
        server->told_of_mismatch = false;
        options->traffic(options->context, ORB_FROM_HOST, byte, 1);
    } else if (!server->told_of_mismatch) {
        server->told_of_mismatch = true;
        options->rates_differ(options->context, server->host_baud,
                              orb_simulator_display(server->simulator)->settings[ORB_SETTING_BAUD]);
    }
    if (is_virtual(server)) {
        orb_simulator_receive_timed(server->simulator, byte, 1);
    } else {
        orb_simulator_receive(server->simulator, byte, 1);
    }
    server->taken++;
    server->bytes_before_next_baud -= server->bytes_before_next_baud > 0;
    switch_baud_if_due(server);
}

static size_t empty_inbox(OrbServer *server)
{
    const int64_t now_us = g_get_monotonic_time();
    const bool paced = is_paced(server);
    size_t count = 0;
    for (; count < server->inbox_length; count++) {
        const int64_t arrival_us =
            paced ? server->line_free_us + orb_simulator_byte_us(server->simulator) : now_us;
        if (arrival_us > now_us) {
            break;
        }
        server->line_free_us = arrival_us;
        run_clock_to(server, arrival_us);
        deliver(server, &server->inbox[count]);
        if (!paced && orb_simulator_transmit_wait_us(server->simulator) != ORB_SIMULATOR_NEVER) {
            send_output(server);
        }
    }
    server->inbox_length -= count;
    memmove(server->inbox, server->inbox + count, server->inbox_length);
    run_clock_to(server, now_us);
    return count;
}

static json_t *answer(void *context, const json_t *request)
{
    OrbServer *server = context;
    json_t *reply = orb_simulator_control(server->simulator, request);
    send_output(server);
    return reply;
}

static bool is_quiet(const OrbServer *server)
{
    return server->inbox_length == 0 &&
           orb_simulator_transmit_wait_us(server->simulator) == ORB_SIMULATOR_NEVER;
}

static bool work(OrbServer *server, GError **error)
{
    orb_control_socket_gather(server->options.control);
    for (int round = 0; round < MAX_ROUNDS; round++) {
        fill_inbox(server);
        const size_t count = empty_inbox(server);
        send_output(server);
        if (is_quiet(server)) {
            orb_host_port_settle(server->options.port);
        }
        if (!server->draining && (count == 0 || is_paced(server))) {
            break;
        }
    }
    orb_control_socket_serve(server->options.control, server->taken, answer, server);

    const GError *failure =
        server->failure ? server->failure : orb_host_port_failure(server->options.port);
    if (failure) {
        g_propagate_error(error, g_error_copy(failure));
    }
    return !failure;
}

/* How long from now the server has nothing to do by itself. */
static int64_t idle_us(const OrbServer *server)
{
    const OrbSimulator *simulator = server->simulator;
    if (!is_paced(server)) {
        return !is_quiet(server)    ? 0
               : is_virtual(server) ? ORB_SIMULATOR_NEVER
                                    : orb_simulator_idle_us(simulator);
    }
    int64_t wait_us =
        MIN(orb_simulator_idle_us(simulator), orb_simulator_transmit_wait_us(simulator));
    if (server->inbox_length) {
        const int64_t byte_us = orb_simulator_byte_us(simulator);
        const int64_t burst_us =
            MIN((int64_t)server->inbox_length * byte_us, MAX(byte_us, PACE_SLICE_US));
        wait_us = MIN(wait_us, server->line_free_us + burst_us - server->clock_us);
    }
    return wait_us == ORB_SIMULATOR_NEVER
               ? wait_us
               : MAX(server->clock_us + wait_us - g_get_monotonic_time(), 0);
}

bool orb_server_step(OrbServer *server, struct pollfd *extra, size_t extra_count, int64_t limit_us,
                     GError **error)
{
    struct pollfd fds[ORB_PORT_POLL_COUNT + ORB_CONTROL_POLL_COUNT + ORB_SERVER_MAX_EXTRA_FDS];
    struct pollfd *callers = fds + ORB_PORT_POLL_COUNT + ORB_CONTROL_POLL_COUNT;
    orb_host_port_watch(server->options.port, server->inbox_length < INBOX_BYTES, fds);
    orb_control_socket_watch(server->options.control, fds + ORB_PORT_POLL_COUNT);
    memcpy(callers, extra, extra_count * sizeof *extra);

    const int64_t wait_us = MIN(idle_us(server), limit_us);
    const struct timespec timeout = {(time_t)(wait_us / G_TIME_SPAN_SECOND),
                                     (long)(wait_us % G_TIME_SPAN_SECOND * 1000)};
    ppoll(fds, (nfds_t)(callers - fds) + extra_count,
          wait_us == ORB_SIMULATOR_NEVER ? NULL : &timeout, NULL);
    memcpy(extra, callers, extra_count * sizeof *extra);
    return work(server, error);
}

bool orb_server_drain(OrbServer *server, GError **error)
{
    server->draining = true;
    return work(server, error);
}
