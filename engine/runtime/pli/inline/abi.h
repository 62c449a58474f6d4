/* What a compiled PL/I program and the run-time library know of each other.
 *
 * Storage has no padding. A FIXED value is an integer, scaled by its base; a bit takes a byte, 0 or 1; a VARYING string
 * has its length in the two bytes before its text. */
#ifndef ENGINE_RUNTIME_PLI_INLINE_ABI_H
#define ENGINE_RUNTIME_PLI_INLINE_ABI_H

#include "engine/runtime/inline/abi.h"

#include <stdbool.h>

__extension__ typedef __int128 PlWide;

/* ---- Data ---- */

typedef enum {
    PL_NOTHING,
    PL_FIXED,
    PL_FLOAT,
    PL_PICTURE, /* a numeric one; any other picture is PL_CHARACTER */
    PL_CHARACTER,
    PL_BIT,
    PL_POINTER,
    PL_LABEL,
    PL_ENTRY,
    PL_FILE,
    PL_STRUCTURE
} PlKind;

typedef struct {
    PlKind kind;
    bool binary, complex, varying, is_unsigned;
    int32_t precision, scale;
    const char *picture; /* with its repetition factors written out */
    bool in_transit;     /* a FIXED BINARY value that is not stored: it has eight bytes, whatever its precision */
} PlType;

typedef struct {
    char *at;
    int64_t length;
} PlText;

/* A scalar in storage. The length is that of a string or a picture; for a VARYING string, the greatest. */
typedef struct {
    const PlType *type;
    void *address;
    int64_t length;
} PlItem;

typedef struct {
    void (*code)(void);
    void *frame;
} PlEntry;

enum { PL_VARYING_PREFIX = 2, PL_VARYING_LIMIT = 32767 };

/* The bytes of a FIXED or FLOAT value, or of one part of a complex one. COMPLEX FIXED is held unscaled, as a float. */
static inline int32_t pl_part_size(const PlType *type) {
    int32_t digits = type->precision;
    if (type->kind == PL_FLOAT || type->complex) {
        bool longest = type->kind == PL_FIXED || digits > (type->binary ? 53 : 16);
        return longest ? (int32_t)sizeof(long double) : digits > (type->binary ? 21 : 6) ? 8 : 4;
    }
    if (!type->binary) {
        return digits <= 9 ? 4 : digits <= 18 ? 8 : 16;
    }
    digits += type->in_transit ? 64 : !type->is_unsigned;
    return digits <= 8 && type->is_unsigned ? 1 : digits <= 16 ? 2 : digits <= 32 ? 4 : 8;
}

/* ---- Storage ---- */

/* The scratch stack holds intermediate strings, and automatic variables that are large or of adjustable size. A
 * statement that uses it first cuts it back to its block's mark, so a GO TO has nothing to release. */
typedef struct {
    char *top, *end;
} PlScratch;
extern PlScratch jrt_pli_scratch;
void jrt_pli_grow_scratch(int64_t size) __attribute__((cold));

static inline char *pl_scratch(int64_t size) {
    if (__builtin_expect((uint64_t)size > (uint64_t)(jrt_pli_scratch.end - jrt_pli_scratch.top), 0)) {
        jrt_pli_grow_scratch(size);
    }
    char *room = jrt_pli_scratch.top;
    jrt_pli_scratch.top += (size + 15) & -16;
    return room;
}

/* One allocation of a CONTROLLED variable. */
typedef struct PlGeneration {
    struct PlGeneration *previous;
    char *data;
    int64_t extents[];
} PlGeneration;

/* New storage is zeroed. */
void *jrt_pli_allocate(int64_t size, uint32_t site) __attribute__((malloc, returns_nonnull));
void jrt_pli_free(void *storage);
void jrt_pli_push(PlGeneration **newest, const int64_t *extents, int32_t count, int64_t size, uint32_t site);
void jrt_pli_pop(PlGeneration **newest);
int64_t jrt_pli_allocation(const PlGeneration *newest);

/* ---- Conditions and control ---- */

typedef enum {
    PL_CONVERSION,
    PL_FIXEDOVERFLOW,
    PL_OVERFLOW,
    PL_UNDERFLOW,
    PL_ZERODIVIDE,
    PL_SIZE,
    PL_SUBSCRIPTRANGE,
    PL_STRINGRANGE,
    PL_STRINGSIZE,
    PL_CHECK,
    PL_ENDFILE,
    PL_ENDPAGE,
    PL_UNDEFINEDFILE,
    PL_RECORD,
    PL_TRANSMIT,
    PL_NAME,
    PL_KEY,
    PL_CONDITION,
    PL_ERROR,
    PL_FINISH,
    PL_CONDITION_COUNT
} PlCondition;

/* Where a GO TO from another procedure, or through a variable, arrives. */
typedef struct {
    _Alignas(16) char registers[768];
    int64_t block;
    int32_t label;
} PlLanding;

typedef struct PlFormat PlFormat;

typedef struct {
    void *frame; /* a PlLanding; for a FORMAT statement, what its expressions are computed in */
    const PlFormat *format;
    int64_t block;
    int64_t number;
} PlLabel;

/* Runs the main procedure, and ends the activity. */
_Noreturn void jrt_pli_run(void (*program)(void));
_Noreturn void jrt_pli_stop(uint32_t site);

/* Gives a block's activation a number greater than any before. `landing` may be null. */
int64_t jrt_pli_enter(PlLanding *landing);
/* Forgets the ON-units and landings of all activations with greater numbers. */
void jrt_pli_unwind(int64_t block);
_Noreturn void jrt_pli_go_to(PlLabel label, uint32_t site);

/* The key is a file for a condition of input or output, a name for CONDITION and CHECK, and otherwise null. A unit with
 * no code asks for the system's action. */
void jrt_pli_on(int64_t block, PlCondition condition, const void *key, PlEntry unit);
void jrt_pli_revert(int64_t block, PlCondition condition, const void *key);
/* Returns whether an ON-unit took it. */
bool jrt_pli_signal(PlCondition condition, const void *key, uint32_t site);
void jrt_pli_raise(PlCondition condition, uint32_t site) __attribute__((cold));
/* The same, for a program in which no ON-unit could return from it. */
_Noreturn void jrt_pli_raise_last(PlCondition condition, uint32_t site) __attribute__((cold));
_Noreturn void jrt_pli_bad_subscript(const char *name, int64_t subscript, int64_t lower, int64_t upper, uint32_t site)
    __attribute__((cold));
/* Raises ERROR. */
_Noreturn void jrt_pli_error(int32_t oncode, uint32_t site, const char *format, ...)
    __attribute__((cold, format(printf, 3, 4)));

int64_t jrt_pli_oncode(void);
uint32_t jrt_pli_onsite(void);
PlText jrt_pli_onfile(void);
/* Assigning to the text of either mends the source of a conversion. */
PlText jrt_pli_onsource(void);
PlText jrt_pli_onchar(void);

/* ---- Conversions and strings. A result lies on the scratch stack, or within an argument. ---- */

PlText jrt_pli_characters(PlItem item, uint32_t site);
/* Assigns characters to an item of any arithmetic or string type. */
void jrt_pli_from_characters(PlItem target, PlText text, uint32_t site);
/* Assigns to an arithmetic item or a numeric picture, by way of decimal digits. */
void jrt_pli_assign_number(PlItem target, PlItem source, uint32_t site);
PlText jrt_pli_bits_of_characters(PlText text, uint32_t site);
PlText jrt_pli_bits_of_integer(PlWide value, int64_t length);
int64_t jrt_pli_integer_of_bits(PlText bits);
/* The value of a numeric picture, scaled as its type is; and the reverse. */
PlWide jrt_pli_picture_value(const char *picture, const char *text, uint32_t site);
PlText jrt_pli_picture_text(const char *picture, PlWide value);
/* The text padded or cut to a picture of characters, which it must fit. */
PlText jrt_pli_picture_check(const char *picture, PlText text, uint32_t site);
/* value * 2^twos * 10^tens, cut towards zero. */
PlWide jrt_pli_rescale(PlWide value, int32_t twos, int32_t tens) __attribute__((const));
/* The bits of storage, most significant first if it holds a number. */
PlText jrt_pli_unspec(const void *address, int64_t size, bool number);
void jrt_pli_set_unspec(void *address, int64_t size, bool number, PlText bits);

typedef enum { PL_LEFT = 1, PL_RIGHT = 2, PL_BOTH = 3 } PlSide;

PlText jrt_pli_join(PlText left, PlText right);
/* The same, for a left side that is empty or that this gave: if that is the last on the stack, it grows in place. */
PlText jrt_pli_extend(PlText left, PlText right);
int32_t jrt_pli_compare(PlText left, PlText right, char padding) __attribute__((pure));
/* `table` is the four bits of BOOL, the first as the most significant. */
PlText jrt_pli_bool(PlText left, PlText right, int64_t table);
int64_t jrt_pli_index(PlText text, PlText wanted, int64_t start) __attribute__((pure));
/* The place of the first character from `start` that is in the set, or that is not; or 0. */
int64_t jrt_pli_search(PlText text, PlText set, int64_t start, bool member) __attribute__((pure));
int64_t jrt_pli_tally(PlText text, PlText wanted) __attribute__((pure));
PlText jrt_pli_copy(PlText text, int64_t count);
PlText jrt_pli_reverse(PlText text);
PlText jrt_pli_translate(PlText text, PlText to, PlText from);
PlText jrt_pli_trim(PlText text, PlText left, PlText right);
PlText jrt_pli_justify(PlText text, int64_t length, PlText padding, PlSide side);
PlText jrt_pli_change_case(PlText text, bool upper);
PlText jrt_pli_collate(void);
/* A pattern is made of YYYY, YY, MM, Mmm, MMM, DD, DDD, HH, MI, SS and 999. Day 1 is 15 October 1582. */
PlText jrt_pli_clock(PlText pattern);
PlText jrt_pli_date_of_days(int64_t days, PlText pattern, uint32_t site);
int64_t jrt_pli_days(PlText text, PlText pattern, uint32_t site);
/* A seed of 0 carries on the sequence. */
double jrt_pli_random(int64_t seed);

/* ---- Files ---- */

enum {
    PL_INPUT = 1 << 0,
    PL_OUTPUT = 1 << 1,
    PL_UPDATE = 1 << 2,
    PL_STREAM = 1 << 3,
    PL_RECORDS = 1 << 4,
    PL_PRINT = 1 << 5
};

typedef struct {
    const char *name;
    uint32_t attributes;
    struct PlOpenFile *state; /* the run-time's */
} PlFile;

/* A null title, and sizes of 0, are options that were not given. */
void jrt_pli_open(PlFile *file, uint32_t attributes, PlText title, int64_t line_size, int64_t page_size, uint32_t site);
void jrt_pli_close(PlFile *file, uint32_t site);
int64_t jrt_pli_lineno(const PlFile *file);
int64_t jrt_pli_pageno(const PlFile *file);
int64_t jrt_pli_count(const PlFile *file);
bool jrt_pli_endfile(const PlFile *file);

/* A variable of characters alone is a line of text in the file; any other is an unformatted record. */
typedef enum { PL_AS_BYTES, PL_AS_TEXT, PL_AS_VARYING } PlRecordForm;

void jrt_pli_read(PlFile *file, void *address, int64_t size, PlRecordForm form, uint32_t site);
/* The record stays where `pointer` then points until the next is read. */
void jrt_pli_read_set(PlFile *file, void *pointer, uint32_t site);
void jrt_pli_ignore(PlFile *file, int64_t count, uint32_t site);
void jrt_pli_write(PlFile *file, const void *address, int64_t size, PlRecordForm form, uint32_t site);
/* A null address rewrites the record that READ SET gave. */
void jrt_pli_rewrite(PlFile *file, const void *address, int64_t size, PlRecordForm form, uint32_t site);
/* Room for a record that is written at the next output to the file, or when it is closed. */
void *jrt_pli_locate(PlFile *file, int64_t size, PlRecordForm form, uint32_t site);

/* ---- GET and PUT ---- */

/* The formats of data come first. */
typedef enum {
    PL_EDIT_A,
    PL_EDIT_B,
    PL_EDIT_C,
    PL_EDIT_E,
    PL_EDIT_F,
    PL_EDIT_L,
    PL_EDIT_P,
    PL_EDIT_X,
    PL_EDIT_COLUMN,
    PL_EDIT_SKIP,
    PL_EDIT_LINE,
    PL_EDIT_PAGE,
    PL_EDIT_GROUP,
    PL_EDIT_REMOTE
} PlEditKind;

enum { PL_EDIT_ARGUMENTS = 3, PL_FORMAT_DEPTH = 32 };

typedef struct {
    PlEditKind kind;
    int32_t count; /* of its arguments: a group has its repetitions, and R the address of a PlLabel */
    struct {
        int64_t constant;
        int64_t (*compute)(void *frame); /* in place of the constant */
    } arguments[PL_EDIT_ARGUMENTS];
    int32_t digit_bits;    /* of B, B2, B3 and B4 */
    const PlType *picture; /* of P */
    const PlFormat *inner; /* of a group, or C */
} PlEdit;

struct PlFormat {
    int32_t count;
    const PlEdit *items;
};

/* One GET or PUT in progress. After an ON-unit has returned from ENDFILE, the rest of it does nothing. */
typedef struct {
    struct PlOpenFile *file; /* null with the STRING option */
    PlFile *copy;            /* receives what a GET reads; or null */
    PlItem string;
    int64_t position; /* in the string */
    uint32_t site;
    bool output, ended, owes_separator;
    int32_t depth;
    struct PlFormatLevel {
        const PlFormat *format;
        void *frame;
        int64_t repeats;
        int32_t next;
    } levels[PL_FORMAT_DEPTH];
} PlTransfer;

typedef struct {
    int64_t lower, upper, stride;
} PlAxis;

/* A variable that GET DATA may assign. */
typedef struct {
    const char *name;
    PlItem first;
    int32_t rank;
    const PlAxis *axes;
} PlNamed;

void jrt_pli_begin(PlTransfer *transfer, PlFile *file, bool output, uint32_t site);
void jrt_pli_begin_string(PlTransfer *transfer, PlItem string, bool output, uint32_t site);
/* X, COLUMN, SKIP, LINE or PAGE. */
void jrt_pli_control(PlTransfer *transfer, PlEditKind kind, int64_t count);
void jrt_pli_format(PlTransfer *transfer, const PlFormat *format, void *frame);
void jrt_pli_put_edit(PlTransfer *transfer, PlItem item);
void jrt_pli_get_edit(PlTransfer *transfer, PlItem item);
void jrt_pli_put_list(PlTransfer *transfer, PlItem item);
void jrt_pli_get_list(PlTransfer *transfer, PlItem item);
/* A null name ends the list. */
void jrt_pli_put_data(PlTransfer *transfer, PlItem item, const char *name, int32_t rank, const int64_t *subscripts);
void jrt_pli_get_data(PlTransfer *transfer, const PlNamed *variables, int32_t count);
void jrt_pli_end(PlTransfer *transfer);
/* Prints the text as a line of its own. */
void jrt_pli_display(PlFile *printer, PlText text, uint32_t site);

#endif
