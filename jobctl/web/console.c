#include "jobctl/web/console.h"

#include "jobctl/web/connection.h"
#include "jobctl/wording.h"

#include <errno.h>
#include <netdb.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define DEFAULT_HOST "127.0.0.1"
#define DEFAULT_PORT "8660"

enum { MOST_CONNECTIONS = 64, PORT_LIMIT = 65535 };

/* ---- Listening ---- */

/* address: [HOST ":"] PORT, where an IPv6 host is in brackets */
static bool read_address(const char *address, Home *home, const char **host, const char **port) {
    const char *colon = strrchr(address, ':');
    size_t length = colon != NULL ? (size_t)(colon - address) : 0;
    size_t bracket = length > 2 && address[0] == '[' && address[length - 1] == ']';
    *host = length > 0 ? arena_copy(&home->arena, address + bracket, length - 2 * bracket) : DEFAULT_HOST;
    *port = colon != NULL ? colon + 1 : address;
    size_t digits = strspn(*port, "0123456789");
    return (digits > 0 && (*port)[digits] == '\0' && strtoul(*port, NULL, 10) <= PORT_LIMIT) ||
           problem_input(&home->problem, "--listen takes ADDR:PORT, such as 127.0.0.1:8660, or none; not '%s'",
                         address);
}

/* Gives the socket, or -1 with errno. */
static int listen_at(const struct addrinfo *place) {
    int listener = socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (listener >= 0 && (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
                          bind(listener, place->ai_addr, place->ai_addrlen) != 0 || listen(listener, SOMAXCONN) != 0)) {
        int error = errno;
        close(listener);
        errno = error;
        return -1;
    }
    return listener;
}

/* If the default port is taken, as by the console of another home, any free one serves. */
static int open_listener(const char *host, const char *port, bool or_any_port, Problem *problem) {
    struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *place = NULL;
    int error = getaddrinfo(host, port, &wanted, &place);
    if (error != 0) {
        problem_input(problem, "cannot listen at %s: %s", host, gai_strerror(error));
        return -1;
    }
    int listener = listen_at(place);
    error = errno;
    freeaddrinfo(place);
    if (listener < 0 && error == EADDRINUSE && or_any_port) {
        return open_listener(host, "0", false, problem);
    }
    if (listener < 0) {
        problem_input(problem, "cannot listen at %s, port %s: %s", host, port, strerror(error));
    }
    return listener;
}

/* Completes the guard from where the socket is bound, and prints the link. */
static void announce(int listener, Guard *guard) {
    struct sockaddr_storage place;
    socklen_t size = sizeof place;
    char host[NI_MAXHOST] = "";
    getsockname(listener, (struct sockaddr *)&place, &size);
    getnameinfo((struct sockaddr *)&place, size, host, sizeof host, guard->port, sizeof guard->port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    guard->loopback = guard_is_loopback(host);
    const char *name = strcmp(host, "0.0.0.0") == 0 || strcmp(host, "::") == 0 ? "localhost" : guard->name;
    bool brackets = strchr(name, ':') != NULL;
    if (!guard->loopback) {
        wording_complain("warning: other computers can reach the console, and its token crosses the network in the"
                         " clear; an SSH tunnel to loopback is safer");
    }
    printf("The console is at http://%s%s%s:%s/?token=%s\n", brackets ? "[" : "", name, brackets ? "]" : "",
           guard->port, guard->token);
    fflush(stdout);
}

/* ---- The processes ---- */

/* As fork, but the new process dies with this one. */
static pid_t fork_dependant(void) {
    pid_t parent = getpid(), child = fork();
    if (child == 0 && (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)) {
        _exit(STATUS_FAULT);
    }
    return child;
}

/* Ctrl-C is for `serve` to answer, and no descriptor that it was given must be kept open here. */
static void leave_parent_behind(int listener) {
    setpgid(0, 0);
    signal(SIGALRM, SIG_DFL);
    if (listener > STDERR_FILENO + 1) {
        close_range(STDERR_FILENO + 1, (unsigned)listener - 1, 0);
    }
    close_range((unsigned)listener + 1, ~0U, 0);
}

/* It only interrupts the wait for a connection, so that the process that ended is reaped. */
static void on_child(int number) {
    (void)number;
}

static _Noreturn void accept_connections(int listener, const char *home, const Guard *guard) {
    leave_parent_behind(listener);
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = on_child}, NULL);
    for (size_t open = 0;;) {
        while (open > 0 && waitpid(-1, NULL, open < MOST_CONNECTIONS ? WNOHANG : 0) > 0) {
            open--;
        }
        int socket = accept4(listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
        if (socket < 0 && (errno == EINTR || errno == ECONNABORTED)) {
            continue;
        }
        pid_t child = socket >= 0 ? fork_dependant() : -1;
        if (child == 0) {
            signal(SIGCHLD, SIG_DFL);
            close(listener);
            connection_serve(socket, home, guard);
            _exit(STATUS_OK);
        }
        if (socket >= 0) {
            close(socket);
        }
        if (child > 0) {
            open++;
        } else {
            sleep(1); /* the computer is short of something, and trying again at once would not help it */
        }
    }
}

bool console_start(Console *console, Home *home, const char *address) {
    *console = (Console){0};
    if (address != NULL && strcmp(address, "none") == 0) {
        return true;
    }
    Guard guard = {0};
    const char *port = NULL;
    if (!read_address(address != NULL ? address : DEFAULT_PORT, home, &guard.name, &port) ||
        !connection_prepare(&home->problem) || !home_open(home)) {
        return false;
    }
    store_close(&home->store); /* it has made the home, in which the token is kept */
    int listener =
        guard_take_token(&guard, home) ? open_listener(guard.name, port, address == NULL, &home->problem) : -1;
    if (listener < 0) {
        return false;
    }
    announce(listener, &guard);
    pid_t child = fork_dependant();
    if (child == 0) {
        accept_connections(listener, home->path, &guard);
    }
    console->process = child > 0 ? child : 0;
    bool started = child > 0 || problem_errno(&home->problem, "cannot start the console");
    close(listener);
    return started;
}

void console_poll(Console *console) {
    if (console->process != 0 && waitpid(console->process, NULL, WNOHANG) != 0) {
        wording_complain("the console has died; the queue goes on without it");
        console->process = 0;
    }
}

void console_stop(Console *console) {
    if (console->process != 0) {
        kill(console->process, SIGKILL);
        waitpid(console->process, NULL, 0);
        console->process = 0;
    }
}
