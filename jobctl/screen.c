#include "jobctl/screen.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static bool is_set(const char *variable) {
    const char *value = getenv(variable);
    return value != NULL && value[0] != '\0';
}

static bool terminal_is_capable(void) {
    const char *kind = getenv("TERM");
    return kind != NULL && kind[0] != '\0' && strcmp(kind, "dumb") != 0;
}

static void start_pager(Screen *screen, Problem *problem) {
    const char *own = getenv("JOBCTL_PAGER"), *command = own != NULL ? own : getenv("PAGER");
    int ends[2];
    if ((command != NULL && (command[0] == '\0' || strcmp(command, "cat") == 0)) || pipe2(ends, O_CLOEXEC) != 0) {
        return;
    }
    /* Leave if it all fits, pass colour, scroll sideways rather than fold 132 columns, and leave the text behind. */
    setenv("LESS", "FRSX", 0);
    char *by_shell[] = {"/bin/sh", "-c", (char *)command, NULL}, *by_default[] = {"less", "-R", NULL};
    char **words = command != NULL ? by_shell : by_default;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
    if (posix_spawnp(&screen->pager, words[0], &actions, NULL, words, environ) == 0) {
        signal(SIGINT, SIG_IGN); /* Ctrl-C is the pager's, which must not be left behind on the terminal */
        screen->to_pager = sink_to_descriptor(ends[1], "to the pager", problem);
        screen->sink = &screen->to_pager;
    } else {
        screen->pager = 0;
        close(ends[1]);
    }
    posix_spawn_file_actions_destroy(&actions);
    close(ends[0]);
}

bool screen_open(Screen *screen, const char *path, bool paged, Problem *problem) {
    *screen = (Screen){.sink = &screen->writer.sink};
    if (!host_start(&screen->writer, path, problem)) {
        return false;
    }
    screen->terminal = isatty(screen->sink->descriptor) != 0;
    screen->colour = screen->terminal && terminal_is_capable() && !is_set("NO_COLOR");
    if (paged && screen->terminal && terminal_is_capable() && strcmp(path, "-") == 0) {
        start_pager(screen, problem);
    }
    return true;
}

bool screen_close(Screen *screen) {
    enum { NOT_EXECUTABLE = 126, NOT_FOUND = 127 };
    if (screen->pager != 0) {
        int status = 0;
        sink_flush(&screen->to_pager);
        close(screen->to_pager.descriptor);
        while (waitpid(screen->pager, &status, 0) < 0 && errno == EINTR) {
        }
        if (WIFEXITED(status) && (WEXITSTATUS(status) == NOT_EXECUTABLE || WEXITSTATUS(status) == NOT_FOUND)) {
            problem_input(screen->to_pager.problem, "the pager could not be run; set JOBCTL_PAGER to one, or to cat");
        }
    }
    return host_finish(&screen->writer);
}
