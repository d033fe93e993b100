#include "harness/cli/stop_signal.h"

#include <glib.h>
#include <signal.h>
#include <stdbool.h>

/* A signal handler can reach nothing but a global. */
static atomic_bool stop_requested;

static void request_stop(G_GNUC_UNUSED int signal_number)
{
    atomic_store(&stop_requested, true);
}

atomic_bool *orb_stop_signal_catch(void)
{
    const struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    struct sigaction hang_up;
    if (sigaction(SIGHUP, NULL, &hang_up) == 0 && hang_up.sa_handler != SIG_IGN) {
        sigaction(SIGHUP, &action, NULL);
    }
    return &stop_requested;
}
