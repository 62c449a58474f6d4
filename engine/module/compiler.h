/* What every compiler's interface has in common. */
#ifndef ENGINE_MODULE_COMPILER_H
#define ENGINE_MODULE_COMPILER_H

#include "fileio/base/diagnostics.h"

#include <stdbool.h>

/* Finds the cards that a source includes by name, and keeps them alive. If it cannot, it appends the reason to `why`.
 */
typedef struct {
    bool (*find)(void *context, const char *name, const Card **cards, size_t *count, Buffer *why);
    void *context;
} Includer;

typedef enum {
    OPTION_TAKEN,
    OPTION_MEANINGLESS, /* a period option that does nothing here; it deserves a note */
    OPTION_REFUSED
} OptionResult;

#endif
