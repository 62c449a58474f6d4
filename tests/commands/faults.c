/* A library for LD_PRELOAD that makes one call of many go wrong, counting over all the processes of a test.
 *
 * FAULT_COUNTER names a file of eight bytes, FAULT_AT the call, and FAULT what happens there:
 *   before, after   the process is killed just before that commit, or at that sync
 *   full            that write of the store fails as on a full disk, and so does every later one
 *   stage           the same for the writes to a stage
 *   sync            that sync fails */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

static uint64_t *counter;
static uint64_t fault_at;
static const char *fault = "";

__attribute__((constructor)) static void prepare(void) {
    const char *path = getenv("FAULT_COUNTER"), *at = getenv("FAULT_AT"), *kind = getenv("FAULT");
    if (path != NULL && at != NULL && kind != NULL) {
        int file = open(path, O_RDWR);
        counter = mmap(NULL, sizeof *counter, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
        fault_at = strtoull(at, NULL, 10);
        fault = kind;
        close(file);
    }
}

static uint64_t count(const char *kind) {
    return strcmp(fault, kind) == 0 ? __atomic_add_fetch(counter, 1, __ATOMIC_SEQ_CST) : 0;
}

static bool fails(bool now, int cause) {
    errno = now ? cause : errno;
    return now;
}

/* No test cuts the power, so the sync itself is left out. */
int fdatasync(int fildes) {
    (void)fildes;
    if (count("sync") == fault_at) {
        return -(int)fails(true, EIO);
    }
    if (count("after") == fault_at) {
        raise(SIGKILL);
    }
    return 0;
}

int fsync(int fd) {
    return fdatasync(fd);
}

/* A commit is a frame of the log whose header gives the size of the database. The page follows in a second write. */
ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset) {
    enum { FRAME_HEADER = 24 };
    if (n == FRAME_HEADER && memcmp((const char *)buf + 4, "\0\0\0", 4) != 0 && count("before") == fault_at) {
        raise(SIGKILL);
    }
    return fails(count("full") >= fault_at, ENOSPC) ? -1 : syscall(SYS_pwrite64, fd, buf, n, offset);
}

ssize_t write(int fd, const void *buf, size_t n) {
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    bool staged = readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/home/work/") != NULL;
    return fails(staged && count("stage") >= fault_at, ENOSPC) ? -1 : syscall(SYS_write, fd, buf, n);
}
