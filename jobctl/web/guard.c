#include "jobctl/web/guard.h"

#include "fileio/base/sha256.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/random.h>
#include <unistd.h>

#define TOKEN_FILE "console-token"

/* The file appears whole or not at all, and of two consoles that start together, one wins. */
static bool make_token(const char *path, Home *home) {
    uint64_t random[2];
    char *draft = arena_printf(&home->arena, "%s.XXXXXX", path);
    int file = getentropy(random, sizeof random) == 0 ? mkostemp(draft, O_CLOEXEC) : -1;
    if (file < 0) {
        return problem_errno(&home->problem, "cannot make %s", path);
    }
    if (dprintf(file, "%016" PRIx64 "%016" PRIx64 "\n", random[0], random[1]) < 0 || fsync(file) != 0 ||
        (link(draft, path) != 0 && errno != EEXIST)) {
        problem_errno(&home->problem, "cannot make %s", path);
    }
    close(file);
    unlink(draft);
    return problem_none(&home->problem);
}

bool guard_take_token(Guard *guard, Home *home) {
    const char *path = arena_printf(&home->arena, "%s/" TOKEN_FILE, home->path);
    int file = access(path, F_OK) == 0 || make_token(path, home) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0) {
        return problem_errno(&home->problem, "cannot read %s", path);
    }
    bool whole = read(file, guard->token, TOKEN_LENGTH) == TOKEN_LENGTH;
    close(file);
    if (!whole || strspn(guard->token, "0123456789abcdef") != TOKEN_LENGTH) {
        return problem_input(&home->problem, "%s holds no token; delete it, and a new one is made", path);
    }
    char hex[SHA256_HEX_SIZE];
    Sha256 digest = sha256_start();
    sha256_add(&digest, guard->token, TOKEN_LENGTH);
    sha256_finish(&digest, hex);
    memcpy(guard->pass, hex, TOKEN_LENGTH);
    return true;
}

bool guard_is_loopback(const char *address) {
    struct in_addr four;
    struct in6_addr six;
    return (inet_pton(AF_INET, address, &four) == 1 && ntohl(four.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET) ||
           (inet_pton(AF_INET6, address, &six) == 1 && IN6_IS_ADDR_LOOPBACK(&six));
}

/* host: (NAME | "[" ADDRESS "]") [":" PORT] */
bool guard_knows_host(const Guard *guard, const char *host) {
    char name[HOST_NAME_MAX * 4], own[HOST_NAME_MAX + 1] = "";
    if (host == NULL) {
        return false;
    }
    size_t bracket = host[0] == '[', length = strcspn(host + bracket, bracket ? "]" : ":");
    if (length == 0 || length >= sizeof name || (bracket && host[1 + length] != ']')) {
        return false;
    }
    const char *port = host + length + 2 * bracket;
    if (*port != '\0' && (*port != ':' || port[1 + strspn(port + 1, "0123456789")] != '\0')) {
        return false;
    }
    snprintf(name, sizeof name, "%.*s", (int)length, host + bracket);
    if (strcasecmp(name, "localhost") == 0 || strcasecmp(name, guard->name) == 0 || guard_is_loopback(name)) {
        return true;
    }
    struct in6_addr address;
    return !guard->loopback && (inet_pton(bracket ? AF_INET6 : AF_INET, name, &address) == 1 ||
                                (gethostname(own, sizeof own - 1) == 0 && strcasecmp(name, own) == 0));
}

bool guard_knows_origin(const char *origin, const char *host) {
    static const char scheme[] = "http://";
    return origin == NULL ||
           (strncmp(origin, scheme, strlen(scheme)) == 0 && strcasecmp(origin + strlen(scheme), host) == 0);
}

bool guard_matches(const char secret[TOKEN_LENGTH + 1], const char *given) {
    if (given == NULL || strlen(given) != TOKEN_LENGTH) {
        return false;
    }
    volatile int difference = 0;
    for (size_t i = 0; i < TOKEN_LENGTH; i++) {
        difference |= secret[i] ^ given[i];
    }
    return difference == 0;
}
