#include "fileio/catalog.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *fault_in_part(Span part) {
    if (part.length == 0) {
        return "it has an empty part";
    }
    if (strspn(part.bytes, ".") == part.length) {
        return "a part cannot be dots alone";
    }
    while (part.length > 0) {
        uint32_t character = code_take(CODE_UTF8, &part);
        if (character < 0x80 ? !isalnum((int)character) && strchr(".-_+", (int)character) == NULL
                             : character_shown(character) != character) {
            return "its parts may hold only letters, digits and . - _ +";
        }
    }
    return NULL;
}

const char *catalog_name(const char *typed, Arena *arena, Problem *problem) {
    const char *fault = strlen(typed) > CATALOG_NAME_LIMIT ? "it is longer than 255 bytes" : NULL;
    for (const char *part = typed; fault == NULL; part++) {
        size_t length = strcspn(part, "/");
        fault = fault_in_part((Span){part, length});
        part += length;
        if (*part == '\0') {
            break;
        }
    }
    if (fault != NULL) {
        problem_input(problem, "'%.300s' is not a catalog name such as USER/CATALOG/FILE: %s", typed, fault);
        return NULL;
    }
    char *name = arena_copy(arena, typed, strlen(typed));
    for (char *at = name; *at != '\0'; at++) {
        *at = (char)toupper((unsigned char)*at);
    }
    return name;
}

/* The row's columns are name, number, made, job and content. */
static Version version_in(Query *row, const char *name) {
    return (Version){.name = name,
                     .number = query_number(row, 1),
                     .made = query_number(row, 2),
                     .job = query_number(row, 3),
                     .content = content_describe(row->store, query_number(row, 4))};
}

static Versions versions_in(Query rows, Arena *arena) {
    Versions versions = {0};
    while (query_next(&rows)) {
        LIST_ADD(arena, versions, version_in(&rows, arena_printf(arena, "%s", query_text(&rows, 0))));
    }
    return versions;
}

Version catalog_find(Store *store, const char *name, int64_t number) {
    Query row = store_query(store,
                            "SELECT name, number, made, job, content FROM version"
                            " WHERE name = ?1 AND (?2 = 0 OR number = ?2) ORDER BY number DESC LIMIT 1",
                            WITH(TEXT(name), NUMBER(number)));
    Version version = query_next(&row) ? version_in(&row, name) : (Version){.name = name};
    query_end(&row);
    return version;
}

Versions catalog_list(Store *store, const char *under, Arena *arena) {
    return versions_in(
        store_query(store,
                    "SELECT name, max(number), made, job, content FROM version WHERE ?1 = '' OR name = ?1"
                    " OR substr(name, 1, length(?1) + 1) = ?1 || '/' GROUP BY name ORDER BY name",
                    WITH(TEXT(under))),
        arena);
}

Versions catalog_versions(Store *store, const char *name, Arena *arena) {
    return versions_in(
        store_query(store, "SELECT name, number, made, job, content FROM version WHERE name = ?1 ORDER BY number",
                    WITH(TEXT(name))),
        arena);
}

int64_t catalog_next_number(Store *store, const char *name) {
    return store_number(store, "SELECT max(number) FROM version WHERE name = ?1", WITH(TEXT(name))) + 1;
}

int64_t catalog_add(Store *store, const char *name, int64_t content, int64_t job, int64_t kept) {
    int64_t number = catalog_next_number(store, name);
    store_run(store, "INSERT INTO version VALUES(?1, ?2, ?3, ?4, ?5)",
              WITH(TEXT(name), NUMBER(number), NUMBER(content), NUMBER(store_now()), ROW_ID(job)));
    store_run(store,
              "DELETE FROM version WHERE name = ?1 AND number <="
              " (SELECT number FROM version WHERE name = ?1 ORDER BY number DESC LIMIT 1 OFFSET ?2)",
              WITH(TEXT(name), NUMBER(kept)));
    return number;
}

bool catalog_remove(Store *store, const char *name, int64_t number) {
    return store_run(store, "DELETE FROM version WHERE name = ?1 AND (?2 = 0 OR number = ?2)",
                     WITH(TEXT(name), NUMBER(number))) &&
           sqlite3_changes(store->database) > 0;
}

/* A name's turn is a lock on one byte of an empty file. Two names that share a byte only wait for each other. */
static off_t byte_of_name(const char *name) {
    uint64_t hash = 0xCBF29CE484222325U; /* FNV-1a */
    for (; *name != '\0'; name++) {
        hash = (hash ^ (uint8_t)*name) * 0x100000001B3U;
    }
    return (off_t)(hash >> 2);
}

static int compare_names(const void *left, const void *right) {
    off_t a = byte_of_name(*(const char *const *)left), b = byte_of_name(*(const char *const *)right);
    return (a > b) - (a < b);
}

int catalog_take_turn(Store *store, const char *const *names, size_t count, void (*waiting)(const char *name)) {
    Arena arena = {0};
    const char *path = arena_printf(&arena, "%s/turns", store->home);
    const char **ordered = memcpy(ARENA_ARRAY(&arena, const char *, count), names, count * sizeof names[0]);
    qsort(ordered, count, sizeof ordered[0], compare_names); /* one order for all, so that no two wait for each other */
    int turn = open(path, O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    bool held = turn >= 0;
    for (size_t i = 0; i < count && held; i++) {
        struct flock lock = {.l_type = F_WRLCK, .l_start = byte_of_name(ordered[i]), .l_len = 1};
        if (fcntl(turn, F_OFD_SETLK, &lock) != 0) {
            waiting(ordered[i]);
            held = fcntl(turn, F_OFD_SETLKW, &lock) == 0;
        }
    }
    if (!held && errno != EINTR) {
        problem_errno(store->problem, "cannot lock %s", path);
    }
    if (!held && turn >= 0) {
        close(turn);
    }
    arena_free(&arena);
    return held ? turn : -1;
}
