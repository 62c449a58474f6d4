/* OPTSET(LATEX): each result is a display for amsmath, with a new row where a line breaks between terms. */
#include "engine/formac/print.h"

#include "fileio/base/memory.h"

#include <ctype.h>
#include <string.h>

static void latex_number(Printer *out, Expr *number, bool operand) {
    (void)operand;
    if (number->kind == EXPR_FLOAT) {
        fm_emit(out, number->real >= 0.01 && number->real < 1 ? "0" : "");
        fm_emit_float(out, number->real, 9, "\\times10^{", "}");
        return;
    }
    NumberView view;
    mpq_srcptr value = fm_view(number, &view);
    fm_emit(out, fm_is_integer(number) ? "" : "\\frac{");
    fm_emit_integer(out, mpq_numref(value));
    if (!fm_is_integer(number)) {
        fm_emit(out, "}{");
        fm_emit_integer(out, mpq_denref(value));
        fm_emit(out, "}");
    }
}

static void print_name(Printer *out, const char *name) {
    static const char *const greek[] = {"\\alpha", "\\beta",  "\\gamma", "\\delta",   "\\epsilon", "\\zeta",
                                        "\\eta",   "\\theta", "\\iota",  "\\kappa",   "\\lambda",  "\\mu",
                                        "\\nu",    "\\xi",    "\\pi",    "\\rho",     "\\sigma",   "\\tau",
                                        "\\phi",   "\\chi",   "\\psi",   "\\upsilon", "\\omega"};
    for (size_t i = 0; i < COUNT_OF(greek); i++) {
        if (strcasecmp(name, greek[i] + 1) == 0) {
            fm_emit(out, greek[i]);
            return;
        }
    }
    fm_emit(out, name[1] != '\0' ? "\\mathit{" : "");
    for (const char *letter = name; *letter != '\0'; letter++) {
        fm_emit(out, strchr("#$_", *letter) != NULL ? "\\" : "");
        fm_emit(out, (char[]){*letter, '\0'});
    }
    fm_emit(out, name[1] != '\0' ? "}" : "");
}

static void print_group(Printer *out, const char *opening, Expr *const *items, size_t count) {
    fm_emit(out, opening);
    out->depth++;
    fm_print_list(out, items, count);
    out->depth--;
    fm_emit(out, "}");
}

static void latex_call(Printer *out, Expr *e) {
    fm_emit(out, fm_functions[e->small].latex);
    if (e->small == FUNCTION_FAC) {
        fm_print_base(out, e->args[0]);
        fm_emit(out, "!");
    } else if (e->small == FUNCTION_COMB) {
        print_group(out, "{", e->args, 1);
        print_group(out, "{", e->args + 1, e->count - 1U);
    } else {
        fm_print_enclosed(out, e->args, e->count);
    }
}

static void latex_atom(Printer *out, Expr *e) {
    static const char *const constants[] = {[CONSTANT_E] = "e", [CONSTANT_I] = "i", [CONSTANT_PI] = "\\pi"};
    switch (e->kind) {
    case EXPR_CONSTANT:
        fm_emit(out, constants[e->small]);
        break;
    case EXPR_SYMBOL:
        print_name(out, fm_name(e));
        break;
    case EXPR_INDEXED:
        print_name(out, fm_name(e->args[0]));
        print_group(out, "_{", e->args + 1, e->count - 1U);
        break;
    case EXPR_PARAMETER:
        print_group(out, "\\$_{", (Expr *[]){fm_integer(out->f, e->small)}, e->small != 0);
        break;
    case EXPR_CALL:
        latex_call(out, e);
        break;
    default:
        fm_print(out, e->args[APPLY_NAME]);
        if (fm_total_order(e) != 0) {
            fm_emit(out, "^{(");
            fm_print_positions(out, e, ",");
            fm_emit(out, ")}");
        }
        fm_print_enclosed(out, e->args + APPLY_ARGUMENTS, e->count - APPLY_ARGUMENTS);
    }
}

static void latex_power(Printer *out, Expr *base, Expr *exponent) {
    if (exponent == fm_ratio(out->f, 1, 2)) {
        print_group(out, "\\sqrt{", &base, 1);
    } else if (exponent->kind == EXPR_INTEGER && base->kind == EXPR_CALL && fm_functions[base->small].numeric != NULL) {
        fm_emit(out, fm_functions[base->small].latex);
        print_group(out, "^{", &exponent, 1);
        fm_print_enclosed(out, base->args, base->count);
    } else {
        bool after_digit = fm_is_number(base) && out->length > 1 && out->bytes[out->length - 1] == ' ' &&
                           (isdigit((unsigned char)out->bytes[out->length - 2]) || out->bytes[out->length - 2] == '}');
        fm_emit(out, after_digit ? "\\cdot " : "");
        fm_print_base(out, base);
        print_group(out, "^{", &exponent, 1);
    }
}

/* One side of a fraction, where a sum alone needs no parentheses. */
static void print_side(Printer *out, const char *opening, Term term) {
    fm_emit(out, opening);
    out->depth++;
    if (term.count == 1 && term.coefficient == out->f->one) {
        fm_print(out, term.factors[0]);
    } else {
        fm_print_factors(out, term);
    }
    out->depth--;
    fm_emit(out, "}");
}

static void latex_quotient(Printer *out, Term above, Terms below) {
    if (below.count == 0) {
        fm_print_factors(out, above);
        return;
    }
    Term under = fm_share_coefficient(out->f, &above, below);
    print_side(out, "\\frac{", above);
    print_side(out, "{", under);
}

static const Notation latex = {" + ",      " - ",        " ",        ", ",        "\\left(",
                               "\\right)", latex_number, latex_atom, latex_power, latex_quotient};

/* A line of source is broken anywhere that TeX allows a blank, and never within a word or a number. */
static size_t source_line_end(const Printer *out, size_t start, size_t width) {
    size_t end = fm_line_end(out, start, width);
    while (end < out->length && (out->marks[end] & MARK_BREAK) == 0) {
        end++;
    }
    return end;
}

void fm_print_out_latex(Formac *f, Expr *name, Expr *value) {
    Printer out = {.f = f, .notation = &latex};
    if (name != NULL) {
        fm_print(&out, name);
        fm_emit(&out, " ");
    }
    fm_emit(&out, name != NULL ? "&= " : "& ");
    fm_print(&out, value != NULL ? value : name);
    fm_put_line(f, "\\begin{align*}", "", 0, 3);
    const char *margin = "";
    for (size_t start = 0, end; start < out.length; start = end) {
        end = source_line_end(&out, start, (size_t)f->settings.line_length - strlen(margin));
        fm_put_line(f, margin, out.bytes + start, end - start, 1);
        margin = end < out.length && (out.marks[end] & MARK_BREAK) == BREAK_BETWEEN_TERMS ? "\\\\ &\\quad" : "";
    }
    fm_put_line(f, "\\end{align*}", "", 0, 1);
    fm_printer_free(&out);
}
