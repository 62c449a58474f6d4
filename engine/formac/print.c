#include "engine/formac/print.h"

#include <float.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- Text ---- */

static char *make_room(Printer *out, size_t more) {
    if (out->length + more >= out->capacity) {
        size_t capacity = 2 * (out->length + more) + 128;
        out->bytes = fm_scratch(out->f, out->bytes, capacity);
        out->marks = fm_scratch(out->f, out->marks, capacity);
        out->capacity = capacity;
    }
    return out->bytes + out->length;
}

/* Takes in the characters that have been put after the text. */
static void take(Printer *out, size_t count) {
    if (count != 0) {
        memset(out->marks + out->length, out->raised ? MARK_RAISED : 0, count);
        out->marks[out->length] |= out->next_break;
        out->next_break = 0;
        out->length += count;
    }
}

void fm_emit(Printer *out, const char *text) {
    size_t length = strlen(text);
    memcpy(make_room(out, length), text, length + 1);
    take(out, length);
}

void fm_emit_integer(Printer *out, mpz_srcptr value) {
    fm_need_bits(out->f, (double)mpz_sizeinbase(value, 2));
    take(out, strlen(mpz_get_str(make_room(out, mpz_sizeinbase(value, 10) + 2), 10, value)));
}

void fm_emit_float(Printer *out, double magnitude, int digits, const char *exponent_mark, const char *exponent_end) {
    enum { LEAST_PLAIN = -2, MOST_PLAIN = 5 };
    char text[48], plain[64];
    int precision = digits != 0 ? digits : DBL_DIG;
    while (snprintf(text, sizeof text, "%.*E", precision - 1, magnitude) > 0 && digits == 0 &&
           strtod(text, NULL) != magnitude) {
        precision++;
    }
    char *end = strchr(text, 'E');
    int exponent = (int)strtol(end + 1, NULL, 10);
    bool scaled = exponent < LEAST_PLAIN || exponent > MOST_PLAIN;
    if (scaled) {
        snprintf(plain, sizeof plain, "%.*s", (int)(end - text), text);
    } else {
        snprintf(plain, sizeof plain, "%.*f", precision - 1 - exponent, magnitude);
    }
    for (end = plain + strlen(plain); end[-1] == '0' && end[-2] != '.';) {
        *--end = '\0';
    }
    fm_emit(out, plain + (plain[0] == '0'));
    if (scaled) {
        snprintf(text, sizeof text, "%s%d%s", exponent_mark, exponent, exponent_end);
        fm_emit(out, text);
    }
}

void fm_printer_free(Printer *out) {
    fm_scratch_free(out->f, out->bytes);
    fm_scratch_free(out->f, out->marks);
}

/* A break is the worse the deeper it lies, and worse between factors than between terms. */
static void separate(Printer *out, const char *separator, bool factors, bool before) {
    int badness = BREAK_BETWEEN_TERMS + 2 * out->depth + factors + (out->raised ? MARK_BREAK / 2 : 0);
    uint8_t mark = (uint8_t)(badness < MARK_BREAK ? badness : MARK_BREAK);
    out->next_break = before ? mark : 0;
    fm_emit(out, separator);
    out->next_break = before ? out->next_break : mark;
}

/* ---- Expressions ---- */

void fm_print_list(Printer *out, Expr *const *items, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (i != 0) {
            separate(out, out->notation->comma, false, false);
        }
        fm_print(out, items[i]);
    }
}

void fm_print_enclosed(Printer *out, Expr *const *items, size_t count) {
    fm_emit(out, out->notation->open);
    out->depth++;
    fm_print_list(out, items, count);
    out->depth--;
    fm_emit(out, out->notation->close);
}

void fm_print_operand(Printer *out, Expr *e) {
    if (e->kind == EXPR_SUM || fm_is_negative(e)) {
        fm_print_enclosed(out, &e, 1);
    } else if (e->kind == EXPR_POWER) {
        out->notation->power(out, e->args[0], e->args[1]);
    } else if (fm_is_number(e)) {
        out->notation->number(out, e, true);
    } else if (e->kind == EXPR_PRODUCT) {
        fm_print(out, e);
    } else {
        out->notation->atom(out, e);
    }
}

void fm_print_base(Printer *out, Expr *e) {
    if (e->kind >= EXPR_POWER || (fm_is_number(e) && !fm_is_integer(e))) {
        fm_print_enclosed(out, &e, 1);
    } else {
        fm_print_operand(out, e);
    }
}

void fm_print_factors(Printer *out, Term term) {
    bool numbered = term.coefficient != out->f->one || term.count == 0;
    if (numbered) {
        out->notation->number(out, term.coefficient, term.count != 0);
    }
    for (size_t i = 0; i < term.count; i++) {
        if (numbered || i != 0) {
            separate(out, out->notation->times, true, true);
        }
        fm_print_operand(out, term.factors[i]);
    }
}

Term fm_share_coefficient(Formac *f, Term *above, Terms below) {
    Term under = {f->one, below.items, below.count};
    if (fm_is_exact(above->coefficient)) {
        NumberView view;
        mpq_srcptr value = fm_view(above->coefficient, &view);
        above->coefficient = fm_big_integer(f, mpq_numref(value));
        under.coefficient = fm_big_integer(f, mpq_denref(value));
    }
    return under;
}

void fm_print_slashed(Printer *out, Term above, Terms below) {
    if (below.count == 0) {
        fm_print_factors(out, above);
        return;
    }
    Term under = fm_share_coefficient(out->f, &above, below);
    fm_print_factors(out, above);
    separate(out, "/", true, true);
    bool several = under.coefficient != out->f->one || below.count > 1 || below.items[0]->kind == EXPR_PRODUCT;
    fm_emit(out, several ? "(" : "");
    out->depth++;
    fm_print_factors(out, under);
    out->depth--;
    fm_emit(out, several ? ")" : "");
}

static void print_magnitude(Printer *out, Expr *e) {
    Formac *f = out->f;
    Term term = fm_term_at(f, &e);
    term.coefficient = fm_is_negative(e) ? fm_negate(f, term.coefficient) : term.coefficient;
    if (term.count == 0) {
        out->notation->number(out, term.coefficient, fm_is_negative(e));
        return;
    }
    if (out->notation->quotient == NULL) {
        fm_print_factors(out, term);
        return;
    }
    Exprs above = {0}, below = {0};
    for (size_t i = 0; i < term.count; i++) {
        Expr *factor = term.factors[i];
        if (fm_is_divisor(factor) && factor->args[0] != f->constants[CONSTANT_E]) {
            Expr *parts[] = {factor->args[0], fm_negate(f, factor->args[1])};
            fm_push(f, &below, parts[1] == f->one ? parts[0] : fm_node(f, EXPR_POWER, 0, parts, 2));
        } else {
            fm_push(f, &above, factor);
        }
    }
    out->notation->quotient(out, (Term){term.coefficient, above.items, above.count}, (Terms){below.items, below.count});
    fm_drop(f, &above);
    fm_drop(f, &below);
}

void fm_print(Printer *out, Expr *e) {
    if (e->kind == EXPR_CHAIN) {
        fm_emit(out, e->count == 1 ? "CHAIN" : "");
        fm_print_enclosed(out, e->args, e->count);
        return;
    }
    Terms terms = fm_terms_at(&e);
    for (size_t i = 0; i < terms.count; i++) {
        bool negative = fm_is_negative(terms.items[i]);
        if (i == 0) {
            fm_emit(out, negative ? "-" : "");
        } else if (out->raised) {
            separate(out, negative ? "-" : "+", false, true);
        } else {
            separate(out, negative ? out->notation->minus : out->notation->plus, false, true);
        }
        print_magnitude(out, terms.items[i]);
    }
}

void fm_print_positions(Printer *out, const Expr *apply, const char *separator) {
    const Expr *orders = apply->args[APPLY_ORDERS];
    const char *before = "";
    for (size_t i = 0; i < orders->count; i++) {
        for (int64_t done = 0; done < orders->args[i]->small; done++, before = separator) {
            char position[24];
            snprintf(position, sizeof position, "%zu", i + 1);
            fm_emit(out, before);
            fm_emit(out, position);
        }
    }
}

/* ---- Lines ---- */

size_t fm_line_end(const Printer *out, size_t start, size_t width) {
    if (out->length - start <= width) {
        return out->length;
    }
    /* Any break between terms is better than one within a term. Of the others, none may leave the line half empty. */
    size_t best = start + width;
    int least = MARK_BREAK + 1;
    for (size_t at = start + width; at > start; at--) {
        int badness = out->marks[at] & MARK_BREAK;
        if (badness != 0 && badness < least &&
            (badness == BREAK_BETWEEN_TERMS || at - start >= width / 2 || least > MARK_BREAK)) {
            least = badness;
            best = at;
        }
    }
    return best;
}

void fm_put_line(Formac *f, const char *margin, const char *bytes, size_t length, int keep) {
    size_t indent = strlen(margin);
    char *line = fm_scratch(f, NULL, indent + length + 1);
    memcpy(stpcpy(line, margin), bytes, length);
    for (length += indent; length > 0 && line[length - 1] == ' ';) {
        length--;
    }
    f->printed = true;
    f->host.print(f->host.context, (FormacText){line, length}, keep);
    fm_scratch_free(f, line);
}
