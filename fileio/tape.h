/* Blocks and tape marks in SIMH and AWS tape images. An unformatted file is read and written here too: it is a SIMH
 * image without marks or padding. */
#ifndef FILEIO_TAPE_H
#define FILEIO_TAPE_H

#include "fileio/form.h"

typedef struct {
    Span bytes;
    bool mark;
} Block;

/* Where one is on a tape. Start with all but the layout zeroed. */
typedef struct {
    Layout layout;
    uint64_t blocks;   /* read so far, marks aside */
    uint32_t previous; /* AWS: the length of the last segment */
    Buffer joined;     /* AWS: a block made of segments */
} Tape;

/* The block lasts until the next call. False at the end, and also, with a problem, at damage. */
bool tape_read(Tape *tape, Reader *reader, Block *block);
/* An unformatted file drops a mark. On a tape, the block must not be empty. */
bool tape_write(Tape *tape, Sink *sink, Block block);
void tape_free(Tape *tape);

#endif
