/* List-directed transfer (X3.9-1978, 13.6) and NAMELIST, which is made of the same values. The caller fetches the first
 * record and sends off the last. */
#ifndef ENGINE_FORMAT_LIST_H
#define ENGINE_FORMAT_LIST_H

#include "engine/format/channel.h"

/* ---- Output ---- */

/* Room for any value but text, with its slack. */
enum { LIST_VALUE_SIZE = 256 };

typedef struct {
    bool after_text;
} ListWriter;

void list_write(ListWriter *writer, Channel *channel, Item item, int64_t count);
/* Puts a value that is not text in `text`, with the blanks of its field unless it is `squeezed`. Returns its length. */
size_t list_spell(const Channel *channel, Item item, bool squeezed, char text[LIST_VALUE_SIZE]);
/* Starts a new record, with its blank for the carriage, unless `width` more columns fit or the record is new. */
void list_make_room(Channel *channel, size_t width);

/* A `packed` group takes as few records as it can. */
void namelist_write(Channel *channel, const JrtNamelist *group, bool packed);

/* ---- Input ---- */

typedef enum { VALUE_NULL, VALUE_PLAIN, VALUE_TEXT, VALUE_COMPLEX } ValueKind;

/* Zeroed, it is ready for list_read_begin. */
typedef struct {
    bool in_namelist;
    bool after_value; /* a comma now is only the separator after it */
    bool ended;       /* by a slash */
    /* The value in hand, and how many more items take it. */
    int64_t repeats;
    ValueKind kind;
    const char *text;
    size_t length;
    size_t real_length; /* of a complex value, whose imaginary part follows a comma */
    Buffer gathered;    /* a value that may run over several records */
} ListReader;

void list_read_begin(ListReader *reader, bool in_namelist);
void list_read(ListReader *reader, Channel *channel, Item item, int64_t count);
void list_reader_free(ListReader *reader);

/* The steps of list_read, for NAMELIST. Each gives false, or 0 for a character, after a failure. */

/* Passes over blanks, the ends of records and a NAMELIST's comments, and gives the character that follows them. */
char list_peek(const ListReader *reader, Channel *channel);
/* The same, passing over the comma after a value too. */
char list_peek_value(ListReader *reader, Channel *channel);
/* Takes the value that was peeked at. */
bool list_take_value(ListReader *reader, Channel *channel, Type type);
/* Gives the value in hand to an item, using up one of its repeats. */
bool list_store(ListReader *reader, Channel *channel, Item item);

void namelist_read(ListReader *reader, Channel *channel, const JrtNamelist *group);

/* The first element of a member of a group, and how many it has. */
static inline Item namelist_item(const JrtNamelistItem *member) {
    return (Item){member->address, member->type, (uint32_t)member->length};
}

static inline int64_t namelist_elements(const JrtNamelistItem *member) {
    int64_t count = 1;
    for (int32_t i = 0; i < member->rank; i++) {
        count *= member->bounds[i].upper - member->bounds[i].lower + 1;
    }
    return count;
}

#endif
