/* Where a command's long output goes: a file, a pipe, or a terminal with its pager. */
#ifndef JOBCTL_SCREEN_H
#define JOBCTL_SCREEN_H

#include "fileio/host.h"

#include <sys/types.h>

typedef struct {
    HostWriter writer;
    Sink *sink;
    bool terminal;
    bool colour; /* it is a terminal that has colour, and NO_COLOR is not set */
    pid_t pager; /* 0 for none */
    Sink to_pager;
} Screen;

/* Opens `path`, or the standard output for `-`. If that is a terminal, and `paged`, output goes through $JOBCTL_PAGER,
 * $PAGER or less. The screen must not be moved. Close it only if this succeeds. */
bool screen_open(Screen *screen, const char *path, bool paged, Problem *problem);
/* Waits until the user has left the pager. */
bool screen_close(Screen *screen);

#endif
