/* Cards as they were read, and messages that point at them. */
#ifndef FILEIO_BASE_DIAGNOSTICS_H
#define FILEIO_BASE_DIAGNOSTICS_H

#include "fileio/base/arena.h"
#include "fileio/base/buffer.h"

#include <stdint.h>

/* One line of a deck, in the job's eight-bit code, without its line end. The text may hold any byte. */
typedef struct {
    const char *text;
    const char *file;
    uint32_t length;
    uint32_t number; /* from 1, in its file */
} Card;

typedef enum { SEVERITY_NOTE, SEVERITY_WARNING, SEVERITY_ERROR } Severity;

typedef struct {
    Severity severity;
    Card card;       /* a copy; its file is null when the message is about no card */
    uint32_t column; /* from 1; 0 for the card as a whole */
    const char *message;
} Diagnostic;

enum { DIAGNOSTICS_KEPT = 1000 };

/* A zeroed Diagnostics is empty and ready. Past DIAGNOSTICS_KEPT of a severity, messages are only counted. */
typedef struct {
    Arena arena;
    LIST(Diagnostic) list;
    size_t counts[SEVERITY_ERROR + 1];
} Diagnostics;

/* `card` may be null. */
void diagnostics_add(Diagnostics *diagnostics, Severity severity, const Card *card, uint32_t column, const char *format,
                     ...) __attribute__((format(printf, 5, 6)));
void diagnostics_vadd(Diagnostics *diagnostics, Severity severity, const Card *card, uint32_t column,
                      const char *format, va_list arguments) __attribute__((format(printf, 5, 0)));
void diagnostics_free(Diagnostics *diagnostics);

/* Appends `FILE:CARD:COLUMN: error: ...`, the card and a caret, a line each. The card's bytes are not filtered. */
void diagnostic_render(const Diagnostic *diagnostic, Buffer *out);
/* Appends the cards with their numbers, as lines with carriage control in column 1. */
void cards_list(const Card *cards, size_t count, Buffer *out);

#endif
