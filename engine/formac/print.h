/* Expressions as text. One walk serves four notations, and marks the text with where it may be broken. */
#ifndef ENGINE_FORMAC_PRINT_H
#define ENGINE_FORMAC_PRINT_H

#include "engine/formac/routines.h"

typedef struct Notation Notation;

/* A character's mark: whether it stands on the line above, and how bad a break before it is, from 1; 0 forbids one. */
enum { MARK_RAISED = 0x80, MARK_BREAK = 0x7F, BREAK_BETWEEN_TERMS = 1 };

/* Text in the making, in scratch memory. */
typedef struct {
    Formac *f;
    const Notation *notation;
    char *bytes;
    uint8_t *marks;
    size_t length, capacity;
    int depth;          /* in parentheses */
    uint8_t next_break; /* for the next character */
    bool raised;
} Printer;

struct Notation {
    const char *plus, *minus, *times, *comma, *open, *close;
    /* A number that is not negative. As an operand it may need parentheses. */
    void (*number)(Printer *out, Expr *number, bool operand);
    /* A constant, a variable, a parameter or a function. */
    void (*atom)(Printer *out, Expr *e);
    void (*power)(Printer *out, Expr *base, Expr *exponent);
    /* A term with no sign, over the factors `below`, which may be none. If this is null, exponents stay negative. */
    void (*quotient)(Printer *out, Term above, Terms below);
};

/* ---- The walk (print.c) ---- */

void fm_emit(Printer *out, const char *text);
void fm_emit_integer(Printer *out, mpz_srcptr value);
/* With so many significant digits, or if that is 0 with the fewest that read back the same. */
void fm_emit_float(Printer *out, double magnitude, int digits, const char *exponent_mark, const char *exponent_end);
void fm_print(Printer *out, Expr *e);
/* As a factor: a sum, or anything with a sign, is put in parentheses. */
void fm_print_operand(Printer *out, Expr *e);
/* As the base of a power. */
void fm_print_base(Printer *out, Expr *e);
void fm_print_enclosed(Printer *out, Expr *const *items, size_t count);
void fm_print_list(Printer *out, Expr *const *items, size_t count);
void fm_print_factors(Printer *out, Term term);
/* Takes the denominator of the coefficient from above the line, and gives all that goes below it. */
Term fm_share_coefficient(Formac *f, Term *above, Terms below);
/* The quotient of notations that have a slash. */
void fm_print_slashed(Printer *out, Term above, Terms below);
/* The positions by which a function variable has been differentiated, each as often as it has been. */
void fm_print_positions(Printer *out, const Expr *apply, const char *separator);
void fm_printer_free(Printer *out);

/* Where the line that begins at `start` should end, to be no longer than `width`. */
size_t fm_line_end(const Printer *out, size_t start, size_t width);
/* Sends the host `margin`, then the bytes, without trailing blanks. */
void fm_put_line(Formac *f, const char *margin, const char *bytes, size_t length, int keep);

/* ---- The notations. A null name prints the value alone, and a null value is that of an atomic variable. ---- */

/* NAME=value, on one line that reads back as the same expression. It lasts until the clause's scratch is freed. */
FormacText fm_linear_text(Formac *f, Expr *name, Expr *value);
void fm_print_out_linear(Formac *f, Expr *name, Expr *value);
void fm_print_out_edited(Formac *f, Expr *name, Expr *value);
void fm_print_out_fortran(Formac *f, Expr *name, Expr *value);
void fm_print_out_latex(Formac *f, Expr *name, Expr *value);

#endif
