/* One HTTP connection, in a process of its own: its bounds, its guard, and the way of a request to its route. */
#ifndef JOBCTL_WEB_CONNECTION_H
#define JOBCTL_WEB_CONNECTION_H

#include "jobctl/web/guard.h"

/* Loads libmicrohttpd. */
bool connection_prepare(Problem *problem);
/* Answers requests until the client leaves. If the client is too slow, SIGALRM ends the process. */
void connection_serve(int socket, const char *home, const Guard *guard);

#endif
