/* Turns SIGINT, SIGTERM and SIGHUP into a request that long work looks at now and then. */
#pragma once

#include <stdatomic.h>

/* Returns the flag that the signals set. Under nohup, SIGHUP stays ignored. */
atomic_bool *orb_stop_signal_catch(void);
