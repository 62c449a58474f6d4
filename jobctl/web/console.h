/* The web console. It is a process of its own that accepts connections and gives each to a further process, so that no
 * request, however slow or large, can hold up the queue or another request. */
#ifndef JOBCTL_WEB_CONSOLE_H
#define JOBCTL_WEB_CONSOLE_H

#include "jobctl/home.h"

#include <sys/types.h>

/* Zeroed, it is not running. */
typedef struct {
    pid_t process;
} Console;

/* Listens at `address`, which is ADDR:PORT, a port on loopback, `none`, or null for the default; and prints the link.
 * The home's store must not be open, since a connection to SQLite cannot be carried into another process. */
bool console_start(Console *console, Home *home, const char *address);
/* Says so, once, if the console has died. */
void console_poll(Console *console);
/* Ends the console and its connections. */
void console_stop(Console *console);

#endif
