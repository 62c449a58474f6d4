/* Formats that a program holds in its own storage, and may change between statements. */
#ifndef ENGINE_RUNTIME_HELD_FORMAT_H
#define ENGINE_RUNTIME_HELD_FORMAT_H

#include "engine/format/format.h"

enum { HELD_FORMAT_SLOTS = 256 };

/* The tables of the formats that were last seen, found by their text. Zeroed, it is empty and ready. */
typedef struct {
    Format *slots[HELD_FORMAT_SLOTS];
    Buffer text;
} HeldFormats;

/* The table of the format that `held` begins with, which lasts until the next call. After a fault it gives null, and
 * the text that was looked at is in `formats->text`. */
Format *held_format(HeldFormats *formats, const Machine *machine, JrtText held, FormatFault *fault);

#endif
