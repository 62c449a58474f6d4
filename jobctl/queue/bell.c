#include "jobctl/queue/bell.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    char text[PATH_MAX];
} Path;

static const char *path_in(const char *home, Path *path) {
    snprintf(path->text, sizeof path->text, "%s/bell", home);
    return path->text;
}

void bell_ring(const char *home) {
    int bell = open(path_in(home, &(Path){""}), O_WRONLY | O_CLOEXEC);
    if (bell >= 0) {
        close(bell);
    }
}

bool bell_has_others(int bell) {
    struct flock lock = {.l_type = F_WRLCK};
    return fcntl(bell, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool bell_is_attended(const char *home) {
    int bell = open(path_in(home, &(Path){""}), O_RDONLY | O_CLOEXEC);
    if (bell < 0) {
        return false;
    }
    bool attended = bell_has_others(bell);
    close(bell);
    return attended;
}

int bell_attend(const char *home) {
    int bell = open(path_in(home, &(Path){""}), O_RDONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (bell >= 0) {
        fcntl(bell, F_OFD_SETLK, &(struct flock){.l_type = F_RDLCK});
    }
    return bell;
}

int bell_listen(const char *home) {
    int listener = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (listener >= 0) {
        inotify_add_watch(listener, path_in(home, &(Path){""}), IN_CLOSE_WRITE);
    }
    return listener;
}

void bell_hush(int listener) {
    char events[4096];
    while (read(listener, events, sizeof events) == sizeof events) {
    }
}
