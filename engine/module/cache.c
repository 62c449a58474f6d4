#include "engine/module/cache.h"

#include "engine/module/build.h"
#include "engine/module/tools.h"
#include "fileio/base/arena.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, PROCESSOR_TEXT = 4096 };

static const char workshop_prefix[] = "build-";
static const char module_suffix[] = ".so";

bool cache_compiler(Buffer *path, Buffer *fault) {
    const char *chosen = getenv("JOBCTL_CC");
    const char *name = chosen != NULL && chosen[0] != '\0' ? chosen : "cc";
    if (tool_find(name, path)) {
        return true;
    }
    buffer_printf(fault, "the C compiler %s was not found; install gcc or clang, or name one in JOBCTL_CC", name);
    return false;
}

/* A compiler that is replaced has another size or time. Asking for its version would cost more than a cached job. */
static void add_compiler(Sha256 *digest, const char *path) {
    struct stat status = {0};
    stat(path, &status);
    const int64_t identity[] = {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
    sha256_add(digest, path, strlen(path) + 1);
    sha256_add(digest, identity, sizeof identity);
}

/* The model and the instruction sets of the first processor, under the names that x86, Arm, POWER and RISC-V give them.
 */
static void add_processor(Sha256 *digest) {
    static const char *const keys[] = {"\nmodel", "\nflags", "\nFeatures", "\nCPU part", "\ncpu\t", "\nisa"};
    static char text[PROCESSOR_TEXT]; /* a worker reads it once */
    int file = text[0] == '\0' ? open("/proc/cpuinfo", O_RDONLY | O_CLOEXEC) : -1;
    if (file >= 0) {
        ssize_t length = read(file, text, sizeof text - 1);
        text[length > 0 ? length : 0] = '\0';
        close(file);
    }
    for (size_t i = 0; i < sizeof keys / sizeof keys[0]; i++) {
        const char *line = strstr(text, keys[i]);
        if (line != NULL) {
            sha256_add(digest, line, 1 + strcspn(line + 1, "\n"));
        }
    }
}

bool module_find(const char *cache_folder, Sha256 *digest, Module *module) {
    Buffer compiler = {0};
    bool found = cache_compiler(&compiler, &module->fault);
    add_compiler(digest, buffer_text(&compiler));
    buffer_free(&compiler);
    if (!module_is_portable()) {
        add_processor(digest);
    }
    sha256_add(digest, engine_stamp, strlen(engine_stamp));
    char name[SHA256_HEX_SIZE];
    sha256_finish(digest, name);
    buffer_printf(&module->path, "%s/%s%s", cache_folder, name, module_suffix);

    struct stat status;
    module->cached = found && stat(module->path.bytes, &status) == 0 && status.st_size > 0;
    if (module->cached && time(NULL) - status.st_mtime > MINUTE) {
        utimensat(AT_FDCWD, module->path.bytes, NULL, 0);
    }
    return found;
}

/* An open folder that no other process has locked, or -1. */
static int lock_workshop(const char *path) {
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0 && flock(folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(folder);
        return -1;
    }
    return folder;
}

/* A sweep may take the folder between its making and its locking. Then another is made. */
int cache_make_workshop(const char *cache_folder, Buffer *path) {
    enum { TRIES = 10 };
    int lock = -1;
    for (int i = 0; i < TRIES && lock < 0; i++) {
        buffer_truncate(path, 0);
        buffer_printf(path, "%s/%sXXXXXX", cache_folder, workshop_prefix);
        if ((mkdir(cache_folder, S_IRWXU) != 0 && errno != EEXIST) || mkdtemp(path->bytes) == NULL) {
            return -1;
        }
        lock = lock_workshop(path->bytes);
        if (lock >= 0 && access(path->bytes, F_OK) != 0) {
            close(lock);
            lock = -1;
        }
    }
    return lock;
}

void cache_remove_workshop(const char *path) {
    DIR *folder = opendir(path);
    if (folder == NULL) {
        return;
    }
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        unlinkat(dirfd(folder), entry->d_name, 0);
    }
    closedir(folder);
    rmdir(path);
}

static void sweep_entry(const char *cache_folder, const char *name) {
    if (strncmp(name, workshop_prefix, strlen(workshop_prefix)) != 0 || getenv("JOBCTL_KEEP_C") != NULL) {
        return;
    }
    Buffer path = {0};
    buffer_printf(&path, "%s/%s", cache_folder, name);
    int lock = lock_workshop(path.bytes);
    if (lock >= 0) {
        cache_remove_workshop(path.bytes);
        close(lock);
    }
    buffer_free(&path);
}

void cache_sweep(const char *cache_folder) {
    DIR *folder = opendir(cache_folder);
    if (folder == NULL) {
        return;
    }
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        sweep_entry(cache_folder, entry->d_name);
    }
    closedir(folder);
}

typedef struct {
    const char *name;
    time_t used;
    uint64_t size;
} Kept;

static int by_use(const void *a, const void *b) {
    time_t left = ((const Kept *)a)->used;
    time_t right = ((const Kept *)b)->used;
    return (left > right) - (left < right);
}

void cache_prune(const char *cache_folder, uint64_t limit) {
    DIR *folder = opendir(cache_folder);
    if (folder == NULL) {
        return;
    }
    Arena arena = {0};
    LIST(Kept) idle = {0};
    uint64_t total = 0;
    time_t now = time(NULL);
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        struct stat status;
        const char *name = entry->d_name;
        if (fstatat(dirfd(folder), name, &status, AT_SYMLINK_NOFOLLOW) != 0) {
            continue;
        }
        sweep_entry(cache_folder, name);
        if (S_ISREG(status.st_mode) && strstr(name, module_suffix) != NULL) {
            total += (uint64_t)status.st_size;
            if (now - status.st_mtime > HOUR) {
                LIST_ADD(&arena, idle,
                         (Kept){arena_copy(&arena, name, strlen(name)), status.st_mtime, (uint64_t)status.st_size});
            }
        }
    }
    if (total > limit && idle.count > 0) {
        qsort(idle.items, idle.count, sizeof(Kept), by_use);
    }
    for (size_t i = 0; total > limit && i < idle.count; i++) {
        total -= unlinkat(dirfd(folder), idle.items[i].name, 0) == 0 ? idle.items[i].size : 0;
    }
    closedir(folder);
    arena_free(&arena);
}
