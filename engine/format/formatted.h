/* Formatted transfer: each list item pulls the next descriptor from the format's table, and the edits before it are
 * carried out on the way. The caller fetches the first record and sends off the last. */
#ifndef ENGINE_FORMAT_FORMATTED_H
#define ENGINE_FORMAT_FORMATTED_H

#include "engine/format/channel.h"

/* How far a statement has come in its format. */
typedef struct {
    Format *format;
    void *home;       /* the storage that the format came from, which reading into an H field changes too; or null */
    const Edit *next; /* the edit after the one in use */
    int32_t repeats;  /* that are left of the one in use */
    int32_t depth;
    bool holds_record;                  /* a $ was passed */
    int32_t passes[FORMAT_DEPTH_LIMIT]; /* that are left of each open group */
} Cursor;

ALWAYS_INLINE void formatted_begin(Cursor *cursor, Format *format, void *home) {
    cursor->format = format;
    cursor->home = home;
    cursor->next = format->edits;
    cursor->repeats = cursor->depth = 0;
    cursor->holds_record = false;
}

/* Transfers `count` elements, of which `item` is the first. */
void formatted_items(Cursor *cursor, Channel *channel, Item item, int64_t count);
/* The list has ended: goes on to the next descriptor that would take an item, a colon, or the end of the format. */
void formatted_end(Cursor *cursor, Channel *channel);

/* For a caller whose items depend on the descriptors. Gives the next one, or null after a failure; at the end of the
 * format it either reverts or gives null. */
const Edit *formatted_pull(Cursor *cursor, Channel *channel, bool reverts);
/* Transfers an item that is not complex under a descriptor that was pulled. */
void formatted_field(Channel *channel, const Edit *edit, Item item);

#endif
