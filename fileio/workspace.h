/* A process's own folder in the home, which it keeps locked for as long as it lives.
 *
 * Its name marks what the process has claimed in the store. So anyone can tell a dead process's claims from a live
 * one's without a clock or a process number, and after a reboot too. */
#ifndef FILEIO_WORKSPACE_H
#define FILEIO_WORKSPACE_H

#include "fileio/base/stream.h"

typedef struct {
    char *path; /* null until it is open */
    const char *name;
    int lock;
} Workspace;

/* Makes the folder, and removes those that dead processes left. */
bool workspace_open(Workspace *workspace, const char *home, Problem *problem);
bool workspace_is_alive(const char *home, const char *name);
void workspace_close(Workspace *workspace);

/* Makes a folder that only its owner may enter, and any that are missing above it. */
bool folder_make(const char *path, Problem *problem);
/* Removes a folder and all in it, following no link. */
void folder_remove(const char *path);

#endif
