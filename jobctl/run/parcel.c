#include "jobctl/run/parcel.h"

#include "fileio/base/arena.h"
#include "fileio/workspace.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NOTE_SIZE = 128 };

static const char *path_in(const char *folder, const char *name, Arena *arena) {
    return arena_printf(arena, "%s/%s", folder, name);
}

/* Anything but a plain file is a problem. Close the descriptor whatever the result. */
static Source open_plain(const char *path, Problem *problem) {
    struct stat status = {0};
    int file = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0 || fstat(file, &status) != 0) {
        problem_errno(problem, "cannot read %s", path);
    } else if (!S_ISREG(status.st_mode)) {
        problem_system(problem, "%s is not a plain file", path);
    }
    return source_of_descriptor(file, problem_none(problem) ? (uint64_t)status.st_size : 0, path, problem);
}

/* A file that goes out is put on the disk, and dated 1970 so that any change to it shows. */
static bool write_file(const char *path, const Source *source, bool outward) {
    Problem *problem = source->problem;
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file < 0) {
        return problem_errno(problem, "cannot make %s", path);
    }
    Sink sink = sink_to_descriptor(file, path, problem);
    sink_copy(&sink, source);
    if (sink_flush(&sink) && outward && (fsync(file) != 0 || futimens(file, (struct timespec[2]){{0}}) != 0)) {
        problem_errno(problem, "cannot write %s", path);
    }
    return (close(file) == 0 || problem_errno(problem, "cannot write %s", path)) && problem_none(problem);
}

static bool copy_file(const char *from, const char *to, bool outward, Problem *problem) {
    Source source = open_plain(from, problem);
    bool copied = problem_none(problem) && write_file(to, &source, outward);
    close(source.descriptor);
    return copied;
}

static bool write_note(const char *parcel, const char *name, const char *text, Problem *problem) {
    Arena arena = {0};
    Source source = source_of_memory(text, strlen(text), name, problem);
    write_file(path_in(parcel, name, &arena), &source, true);
    arena_free(&arena);
    return problem_none(problem);
}

/* Opening the folder first makes a network file system look again, rather than remember that the note was missing. */
static void read_note(const char *parcel, const char *name, char text[NOTE_SIZE]) {
    int folder = open(parcel, O_RDONLY | O_DIRECTORY | O_CLOEXEC), file = openat(folder, name, O_RDONLY | O_CLOEXEC);
    ssize_t length = file >= 0 ? read(file, text, NOTE_SIZE - 1) : 0;
    text[length > 0 ? length : 0] = '\0';
    close(file);
    close(folder);
}

static bool add_to_digest(Sink *sink, const char *bytes, size_t length) {
    sha256_add(sink->context, bytes, length);
    return true;
}

/* A module's name is a digest of all that went into it. */
bool parcel_weigh(ParcelContents *contents, Problem *problem) {
    Arena arena = {0};
    Sha256 digest = sha256_start();
    const char *module = contents->module != NULL ? strrchr(contents->module, '/') : "";
    sha256_add(&digest, module, strlen(module) + 1);
    FolderNames names = folder_names(contents->stage, &arena);
    for (size_t i = 0; i < names.count; i++) {
        Source source = open_plain(path_in(contents->stage, names.items[i], &arena), problem);
        Sink sink = {.drain = add_to_digest, .context = &digest, .problem = problem};
        sink_write(&sink, names.items[i], strlen(names.items[i]) + 1);
        sink_write(&sink, &source.size, sizeof source.size);
        sink_copy(&sink, &source);
        sink_flush(&sink);
        close(source.descriptor);
    }
    sha256_finish(&digest, contents->seal);
    arena_free(&arena);
    return problem_none(problem);
}

bool parcel_pack(const char *parcel, const ParcelContents *contents, Problem *problem) {
    Arena arena = {0};
    const char *stage = path_in(parcel, PARCEL_STAGE, &arena);
    FolderNames names = folder_names(contents->stage, &arena);
    bool packed = folder_make(stage, problem);
    for (size_t i = 0; packed && i < names.count; i++) {
        packed = copy_file(path_in(contents->stage, names.items[i], &arena), path_in(stage, names.items[i], &arena),
                           true, problem);
    }
    packed = packed && (contents->module == NULL ||
                        copy_file(contents->module, path_in(stage, PARCEL_MODULE, &arena), true, problem));
    arena_free(&arena);
    return packed && write_note(parcel, "seal", contents->seal, problem);
}

bool parcel_holds(const char *parcel, const ParcelContents *contents) {
    char seal[NOTE_SIZE];
    read_note(parcel, "seal", seal);
    return strcmp(seal, contents->seal) == 0;
}

bool parcel_read_end(const char *parcel, ChildEnd *end, bool *interrupted) {
    char text[NOTE_SIZE], *rest = text;
    read_note(parcel, "end", text);
    end->status = (int)strtol(rest, &rest, 10);
    end->cpu_milliseconds = strtoll(rest, &rest, 10);
    end->overdue = strtol(rest, &rest, 10) != 0;
    *interrupted = strtol(rest, &rest, 10) != 0;
    return *rest == '\n';
}

bool parcel_unpack(const char *parcel, const char *stage, Problem *problem) {
    Arena arena = {0};
    const char *remote = path_in(parcel, PARCEL_STAGE, &arena);
    FolderNames sent = folder_names(stage, &arena), left = folder_names(remote, &arena);
    struct stat status;
    for (size_t i = 0; i < sent.count; i++) {
        if (lstat(path_in(remote, sent.items[i], &arena), &status) != 0 && errno == ENOENT) {
            unlink(path_in(stage, sent.items[i], &arena));
        }
    }
    for (size_t i = 0; i < left.count && problem_none(problem); i++) {
        const char *from = path_in(remote, left.items[i], &arena);
        if (lstat(from, &status) != 0 || (S_ISREG(status.st_mode) && status.st_mtime != 0)) {
            copy_file(from, path_in(stage, left.items[i], &arena), false, problem);
        }
    }
    arena_free(&arena);
    return problem_none(problem);
}

void parcel_remove(const char *parcel) {
    folder_empty(parcel);
    rmdir(parcel);
}

bool parcel_run(const char *parcel, uint64_t wall_milliseconds, Problem *problem) {
    Arena arena = {0};
    const char *stage = path_in(parcel, PARCEL_STAGE, &arena);
    ChildEnd end;
    child_catch_cancel(true);
    if (child_run(stage, wall_milliseconds, &end, problem)) {
        FolderNames names = folder_names(stage, &arena);
        for (size_t i = 0; i < names.count; i++) {
            Source source = open_plain(path_in(stage, names.items[i], &arena), problem);
            if (problem_none(problem) && fsync(source.descriptor) != 0) {
                problem_errno(problem, "cannot write %s", source.name);
            }
            close(source.descriptor);
        }
        write_note(parcel, "end",
                   arena_printf(&arena, "%d %" PRId64 " %d %d\n", end.status, end.cpu_milliseconds, end.overdue,
                                child_cancelled()),
                   problem);
    }
    arena_free(&arena);
    return problem_none(problem);
}
