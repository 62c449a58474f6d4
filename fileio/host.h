/* The user's own files on this computer: read whatever they are, and replaced whole or not at all. */
#ifndef FILEIO_HOST_H
#define FILEIO_HOST_H

#include "fileio/base/stream.h"

/* Opens a file, or standard input for `-`. A pipe is first copied to a nameless file in `spare_folder`, up to `limit`
 * bytes; a larger input is a problem. Close the source only if this succeeds. */
bool host_open(const char *path, const char *spare_folder, uint64_t limit, Source *source, Problem *problem);
void host_close(Source *source);

/* Whether writing to the path would reach a device, a pipe or this process's own output, rather than a stored file. */
bool host_is_stream(const char *path);

typedef struct {
    Sink sink;
    char *path, *unfinished; /* both null for a stream */
} HostWriter;

/* Starts a file that will replace `path`, through any symbolic link and with the old file's mode; or, for `-` or a
 * stream, writes straight to it. Finish the writer only if this succeeds. */
bool host_start(HostWriter *writer, const char *path, Problem *problem);
/* Puts the new file in place if there has been no problem, and otherwise leaves the old one. */
bool host_finish(HostWriter *writer);

#endif
