/* Who may use the console.
 *
 * The token opens everything, and a browser keeps it in the storage of the console's own origin. A cookie would not do
 * for that, since it is sent to every port of a host. The cookie therefore holds only a pass, a digest of the token,
 * which opens nothing but the page and its assets. */
#ifndef JOBCTL_WEB_GUARD_H
#define JOBCTL_WEB_GUARD_H

#include "jobctl/home.h"

enum { TOKEN_LENGTH = 32 };

typedef struct {
    char token[TOKEN_LENGTH + 1], pass[TOKEN_LENGTH + 1];
    const char *name; /* of the host, as --listen gave it */
    char port[sizeof "65535"];
    bool loopback;
} Guard;

/* Reads the home's token, making one if there is none. */
bool guard_take_token(Guard *guard, Home *home);
/* Whether a numeric address is this computer's loopback. */
bool guard_is_loopback(const char *address);

/* Whether a Host header names this console, and not a stranger's domain that has been pointed at it. Any port will do,
 * for the sake of tunnels. */
bool guard_knows_host(const Guard *guard, const char *host);
/* Whether an Origin header, if there is one, is that of the console's own page. */
bool guard_knows_origin(const char *origin, const char *host);
/* In a time that does not depend on where they differ. `given` may be null. */
bool guard_matches(const char secret[TOKEN_LENGTH + 1], const char *given);

#endif
