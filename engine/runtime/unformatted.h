/* List items as the bytes of their storage, to and from a block. */
#ifndef ENGINE_RUNTIME_UNFORMATTED_H
#define ENGINE_RUNTIME_UNFORMATTED_H

#include "engine/runtime/records.h"

/* Start with all but the file, the block and the direction zeroed. */
typedef struct {
    File *file;
    Block block;
    bool writing;
    /* Where records are counted in words, characters are packed into them, and a number starts a new one. */
    ValueRoom word;
    size_t characters; /* of the word that have been moved */
} Unformatted;

bool unformatted_items(Unformatted *transfer, const Machine *machine, Item item, int64_t count, IoFault *fault);
/* Ends the record. */
bool unformatted_end(Unformatted *transfer, const Machine *machine, IoFault *fault);

#endif
