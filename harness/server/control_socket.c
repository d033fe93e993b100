#include "harness/server/control_socket.h"

#include "decoders/support/document.h"
#include "harness/server/socket.h"
#include "harness/target/deadline.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    int fd;
    GString *input;
    GString *output;
    bool input_ended;
    bool said_hello;
    uint64_t taken_at_hello;
} Client;

struct OrbControlSocket {
    char *path;
    int listen_fd;
    GPtrArray *clients;
};

static void free_client(gpointer data)
{
    Client *client = data;
    close(client->fd);
    g_string_free(client->input, TRUE);
    g_string_free(client->output, TRUE);
    g_free(client);
}

OrbControlSocket *orb_control_socket_open(const char *path, GError **error)
{
    const int listen_fd = orb_socket_listen_unix(path, error);
    if (listen_fd < 0) {
        return NULL;
    }
    OrbControlSocket *control = g_new(OrbControlSocket, 1);
    *control =
        (OrbControlSocket){g_strdup(path), listen_fd, g_ptr_array_new_with_free_func(free_client)};
    return control;
}

void orb_control_socket_close(OrbControlSocket *control)
{
    if (!control) {
        return;
    }
    unlink(control->path);
    close(control->listen_fd);
    g_ptr_array_unref(control->clients);
    g_free(control->path);
    g_free(control);
}

static bool wants_input(const Client *client)
{
    return !client->input_ended && client->input->len <= ORB_CONTROL_MAX_LINE;
}

void orb_control_socket_watch(const OrbControlSocket *control,
                              struct pollfd fds[ORB_CONTROL_POLL_COUNT])
{
    for (size_t i = 0; i < ORB_CONTROL_POLL_COUNT; i++) {
        fds[i] = (struct pollfd){.fd = -1};
    }
    for (size_t i = 0; control && i < control->clients->len; i++) {
        const Client *client = control->clients->pdata[i];
        fds[1 + i].fd = client->fd;
        fds[1 + i].events =
            (short)((wants_input(client) ? POLLIN : 0) | (client->output->len ? POLLOUT : 0));
    }
    if (control && control->clients->len < ORB_CONTROL_MAX_CLIENTS) {
        fds[0] = (struct pollfd){.fd = control->listen_fd, .events = POLLIN};
    }
}

static void read_client(Client *client)
{
    char chunk[4096];
    while (wants_input(client)) {
        const ssize_t count = read(client->fd, chunk, sizeof chunk);
        if (count <= 0) {
            client->input_ended = count == 0 || errno != EAGAIN;
            return;
        }
        g_string_append_len(client->input, chunk, count);
    }
}

void orb_control_socket_gather(OrbControlSocket *control)
{
    if (!control) {
        return;
    }
    for (int fd; control->clients->len < ORB_CONTROL_MAX_CLIENTS &&
                 (fd = orb_socket_accept(control->listen_fd)) >= 0;) {
        Client *client = g_new(Client, 1);
        *client = (Client){.fd = fd, .input = g_string_new(NULL), .output = g_string_new(NULL)};
        g_ptr_array_add(control->clients, client);
    }
    for (size_t i = 0; i < control->clients->len; i++) {
        read_client(control->clients->pdata[i]);
    }
}

/* True once nothing is left to write, also if that is because the client has gone. */
static bool flush_client(Client *client)
{
    while (client->output->len) {
        const ssize_t count = write(client->fd, client->output->str, client->output->len);
        if (count < 0 && errno == EAGAIN) {
            return false;
        }
        g_string_erase(client->output, 0, count);
    }
    return true;
}

static void queue_reply(Client *client, json_t *reply)
{
    g_autofree char *text = json_dumps(reply, 0);
    g_string_append_c(g_string_append(client->output, text), '\n');
    json_decref(reply);
}

static void queue_refusal(Client *client, const char *reason)
{
    queue_reply(client, json_pack("{sbss}", "ok", false, "error", reason));
}

/* False if the request must wait for bytes that are still on their way. */
static bool answer_line(Client *client, size_t length, uint64_t taken, OrbControlAnswer *answer,
                        void *context)
{
    json_auto_t *request = json_loadb(client->input->str, length, 0, NULL);
    if (!json_is_object(request)) {
        queue_refusal(client, "a request is one JSON object on one line");
        return true;
    }
    const json_int_t sent = orb_json_integer(request, "sent", 0);
    if (g_strcmp0(orb_json_string(request, "op"), "hello") == 0) {
        client->said_hello = true;
        client->taken_at_hello = taken;
    } else if (sent > 0 && (uint64_t)sent > taken - client->taken_at_hello) {
        return false;
    }
    queue_reply(client, answer(context, request));
    return true;
}

/* False when the client is done with. */
static bool serve_client(Client *client, uint64_t taken, OrbControlAnswer *answer, void *context)
{
    GString *input = client->input;
    while (flush_client(client) && input->len) {
        const char *end = memchr(input->str, '\n', input->len);
        const size_t length = end ? (size_t)(end - input->str) : input->len;
        if (length > ORB_CONTROL_MAX_LINE) {
            queue_refusal(client, "the line is over the limit of 64 KiB");
            g_string_truncate(input, 0);
            client->input_ended = true;
        } else if ((end || client->input_ended) &&
                   answer_line(client, length, taken, answer, context)) {
            g_string_erase(input, 0, (gssize)MIN(length + 1, input->len));
        } else {
            break;
        }
    }
    const bool gone =
        !wants_input(client) && orb_deadline_poll(client->fd, 0, 0) & (POLLHUP | POLLERR);
    return !gone && (!client->input_ended || input->len || client->output->len);
}

void orb_control_socket_serve(OrbControlSocket *control, uint64_t taken, OrbControlAnswer *answer,
                              void *context)
{
    for (guint i = 0; control && i < control->clients->len;) {
        if (serve_client(control->clients->pdata[i], taken, answer, context)) {
            i++;
        } else {
            g_ptr_array_remove_index(control->clients, i);
        }
    }
}

bool orb_control_socket_has_runner(const OrbControlSocket *control)
{
    for (size_t i = 0; control && i < control->clients->len; i++) {
        if (((const Client *)control->clients->pdata[i])->said_hello) {
            return true;
        }
    }
    return false;
}
