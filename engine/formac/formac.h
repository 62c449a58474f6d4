/* FORMAC: algebra on formulas. This header is all that a host language needs.
 *
 * The text between a statement's parentheses is parsed once into clauses, and a clause is run any number of times.
 * A splice, "V", stands for text that the host supplies to each run. */
#ifndef ENGINE_FORMAC_FORMAC_H
#define ENGINE_FORMAC_FORMAC_H

#include "fileio/base/arena.h"

#include <stdbool.h>
#include <stdint.h>

enum { FORMAC_NESTING_LIMIT = 1000, FORMAC_MESSAGE_SIZE = 256 };

typedef enum {
    FORMAC_LET,
    FORMAC_PRINT_OUT,
    FORMAC_SAVE,
    FORMAC_ATOMIZE,
    FORMAC_OPTSET,
    FORMAC_CHAREX, /* gives text */
    FORMAC_IDENT,  /* these four give an integer */
    FORMAC_LOP,
    FORMAC_NARGS,
    FORMAC_INTEGER,
    FORMAC_ARITH /* gives a real */
} FormacVerb;

typedef struct {
    const char *bytes;
    size_t length;
} FormacText;

/* ---- Parsing ---- */

typedef struct FormacSyntax FormacSyntax;

/* Every FormacText in it lies within the text that was parsed. */
typedef struct FormacClause {
    struct FormacClause *next;
    FormacVerb verb;
    FormacText text;          /* parsed alone, it gives this clause again */
    LIST(FormacText) splices; /* what stands between each pair of double quotes */
    FormacText receiver;      /* the host's variable that a result in text is for: of CHAREX(V=X) and LET("V"=e) */
    FormacText file;          /* of OPTSET(FILE=name): where the host is to print from now on */
    FormacSyntax *left, *right;
} FormacClause;

typedef struct {
    size_t offset;
    const char *message;
} FormacSyntaxError;

/* The first clause, or null after an error. The text must last as long as the arena. */
FormacClause *formac_parse(Arena *arena, FormacVerb verb, FormacText text, FormacSyntaxError *error);

/* ---- Running ---- */

typedef struct Formac Formac;

typedef struct {
    void *context;
    size_t memory_limit; /* in bytes; 0 is none */
    /* A line of PRINT_OUT. It and the `keep` - 1 lines that follow should not be parted by the end of a page. */
    void (*print)(void *context, FormacText line, int keep);
    /* The store that SAVE uses. Each returns false if it fails. */
    bool (*write_store)(void *context, uint64_t offset, const void *bytes, size_t count);
    bool (*read_store)(void *context, uint64_t offset, void *bytes, size_t count);
    /* Something that the user should know, though the work goes on. */
    void (*note)(void *context, const char *message);
} FormacHost;

typedef enum { FORMAC_OK, FORMAC_DENSIZE, FORMAC_DENSYN, FORMAC_DENSEM, FORMAC_DENSYS } FormacStatus;

/* Its texts last until the next run. */
typedef struct {
    int32_t integer;
    double real;
    FormacText text;     /* for the receiver; its bytes are null if there is none */
    const char *message; /* after a status other than FORMAC_OK */
} FormacResult;

Formac *formac_create(const FormacHost *host);
void formac_destroy(Formac *formac);

/* `splices` has a text for each of the clause's. A clause that fails changes no variable. A clause remembers things
 * between runs, so it is for one Formac only. */
FormacStatus formac_run(Formac *formac, FormacClause *clause, const FormacText *splices, FormacResult *result);

/* The bytes that expressions and their tables take up now. */
size_t formac_memory_used(const Formac *formac);

#endif
