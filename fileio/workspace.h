/* A process's own folder in the home, which it keeps locked for as long as it lives.
 *
 * The folder's name marks what the process has claimed in the store. So anyone can tell a dead process's claims from a
 * live one's without a clock or a process number, and after a reboot too. The folders are numbered and used again,
 * because removing one can take a file system longer than a small job takes to run; whoever opens one must therefore
 * treat the claims that it finds under that name as dead. */
#ifndef FILEIO_WORKSPACE_H
#define FILEIO_WORKSPACE_H

#include "fileio/base/arena.h"
#include "fileio/base/stream.h"

typedef struct {
    char *path; /* null until it is open */
    const char *name;
    int lock;
} Workspace;

/* Takes the first free folder, and empties all that dead processes left. */
bool workspace_open(Workspace *workspace, const char *home, Problem *problem);
/* Empties the folders of dead processes. */
void workspace_sweep(const char *home);
bool workspace_is_held(const char *home, const char *name);
void workspace_close(Workspace *workspace);

/* Makes a folder that only its owner may enter, and any that are missing above it. */
bool folder_make(const char *path, Problem *problem);
/* Removes all that is in a folder, following no link. */
void folder_empty(const char *path);
/* Puts a folder's entries, or a file, on the disk. */
bool path_sync(const char *path, Problem *problem);

typedef LIST(const char *) FolderNames;

/* The names in a folder that do not begin with a dot, in order; numbers within them go by value. */
FolderNames folder_names(const char *path, Arena *arena);

#endif
