/* The file `bell` in the home, by which commands and schedulers know of each other. A scheduler keeps a shared lock on
 * it and watches it; a command that has changed the queue touches it. Nothing depends on its being heard, since a
 * scheduler also looks at the queue by the clock. */
#ifndef JOBCTL_QUEUE_BELL_H
#define JOBCTL_QUEUE_BELL_H

#include <stdbool.h>

void bell_ring(const char *home);
/* Whether a `serve` or a `drain` is running. */
bool bell_is_attended(const char *home);
/* Attends until the descriptor is closed. Gives -1 if it cannot. */
int bell_attend(const char *home);
/* Whether any attends but the holder of this descriptor. */
bool bell_has_others(int bell);
/* A descriptor that is readable from a ring until bell_hush; or -1. */
int bell_listen(const char *home);
void bell_hush(int listener);

#endif
