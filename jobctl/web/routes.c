#include "jobctl/web/routes.h"

#include "fileio/base/assets.h"
#include "fileio/base/memory.h"

#include <string.h>

#define API "/api/"

static const struct {
    const char *method, *path; /* after API; a * stands for one part */
    Route *answer;
} routes[] = {
    {"GET", "queue", route_queue},
    {"POST", "jobs", route_submit},
    {"GET", "jobs/*", route_job},
    {"POST", "jobs/*/hold", route_hold},
    {"POST", "jobs/*/release", route_release},
    {"POST", "jobs/*/cancel", route_cancel},
    {"POST", "jobs/*/rerun", route_rerun},
    {"GET", "jobs/*/pages/*", route_page},
    {"GET", "jobs/*/search", route_search},
    {"GET", "jobs/*/diagnostics", route_diagnostics},
    {"GET", "jobs/*/live", route_live},
    {"GET", "jobs/*/download", route_download},
    {"GET", "jobs/*/cards", route_cards},
    {"GET", "jobs/*/deck", route_deck},
    {"GET", "samples", route_samples},
    {"GET", "catalog", route_catalog},
    {"GET", "catalog/versions", route_versions},
    {"GET", "catalog/records", route_records},
    {"GET", "catalog/download", route_file},
};

static const Parameter types[] = {{".html", "text/html; charset=utf-8"},
                                  {".css", "text/css; charset=utf-8"},
                                  {".js", "text/javascript; charset=utf-8"},
                                  {".svg", "image/svg+xml"}};

bool routes_is_asset(const char *path) {
    return strncmp(path, API, strlen(API)) != 0;
}

static void answer_with_asset(Exchange *exchange) {
    static const char *const folders[] = {"jobctl/web/assets", "spool/assets"};
    const char *path = strcmp(exchange->path, "/") == 0 ? "/index.html" : exchange->path, *ending = strrchr(path, '.');
    const Asset *asset = NULL;
    for (size_t i = 0; i < COUNT_OF(folders) && asset == NULL; i++) {
        asset = assets_find(arena_printf(&exchange->arena, "%s%s", folders[i], path));
    }
    for (size_t i = 0; i < COUNT_OF(types) && asset != NULL && ending != NULL; i++) {
        if (strcmp(ending, types[i].name) == 0) {
            exchange->type = types[i].value;
            buffer_append(&exchange->json.text, asset->bytes, asset->size);
            return;
        }
    }
    exchange_refuse(exchange, HTTP_NOT_FOUND, "there is no %s", exchange->path);
}

static bool matches(const char *pattern, const char *path, Exchange *exchange) {
    for (size_t part = 0; *pattern != '\0'; pattern++) {
        size_t length = *pattern == '*' ? strcspn(path, "/") : *pattern == *path;
        if (length == 0) {
            return false;
        }
        if (*pattern == '*') {
            exchange->parts[part++] = arena_copy(&exchange->arena, path, length);
        }
        path += length;
    }
    return *path == '\0';
}

static void run(Route *route, Exchange *exchange, bool reads) {
    Store *store = &exchange->home->store;
    if (!home_open(exchange->home)) {
        exchange->status = HTTP_FAULT; /* even if it is a mistake in the site file, it is not the request's */
    } else if (reads) {
        store_begin_reading(store);
        route(exchange);
        store_end_reading(store);
    } else {
        route(exchange);
    }
}

void routes_answer(Exchange *exchange) {
    const char *method = strcmp(exchange->method, "HEAD") == 0 ? "GET" : exchange->method;
    bool reads = strcmp(method, "GET") == 0;
    if (routes_is_asset(exchange->path) && reads) {
        problem_clear(&exchange->home->problem); /* the page must load, to show what is wrong with the site file */
        answer_with_asset(exchange);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(routes) && !routes_is_asset(exchange->path); i++) {
        if (matches(routes[i].path, exchange->path + strlen(API), exchange)) {
            if (strcmp(routes[i].method, method) == 0) {
                run(routes[i].answer, exchange, reads);
            } else {
                exchange_refuse(exchange, HTTP_METHOD_NOT_ALLOWED, "%s takes %s", exchange->path, routes[i].method);
            }
            return;
        }
    }
    exchange_refuse(exchange, HTTP_NOT_FOUND, "there is no route %s %s", method, exchange->path);
}
