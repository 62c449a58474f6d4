/* A request that the guard has let in, and its answer: all that a route sees. */
#ifndef JOBCTL_WEB_EXCHANGE_H
#define JOBCTL_WEB_EXCHANGE_H

#include "jobctl/home.h"
#include "jobctl/json.h"
#include "spool/queue.h"

typedef enum {
    HTTP_OK = 200,
    HTTP_CREATED = 201,
    HTTP_BAD_REQUEST = 400,
    HTTP_UNAUTHORIZED = 401,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_METHOD_NOT_ALLOWED = 405,
    HTTP_CONFLICT = 409,
    HTTP_LENGTH_REQUIRED = 411,
    HTTP_TOO_LARGE = 413,
    HTTP_UNPROCESSABLE = 422,
    HTTP_FAULT = 500
} HttpStatus;

enum { PATH_PARTS = 2 };

typedef struct {
    const char *name, *value;
} Parameter;

typedef struct {
    Home *home;  /* a problem that a route leaves in it becomes the answer */
    Arena arena; /* lasts until the answer is made */
    const char *method, *path;
    const char *parts[PATH_PARTS]; /* of the path, for each * of the route */
    LIST(Parameter) parameters;
    Span body;

    HttpStatus status;    /* 0 for HTTP_OK, or with a problem for what suits its kind */
    const char *type;     /* null for JSON */
    Json json;            /* its text is the answer, of whatever type, unless that is a download */
    const char *download; /* the name to save it under; or null */
    Sink file;            /* that holds the download */
} Exchange;

/* Null if it is absent or empty. */
const char *exchange_text(const Exchange *exchange, const char *name);
/* A parameter that is a whole number; `otherwise` if it is absent, or with a problem. */
int64_t exchange_number(Exchange *exchange, const char *name, int64_t otherwise);
/* The job that the first part of the path names. None is a problem. */
JobRow exchange_job(Exchange *exchange);

/* Notes a problem of the request, and the status that it has. Returns false. */
bool exchange_refuse(Exchange *exchange, HttpStatus status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Makes the answer a file to be saved, and gives the sink for it; null with a problem. It is written whole before any
 * is sent, so a slow client holds no transaction, and a failure is an error rather than a file cut short. */
Sink *exchange_download(Exchange *exchange, const char *name, const char *type);
/* Turns the home's problem, if there is one, into the answer. */
void exchange_finish(Exchange *exchange);
void exchange_free(Exchange *exchange);

#endif
