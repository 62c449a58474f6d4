/* The fields of a FORTRAN card, in each source form. */
#ifndef ENGINE_FORTRAN_CARDS_H
#define ENGINE_FORTRAN_CARDS_H

#include "engine/fortran/options.h"
#include "fileio/base/diagnostics.h"

enum { FIXED_STATEMENT_COLUMNS = 66 };

typedef enum { CARD_COMMENT, CARD_INITIAL, CARD_CONTINUATION } CardKind;

/* Offsets in the card's text. */
typedef struct {
    CardKind kind;
    uint32_t label_begin, label_end;
    uint32_t begin, end; /* the statement */
    uint32_t padding;    /* blank columns after `end`, which a literal that runs on takes in */
} CardFields;

CardFields card_fields(const Card *card, const FortranOptions *options);

static inline bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\f';
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool is_letter(char c) {
    return c >= 'A' && c <= 'Z';
}

static inline char to_upper(char c) {
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

#endif
