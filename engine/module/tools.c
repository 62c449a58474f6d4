#include "engine/module/tools.h"

#include "fileio/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OUTPUT_KEPT = 4096 };

static bool is_program(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

/* A relative folder on PATH is passed over: the tools do not run in the current one. */
bool tool_find(const char *name, Buffer *path) {
    if (strchr(name, '/') != NULL) {
        char *real = realpath(name, NULL);
        buffer_puts(path, real != NULL ? real : "");
        free(real);
        return is_program(buffer_text(path));
    }
    const char *folders = getenv("PATH");
    for (const char *at = folders != NULL ? folders : "/usr/bin:/bin"; *at != '\0'; at += *at == ':') {
        size_t length = strcspn(at, ":");
        buffer_printf(path, "%.*s/%s", (int)length, at, name);
        if (*at == '/' && is_program(path->bytes)) {
            return true;
        }
        buffer_truncate(path, 0);
        at += length;
    }
    return false;
}

/* Gives the reading end of the command's output, or -1. */
static int start(const char *const *command, const char *folder, pid_t *process, Buffer *output) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        buffer_printf(output, "cannot make a pipe: %s\n", strerror(errno));
        return -1;
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addchdir_np(&actions, folder);
    int error = posix_spawn(process, command[0], &actions, NULL, (char *const *)command, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (error != 0) {
        buffer_printf(output, "cannot run %s: %s\n", command[0], strerror(error));
        close(ends[0]);
        return -1;
    }
    return ends[0];
}

/* False at the end of the output. */
static bool drain(int descriptor, Buffer *output) {
    char bytes[OUTPUT_KEPT];
    ssize_t length = read(descriptor, bytes, sizeof bytes);
    if (length > 0 && output->length < OUTPUT_KEPT) {
        buffer_append(output, bytes, (size_t)length);
    }
    return length > 0 || (length < 0 && errno == EINTR);
}

static bool finish(pid_t process, Buffer *output) {
    int status = 0;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
    }
    if (WIFSIGNALED(status)) {
        buffer_printf(output, "it was ended by a signal: %s\n", strsignal(WTERMSIG(status)));
    }
    return status == 0;
}

bool tools_run(const char *const *const *commands, size_t count, size_t width, const char *folder, Buffer *output) {
    struct pollfd *pipes = memory_allocate(width, sizeof *pipes);
    pid_t *processes = memory_allocate(width, sizeof *processes);
    size_t running = 0;
    bool succeeded = true;
    for (size_t next = 0; running > 0 || (succeeded && next < count);) {
        if (succeeded && next < count && running < width) {
            pipes[running] = (struct pollfd){start(commands[next++], folder, &processes[running], output), POLLIN, 0};
            succeeded = pipes[running].fd >= 0;
            running += succeeded;
            continue;
        }
        bool ready = poll(pipes, running, -1) > 0;
        for (size_t i = running; ready && i-- > 0;) {
            if (pipes[i].revents != 0 && !drain(pipes[i].fd, output)) {
                close(pipes[i].fd);
                succeeded &= finish(processes[i], output);
                pipes[i] = pipes[--running];
                processes[i] = processes[running];
            }
        }
    }
    free(pipes);
    free(processes);
    return succeeded;
}
