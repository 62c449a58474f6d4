#include "jobctl/web/exchange.h"

#include <ctype.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *exchange_text(const Exchange *exchange, const char *name) {
    for (size_t i = 0; i < exchange->parameters.count; i++) {
        const Parameter *parameter = &exchange->parameters.items[i];
        if (strcmp(parameter->name, name) == 0 && parameter->value[0] != '\0') {
            return parameter->value;
        }
    }
    return NULL;
}

int64_t exchange_number(Exchange *exchange, const char *name, int64_t otherwise) {
    enum { MOST_DIGITS = 15 };
    const char *text = exchange_text(exchange, name);
    if (text != NULL && (text[strspn(text, "0123456789")] != '\0' || strlen(text) > MOST_DIGITS)) {
        exchange_refuse(exchange, HTTP_BAD_REQUEST, "%s takes a whole number, not '%s'", name, text);
        return otherwise;
    }
    return text != NULL ? strtoll(text, NULL, 10) : otherwise;
}

JobRow exchange_job(Exchange *exchange) {
    bool sound = problem_none(&exchange->home->problem);
    JobRow job = queue_find(&exchange->home->store, exchange->parts[0], &exchange->arena);
    if (sound && exchange->home->problem.kind == PROBLEM_INPUT) {
        exchange->status = HTTP_NOT_FOUND;
    }
    return job;
}

bool exchange_refuse(Exchange *exchange, HttpStatus status, const char *format, ...) {
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    exchange->status = problem_none(&exchange->home->problem) ? status : exchange->status;
    problem_input(&exchange->home->problem, "%s", buffer_text(&text));
    buffer_free(&text);
    return false;
}

Sink *exchange_download(Exchange *exchange, const char *name, const char *type) {
    Home *home = exchange->home;
    char *path = arena_printf(&exchange->arena, "%s/download.XXXXXX", home->path);
    int file = mkostemp(path, O_CLOEXEC);
    if (file < 0) {
        problem_errno(&home->problem, "cannot make a file in %s", home->path);
        return NULL;
    }
    unlink(path);
    char *safe = arena_printf(&exchange->arena, "%s", name); /* it goes into a header, and names a file */
    for (char *at = safe; *at != '\0'; at++) {
        *at = (char)(isalnum((unsigned char)*at) || *at == '-' || (*at == '.' && at > safe) ? *at : '_');
    }
    exchange->download = safe;
    exchange->type = type;
    exchange->file = sink_to_descriptor(file, "the download", &home->problem);
    return &exchange->file;
}

static void drop_answer(Exchange *exchange) {
    if (exchange->download != NULL) {
        buffer_free(&exchange->file.pending);
        close(exchange->file.descriptor);
    }
    buffer_free(&exchange->json.text);
    exchange->download = exchange->type = NULL;
    exchange->json = (Json){0};
}

void exchange_finish(Exchange *exchange) {
    Problem *problem = &exchange->home->problem;
    if (exchange->download != NULL) {
        sink_flush(&exchange->file);
    }
    if (problem_none(problem)) {
        exchange->status = exchange->status != 0 ? exchange->status : HTTP_OK;
        return;
    }
    exchange->status = problem->kind == PROBLEM_SYSTEM        ? HTTP_FAULT
                       : exchange->status >= HTTP_BAD_REQUEST ? exchange->status
                                                              : HTTP_BAD_REQUEST;
    drop_answer(exchange);
    json_open(&exchange->json, NULL, '{');
    json_string(&exchange->json, "error", problem->message);
    json_close(&exchange->json, '}');
    problem_clear(problem);
}

void exchange_free(Exchange *exchange) {
    drop_answer(exchange);
    arena_free(&exchange->arena);
}
