#include "fileio/workspace.h"

#include "fileio/base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

bool folder_make(const char *path, Problem *problem) {
    if (mkdir(path, S_IRWXU) == 0 || errno == EEXIST) {
        return true;
    }
    const char *slash = strrchr(path, '/');
    if (errno == ENOENT && slash != NULL && slash > path) {
        char *parent = memory_copy_string(path);
        parent[slash - path] = '\0';
        bool made = folder_make(parent, problem);
        free(parent);
        if (made && (mkdir(path, S_IRWXU) == 0 || errno == EEXIST)) {
            return true;
        }
    }
    return problem_errno(problem, "cannot make the folder %s", path);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind;
    if (place->level > 0) {
        remove(path);
    }
    return 0;
}

void folder_empty(const char *path) {
    enum { OPEN_FOLDERS = 8 };
    nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

bool path_sync(const char *path, Problem *problem) {
    int folder = open(path, O_RDONLY | O_CLOEXEC);
    bool synced = (folder >= 0 && fsync(folder) == 0) || problem_errno(problem, "cannot write %s", path);
    if (folder >= 0) {
        close(folder);
    }
    return synced;
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

FolderNames folder_names(const char *path, Arena *arena) {
    FolderNames names = {0};
    struct dirent **entries = NULL;
    for (int i = 0, count = scandir(path, &entries, is_visible, versionsort); i < count; i++) {
        LIST_ADD(arena, names, arena_printf(arena, "%s", entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return names;
}

/* An open folder with a lock that does not wait, or -1. */
static int lock_folder(const char *path, int kind) {
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (folder >= 0 && flock(folder, kind | LOCK_NB) != 0) {
        int cause = errno;
        close(folder);
        errno = cause;
        return -1;
    }
    return folder;
}

static void empty_abandoned(const char *parent) {
    DIR *listing = opendir(parent);
    for (const struct dirent *entry; listing != NULL && (entry = readdir(listing)) != NULL;) {
        Buffer path = {0};
        buffer_printf(&path, "%s/%s", parent, entry->d_name);
        int folder = entry->d_name[0] == '.' ? -1 : lock_folder(path.bytes, LOCK_SH);
        if (folder >= 0) {
            folder_empty(path.bytes);
            close(folder);
        }
        buffer_free(&path);
    }
    if (listing != NULL) {
        closedir(listing);
    }
}

void workspace_sweep(const char *home) {
    Buffer path = {0};
    buffer_printf(&path, "%s/work", home);
    empty_abandoned(path.bytes);
    buffer_free(&path);
}

bool workspace_open(Workspace *workspace, const char *home, Problem *problem) {
    Buffer path = {0};
    buffer_printf(&path, "%s/work", home);
    empty_abandoned(path.bytes);
    size_t parent_length = path.length;
    for (uint32_t number = 1; problem_none(problem); number++) {
        buffer_truncate(&path, parent_length);
        buffer_printf(&path, "/%u", number);
        int lock = folder_make(path.bytes, problem) ? lock_folder(path.bytes, LOCK_EX) : -1;
        if (lock >= 0) {
            folder_empty(path.bytes);
            *workspace = (Workspace){.path = path.bytes, .name = path.bytes + parent_length + 1, .lock = lock};
            return true;
        }
        if (errno != EWOULDBLOCK) {
            problem_errno(problem, "cannot lock %s", path.bytes);
        }
    }
    buffer_free(&path);
    return false;
}

bool workspace_is_held(const char *home, const char *name) {
    Buffer path = {0};
    buffer_printf(&path, "%s/work/%s", home, name);
    int folder = lock_folder(path.bytes, LOCK_SH);
    bool held = folder < 0 && errno != ENOENT;
    if (folder >= 0) {
        close(folder);
    }
    buffer_free(&path);
    return held;
}

void workspace_close(Workspace *workspace) {
    if (workspace->path != NULL) {
        folder_empty(workspace->path);
        close(workspace->lock);
        free(workspace->path);
    }
    *workspace = (Workspace){0};
}
