/* What a compiler asks of the FORMAT engine. */
#ifndef ENGINE_FORMAT_CHECK_H
#define ENGINE_FORMAT_CHECK_H

#include "engine/arith/machine.h"

typedef struct {
    size_t offset; /* of the fault; without one, just past the format's closing parenthesis */
    char message[160];
} FormatFault;

/* Whether `text` begins with a valid format. Blanks count only in its literals and H fields. */
bool format_check(const Machine *machine, const char *text, size_t length, FormatFault *fault);

#endif
