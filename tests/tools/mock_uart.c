/*
 * A preloaded library that answers the calls which a UART has and a pseudo-terminal lacks, so that
 * libserialport takes one for the other. It notes them in the file that MOCK_UART_LOG names.
 * Under MOCK_UART_MINIMAL it plays a driver that has the modem lines and nothing else.
 */
#include <errno.h>
#include <linux/serial.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static void note(const char *event)
{
    const char *path = getenv("MOCK_UART_LOG");
    FILE *log = path ? fopen(path, "ae") : NULL;
    if (log) {
        fprintf(log, "%s\n", event);
        fclose(log);
    }
}

static bool answer_modem_call(unsigned long request, int *lines)
{
    if (request == TIOCMGET) {
        *lines = TIOCM_DTR | TIOCM_RTS;
    } else if (request == TIOCMBIS || request == TIOCMBIC) {
        note(request == TIOCMBIS ? "raise" : "drop");
    } else {
        return false;
    }
    return true;
}

static bool answer_driver_call(unsigned long request, struct serial_struct *driver)
{
    static int flags;
    if (request == TIOCGSERIAL) {
        *driver = (struct serial_struct){.flags = flags};
    } else if (request == TIOCSSERIAL) {
        flags = driver->flags;
        note(flags & (int)ASYNC_LOW_LATENCY ? "low-latency" : "normal-latency");
    } else {
        return false;
    }
    return true;
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);

    if (answer_modem_call(request, argument)) {
        return 0;
    }
    if (getenv("MOCK_UART_MINIMAL")) {
        errno = ENOTTY;
        return -1;
    }
    /* The rest is for the pseudo-terminal itself: umockdev has no answers to them. */
    return answer_driver_call(request, argument) ? 0
                                                 : (int)syscall(SYS_ioctl, fd, request, argument);
}
