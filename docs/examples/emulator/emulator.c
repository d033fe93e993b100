/*
 * A partial VK204-25: text, cursor, wrap, scroll, clear, type and version. Like many clones it
 * skips the other commands. The serial line is standard input and output. Given a path, it listens
 * there on a debug port that speaks orbcheck's fixture protocol.
 *
 *     cc -o emulator emulator.c -ljansson       (add -DWRAP_FAULT to plant a bug)
 */
#include <jansson.h>
#include <poll.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    COLUMNS = 20,
    ROWS = 4,
    CELLS = COLUMNS * ROWS
};
enum {
    PREFIX = 0xFE,
    LONGEST_COMMAND = 11,
    MODULE_TYPE = 0x0F,
    VERSION = 0x10
};

#ifdef WRAP_FAULT
enum {
    COLUMN_AFTER_WRAP = 1
};
#else
enum {
    COLUMN_AFTER_WRAP = 0
};
#endif

typedef struct {
    uint8_t cells[ROWS][COLUMNS];
    int row;    /* from 0 */
    int column; /* COLUMNS once text has run off the row with wrap off */
    bool wrap;
    bool scroll;
    bool block_cursor;
    uint8_t command[LONGEST_COMMAND];
    int command_length;
    json_int_t bytes_taken;
} Display;

typedef struct {
    int listener;
    int client;
    char line[4096];
    size_t length;
    json_t *request; /* one that waits for the display to catch up */
    json_int_t bytes_at_hello;
} DebugPort;

/* The display */

static void move_to(Display *display, int cell)
{
    display->row = (cell + CELLS) % CELLS / COLUMNS;
    display->column = (cell + CELLS) % COLUMNS;
}

static void move_by(Display *display, int cells)
{
    move_to(display, display->row * COLUMNS + display->column + cells);
}

static void clear(Display *display)
{
    memset(display->cells, ' ', sizeof display->cells);
    move_to(display, 0);
}

static void start_next_row(Display *display)
{
    if (display->row == ROWS - 1 && display->scroll) {
        memmove(display->cells, display->cells + 1, sizeof display->cells - COLUMNS);
        memset(display->cells[ROWS - 1], ' ', COLUMNS);
        display->row--;
    }
    move_to(display, (display->row + 1) * COLUMNS);
}

static void print(Display *display, uint8_t character)
{
    if (display->column < COLUMNS) {
        display->cells[display->row][display->column++] = character;
    }
    if (display->column == COLUMNS && display->wrap) {
        start_next_row(display);
        display->column = COLUMN_AFTER_WRAP;
    }
}

static void take_text(Display *display, uint8_t byte)
{
    switch (byte) {
    case '\b':
        move_by(display, -1);
        display->cells[display->row][display->column] = ' ';
        break;
    case '\n':
        start_next_row(display);
        break;
    case '\f':
        clear(display);
        break;
    case '\r':
        display->column = 0;
        break;
    default:
        print(display, byte);
    }
}

static void execute(Display *display, uint8_t opcode, const uint8_t *arguments)
{
    switch (opcode) {
    case 0x36:
        putchar(VERSION);
        break;
    case 0x37:
        putchar(MODULE_TYPE);
        break;
    case 0x43:
    case 0x44:
        display->wrap = opcode == 0x43;
        break;
    case 0x47:
        if (arguments[0] >= 1 && arguments[0] <= COLUMNS && arguments[1] >= 1 &&
            arguments[1] <= ROWS) {
            move_to(display, (arguments[1] - 1) * COLUMNS + arguments[0] - 1);
        }
        break;
    case 0x48:
        move_to(display, 0);
        break;
    case 0x4C:
    case 0x4D:
        move_by(display, opcode == 0x4C ? -1 : 1);
        break;
    case 0x51:
    case 0x52:
        display->scroll = opcode == 0x51;
        break;
    case 0x53:
    case 0x54:
        display->block_cursor = opcode == 0x53;
        break;
    case 0x58:
        clear(display);
        break;
    default:
        break;
    }
}

static void take_byte(Display *display, uint8_t byte)
{
    /* Skipped commands are here too, or their arguments would be printed. */
    static const uint8_t argument_counts[256] = {
        [0x23] = 2, [0x3D] = 2, [0x42] = 1, [0x47] = 2, [0x4E] = 9, [0x55] = 1,
        [0x56] = 1, [0x57] = 1, [0x59] = 1, [0x7C] = 4, [0x7E] = 1,
    };
    display->bytes_taken++;
    if (display->command_length == 0 && byte != PREFIX) {
        take_text(display, byte);
        return;
    }
    display->command[display->command_length++] = byte;
    if (display->command_length == 2 + argument_counts[display->command[1]]) {
        display->command_length = 0;
        execute(display, display->command[1], display->command + 2);
    }
}

/* False once the host has gone. */
static bool serve_host(Display *display)
{
    uint8_t bytes[256];
    const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    for (ssize_t i = 0; i < count; i++) {
        take_byte(display, bytes[i]);
    }
    return fflush(stdout) == 0 && count > 0;
}

/* The debug port */

static json_t *observe(const Display *display)
{
    json_t *screen = json_array();
    for (size_t row = 0; row < ROWS; row++) {
        char hex[3 * COLUMNS + 1];
        for (size_t column = 0; column < COLUMNS; column++) {
            snprintf(hex + 3 * column, sizeof "00 ", "%02X ", display->cells[row][column]);
        }
        json_array_append_new(screen, json_stringn(hex, 3 * COLUMNS - 1));
    }
    return json_pack("{s:o, s:{s:i, s:i, s:b}}", "screen", screen, "cursor", "column",
                     display->column + 1, "row", display->row + 1, "block", display->block_cursor);
}

static json_t *answer(DebugPort *port, const Display *display)
{
    const char *op = json_string_value(json_object_get(port->request, "op"));
    if (op && strcmp(op, "hello") == 0) {
        port->bytes_at_hello = display->bytes_taken;
        return json_pack("{s:b, s:i, s:[s, s], s:[]}", "ok", true, "format", 1, "observe", "screen",
                         "cursor", "do");
    }
    if (op && strcmp(op, "observe") == 0) {
        return json_pack("{s:b, s:o}", "ok", true, "state", observe(display));
    }
    return json_pack("{s:b, s:s}", "ok", false, "error", "not supported");
}

/* A request can overtake the bytes on the serial line, so it waits until `sent` have been taken. */
static void answer_when_due(DebugPort *port, const Display *display)
{
    const json_int_t sent = json_integer_value(json_object_get(port->request, "sent"));
    if (!port->request || display->bytes_taken - port->bytes_at_hello < sent) {
        return;
    }
    json_t *reply = answer(port, display);
    char line[sizeof port->line];
    const size_t length = json_dumpb(reply, line, sizeof line - 1, 0);
    line[length] = '\n';
    send(port->client, line, length + 1, MSG_NOSIGNAL);
    json_decref(reply);
    json_decref(port->request);
    port->request = NULL;
}

/* The protocol has one request under way at a time. */
static void serve_debugger(DebugPort *port)
{
    if (port->client < 0) {
        port->client = accept(port->listener, NULL, NULL);
        return;
    }
    const ssize_t count =
        read(port->client, port->line + port->length, sizeof port->line - port->length);
    if (count <= 0) {
        close(port->client);
        port->client = -1;
        port->length = 0;
        return;
    }
    port->length += (size_t)count;
    if (port->line[port->length - 1] == '\n') {
        json_t *request = json_loadb(port->line, port->length, 0, NULL);
        json_decref(port->request);
        port->request = request ? request : json_null();
        port->length = 0;
    }
}

static bool listen_at(DebugPort *port, const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const int length = snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
    port->listener = socket(AF_UNIX, SOCK_STREAM, 0);
    return length < (int)sizeof address.sun_path &&
           bind(port->listener, (struct sockaddr *)&address, sizeof address) == 0 &&
           listen(port->listener, 1) == 0;
}

int main(int argc, char **argv)
{
    Display display = {.wrap = true};
    DebugPort port = {.listener = -1, .client = -1};
    if (argc > 1 && !listen_at(&port, argv[1])) {
        fprintf(stderr, "emulator: cannot listen at %s\n", argv[1]);
        return 1;
    }
    clear(&display);

    for (;;) {
        struct pollfd inputs[] = {
            {.fd = STDIN_FILENO, .events = POLLIN},
            {.fd = port.client < 0 ? port.listener : port.client, .events = POLLIN},
        };
        if (poll(inputs, 2, -1) < 0 || (inputs[0].revents && !serve_host(&display))) {
            break;
        }
        if (inputs[1].revents) {
            serve_debugger(&port);
        }
        answer_when_due(&port, &display);
    }
    json_decref(port.request);
    if (argc > 1) {
        unlink(argv[1]);
    }
    return 0;
}
