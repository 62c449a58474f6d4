/* How things are put into words for the user. All results are UTF-8 with no control character but the line end. */
#ifndef JOBCTL_WORDING_H
#define JOBCTL_WORDING_H

#include "fileio/base/diagnostics.h"
#include "fileio/survey.h"

/* Text in any code, made safe to show. */
const char *wording_shown(Code code, const char *text, Arena *arena);
/* Appends a card's text with its tabs expanded. Gives the place at which its byte `column` shows; both are from 1. */
uint32_t wording_card(const Card *card, Code code, uint32_t column, Buffer *out);
/* The diagnostic's column as a user counts it, in which a kana is one however many bytes it has. */
uint32_t wording_column(const Diagnostic *diagnostic, Code code);
/* Adds diagnostics whose cards and messages are in `code` to others that are in UTF-8. */
void wording_adopt(Diagnostics *into, const Diagnostics *from, Code code);
/* Appends `FILE:CARD:COLUMN: error: ...`, with no line end. Card and message are in `code`. */
void wording_headline(const Diagnostic *diagnostic, Code code, Buffer *out);
/* Appends every diagnostic in the order of its cards, each with its card and a caret. */
void wording_diagnostics(const Diagnostics *diagnostics, Code code, Buffer *out);
/* The first error's headline, and how many more there are. */
const char *wording_first_error(const Diagnostics *diagnostics, Code code, Arena *arena);

/* `2026-12-20 01:02:18`, in local time. */
const char *wording_time(int64_t milliseconds, Arena *arena);
/* `1 record`, `2 records`. */
const char *wording_count(uint64_t count, const char *noun, Arena *arena);
/* The word as it must be typed to a shell. */
const char *wording_for_shell(const char *word, Arena *arena);
/* The columns that shown text takes. */
size_t wording_width(Span text);

/* Writes `jobctl: ...` and a line end on standard error. */
void wording_complain(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Warns if the file's code was not a safe guess. */
void wording_doubt(const Survey *survey, const char *name);
/* Tells a user at a terminal that the command waits for another writer of a catalog file. */
void wording_waiting(const char *name);

#endif
