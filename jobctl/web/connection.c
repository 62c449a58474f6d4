#include "jobctl/web/connection.h"

#include "fileio/base/dynamic.h"
#include "fileio/base/memory.h"
#include "jobctl/web/routes.h"

#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// clang-format off
#define FUNCTIONS(X)                                                                                          \
    X(MHD_start_daemon) X(MHD_stop_daemon) X(MHD_add_connection) X(MHD_run_wait) X(MHD_lookup_connection_value) \
    X(MHD_get_connection_values) X(MHD_create_response_from_buffer) X(MHD_create_response_from_fd64)          \
    X(MHD_add_response_header) X(MHD_queue_response) X(MHD_destroy_response)
// clang-format on

static struct { FUNCTIONS(DYNAMIC_POINTER) } lib;
static const DynamicImport imports[] = {FUNCTIONS(DYNAMIC_IMPORT)};

enum {
    HEAD_BYTES = 32 << 10,
    BODY_BYTES = 64 << 20,
    PATIENCE_SECONDS = 5,  /* for the head of a request; and for a body, beside the time at the least rate */
    LEAST_RATE = 32 << 10, /* bytes a second */
    WORK_SECONDS = 60 * 60 /* for making one answer */
};

static const Parameter headers_of_every_answer[] = {
    {"Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                                "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
                                "require-trusted-types-for 'script'"},
    {"X-Content-Type-Options", "nosniff"},
    {"Referrer-Policy", "same-origin"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Cross-Origin-Opener-Policy", "same-origin"},
    {"Cache-Control", "no-store"},
};

typedef struct {
    const Guard *guard;
    const char *home;
    Buffer body;
    bool has_token; /* the request under way */
    bool over;
} Connection;

bool connection_prepare(Problem *problem) {
    return dynamic_load("libmicrohttpd.so.12", imports, COUNT_OF(imports), "the console (`--listen none` does without)",
                        problem);
}

static void allow_time_for(uint64_t bytes) {
    alarm(PATIENCE_SECONDS + (unsigned)(bytes / LEAST_RATE));
}

static const char *header(struct MHD_Connection *link, const char *name) {
    return lib.MHD_lookup_connection_value(link, MHD_HEADER_KIND, name);
}

static const char *cookie_name(const Connection *connection, Arena *arena) {
    return arena_printf(arena, "jobctl-%s", connection->guard->port);
}

/* ---- Requests ---- */

static const char *token_of(struct MHD_Connection *link) {
    static const char scheme[] = "Bearer ";
    const char *authorization = header(link, "Authorization");
    return authorization != NULL && strncmp(authorization, scheme, strlen(scheme)) == 0
               ? authorization + strlen(scheme)
               : lib.MHD_lookup_connection_value(link, MHD_GET_ARGUMENT_KIND, "token");
}

/* Judges a request by its head, before any of its body is taken. */
static bool admit(Connection *connection, struct MHD_Connection *link, Exchange *exchange) {
    const Guard *guard = connection->guard;
    const char *host = header(link, "Host"), *length = header(link, "Content-Length");
    const char *pass =
        lib.MHD_lookup_connection_value(link, MHD_COOKIE_KIND, cookie_name(connection, &exchange->arena));
    uint64_t bytes = length != NULL ? strtoull(length, NULL, 10) : 0;
    connection->has_token = guard_matches(guard->token, token_of(link));
    if (!guard_knows_host(guard, host)) {
        return exchange_refuse(exchange, HTTP_FORBIDDEN, "the console does not answer to this host name");
    }
    if (!guard_knows_origin(header(link, "Origin"), host)) {
        return exchange_refuse(exchange, HTTP_FORBIDDEN, "the console does not answer the pages of other sites");
    }
    if (!connection->has_token &&
        !(routes_is_asset(exchange->path) && bytes == 0 && guard_matches(guard->pass, pass))) {
        return exchange_refuse(exchange, HTTP_UNAUTHORIZED,
                               "the console needs its token; open the link that `jobctl serve` printed");
    }
    if (header(link, "Transfer-Encoding") != NULL) {
        return exchange_refuse(exchange, HTTP_LENGTH_REQUIRED, "a request with a body needs a Content-Length");
    }
    if (bytes > BODY_BYTES) {
        return exchange_refuse(exchange, HTTP_TOO_LARGE, "the console takes at most %d MiB; `jobctl submit` takes more",
                               BODY_BYTES >> 20);
    }
    allow_time_for(bytes);
    return true;
}

static enum MHD_Result add_parameter(void *context, enum MHD_ValueKind kind, const char *name, const char *value) {
    (void)kind;
    Exchange *exchange = context;
    LIST_ADD(&exchange->arena, exchange->parameters, (Parameter){name, value != NULL ? value : ""});
    return MHD_YES;
}

/* ---- Answers ---- */

static void add_headers(const Connection *connection, Exchange *exchange, struct MHD_Response *response) {
    Arena *arena = &exchange->arena;
    for (size_t i = 0; i < COUNT_OF(headers_of_every_answer); i++) {
        lib.MHD_add_response_header(response, headers_of_every_answer[i].name, headers_of_every_answer[i].value);
    }
    lib.MHD_add_response_header(response, "Content-Type", exchange->type != NULL ? exchange->type : "application/json");
    if (exchange->download != NULL) {
        lib.MHD_add_response_header(response, "Content-Disposition",
                                    arena_printf(arena, "attachment; filename=\"%s\"", exchange->download));
    }
    if (exchange->status == HTTP_UNAUTHORIZED) {
        lib.MHD_add_response_header(response, "WWW-Authenticate", "Bearer");
    }
    if (exchange->status == HTTP_OK && connection->has_token && strcmp(exchange->path, "/") == 0) {
        lib.MHD_add_response_header(response, "Set-Cookie",
                                    arena_printf(arena, "%s=%s; HttpOnly; SameSite=Lax; Max-Age=31536000",
                                                 cookie_name(connection, arena), connection->guard->pass));
    }
}

static enum MHD_Result answer(Connection *connection, struct MHD_Connection *link, Exchange *exchange) {
    exchange_finish(exchange);
    Buffer *text = &exchange->json.text;
    struct MHD_Response *response =
        exchange->download != NULL
            ? lib.MHD_create_response_from_fd64(exchange->file.size, dup(exchange->file.descriptor))
            : lib.MHD_create_response_from_buffer(text->length, text->bytes, MHD_RESPMEM_MUST_COPY);
    enum MHD_Result result = MHD_NO;
    if (response != NULL) {
        add_headers(connection, exchange, response);
        result = lib.MHD_queue_response(link, exchange->status, response);
        lib.MHD_destroy_response(response);
    }
    allow_time_for(exchange->download != NULL ? exchange->file.size : text->length);
    exchange_free(exchange);
    return result;
}

/* ---- The library's calls ---- */

/* Called first with the head of a request, then with each piece of its body, and last with none. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *link, const char *path, const char *method,
                                  const char *version, const char *piece, size_t *piece_size, void **admitted) {
    (void)version;
    Connection *connection = context;
    Home home = {0};
    Exchange exchange = {.home = &home, .method = method, .path = path};
    if (*admitted == NULL) {
        if (!admit(connection, link, &exchange)) {
            return answer(connection, link, &exchange);
        }
        exchange_free(&exchange);
        *admitted = connection;
        return MHD_YES;
    }
    if (*piece_size > 0) {
        buffer_append(&connection->body, piece, *piece_size);
        *piece_size = 0;
        return MHD_YES;
    }
    alarm(WORK_SECONDS);
    lib.MHD_get_connection_values(link, MHD_GET_ARGUMENT_KIND, add_parameter, &exchange);
    exchange.body = (Span){buffer_text(&connection->body), connection->body.length};
    home_locate(&home, connection->home);
    routes_answer(&exchange);
    enum MHD_Result result = answer(connection, link, &exchange);
    home_close(&home);
    return result;
}

static void on_answered(void *context, struct MHD_Connection *link, void **admitted,
                        enum MHD_RequestTerminationCode why) {
    (void)link, (void)admitted, (void)why;
    Connection *connection = context;
    buffer_free(&connection->body);
    allow_time_for(0);
}

static void on_connection(void *context, struct MHD_Connection *link, void **own,
                          enum MHD_ConnectionNotificationCode event) {
    (void)link, (void)own;
    Connection *connection = context;
    connection->over = event == MHD_CONNECTION_NOTIFY_CLOSED;
}

void connection_serve(int socket, const char *home, const Guard *guard) {
    Connection connection = {.guard = guard, .home = home};
    struct sockaddr_storage peer;
    socklen_t size = sizeof peer;
    allow_time_for(0);
    // clang-format off
    struct MHD_Daemon *daemon = lib.MHD_start_daemon(MHD_USE_NO_LISTEN_SOCKET, 0, NULL, NULL, on_request, &connection,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)HEAD_BYTES,
        MHD_OPTION_NOTIFY_COMPLETED, on_answered, &connection,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, &connection,
        MHD_OPTION_END);
    // clang-format on
    if (daemon == NULL) {
        return;
    }
    if (getpeername(socket, (struct sockaddr *)&peer, &size) == 0 &&
        lib.MHD_add_connection(daemon, socket, (struct sockaddr *)&peer, size) == MHD_YES) {
        while (!connection.over && lib.MHD_run_wait(daemon, -1) == MHD_YES) {
        }
    }
    lib.MHD_stop_daemon(daemon);
}
