/* The stream of characters that a GET or a PUT works on: a file, with its lines and pages, or a string. */
#ifndef ENGINE_RUNTIME_PLI_TRANSFER_H
#define ENGINE_RUNTIME_PLI_TRANSFER_H

#include "engine/runtime/pli/file.h"

enum { PL_END_OF_LINE = -1, PL_END_OF_DATA = -2 };

void pl_put(PlTransfer *transfer, PlText text);
void pl_put_blanks(PlTransfer *transfer, int64_t count);
/* Puts an item of a list: at the next tab of a PRINT file, and otherwise after a blank. */
void pl_put_separated(PlTransfer *transfer, PlText text);

/* The next character, which stays to be read; or one of the two ends. */
int32_t pl_peek(PlTransfer *transfer);
/* Passes what pl_peek gave. */
void pl_advance(PlTransfer *transfer);
/* The next `width` characters, on the scratch stack; or, if the width is negative, the rest of the line. */
PlText pl_take(PlTransfer *transfer, int64_t width);
/* Ends the statement with ENDFILE, or for a string with ERROR. */
void pl_run_dry(PlTransfer *transfer);

/* Whether the statement is still to go on: an ON-unit, or a function in the list, may have closed the file. */
bool pl_is_live(PlTransfer *transfer);
/* The same, and it counts an item for COUNT. */
bool pl_begin_item(PlTransfer *transfer);

static inline bool pl_is_print(const PlTransfer *transfer) {
    return transfer->file != NULL && (transfer->file->attributes & PL_PRINT) != 0;
}

#endif
