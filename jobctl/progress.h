/* One line on the terminal that says how the work is going. Where standard error is no terminal, there is none. */
#ifndef JOBCTL_PROGRESS_H
#define JOBCTL_PROGRESS_H

/* Replaces the line. */
void progress_show(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Takes it away, before anything else is written. */
void progress_clear(void);

#endif
