/* A format, compiled to a flat table of edits. */
#ifndef ENGINE_FORMAT_FORMAT_H
#define ENGINE_FORMAT_FORMAT_H

#include "engine/format/check.h"

enum {
    RECORD_LIMIT = 1 << 20, /* characters */
    FORMAT_DEPTH_LIMIT = 100,
    ABSENT = -1 /* a number that a descriptor leaves out */
};

typedef enum {
    /* Those that take a list item. */
    EDIT_I,
    EDIT_F,
    EDIT_E, /* E, D and Q, which differ in their letter */
    EDIT_ES,
    EDIT_EN,
    EDIT_G,
    EDIT_L,
    EDIT_A,
    EDIT_R,
    EDIT_B,
    EDIT_O,
    EDIT_Z,
    /* Those that do not. */
    EDIT_TEXT, /* H, or quotes */
    EDIT_X,    /* X and TR */
    EDIT_T,
    EDIT_TL,
    EDIT_SLASH,
    EDIT_COLON,
    EDIT_SIGN,  /* the width is 1 for SP */
    EDIT_BLANK, /* the width is 1 for BZ */
    EDIT_P,     /* the width is the scale factor */
    EDIT_DOLLAR,
    EDIT_OPEN,
    EDIT_CLOSE,
    EDIT_END
} EditKind;

typedef struct {
    EditKind kind;
    int32_t repeat;
    int32_t width, digits, exponent_digits; /* w, d or m, e */
    char letter;                            /* that stands before an exponent */
    bool continued;                         /* EDIT_TEXT: the rest of a literal after a doubled quote */
    uint32_t offset;                        /* in the source: of the descriptor, or of EDIT_TEXT's characters */
    uint32_t link; /* EDIT_CLOSE: the index of its EDIT_OPEN. EDIT_END: where the format reverts to */
} Edit;

typedef struct {
    char *source; /* through the closing parenthesis. Reading into an H field changes it */
    size_t length;
    bool reverts_to_data; /* the part that is used again has a descriptor for a list item */
    bool list_directed;   /* the format is (V) */
    Edit edits[];         /* up to an EDIT_END */
} Format;

/* Reads no further than the closing parenthesis. Null after a fault, whose offset is `length` if the text ran out.
 * Release the format with free. */
Format *format_compile(const Machine *machine, const char *text, size_t length, FormatFault *fault);

static inline bool edit_takes_item(const Edit *edit) {
    return edit->kind <= EDIT_Z;
}

/* Appends a descriptor that takes a list item, as one would write it. */
void edit_spell(const Edit *edit, Buffer *out);

#endif
