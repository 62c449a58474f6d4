/* The directives and options of the $ FORMAT activity. */
#ifndef ENGINE_FORMAT_DIRECTIVES_H
#define ENGINE_FORMAT_DIRECTIVES_H

#include "engine/format/format.h"
#include "fileio/base/diagnostics.h"

/* What a FORMAT activity is to do. A side that has no format is CSV. */
typedef struct {
    const Machine *machine;
    bool skip; /* a bad record is reported and passed over */
    Format *in, *out;
    LIST(const char *) names;
    uint64_t head; /* leading records to pass over */
    Arena arena;
} Directives;

/* Reports every fault, and returns whether there was none. `options` are the card's operands, with commas between
 * them. Release the directives whatever the result. */
bool directives_read(const Card *activity_card, const char *options, const Card *cards, size_t count,
                     Diagnostics *diagnostics, Directives *directives);
void directives_free(Directives *directives);

/* The same check, for a reader of decks that needs only the verdict. */
bool format_activity_check(const Card *activity_card, const char *options, const Card *cards, size_t count,
                           Diagnostics *diagnostics);

#endif
