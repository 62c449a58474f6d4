/* FORMAC's own two notations: the linear one of NOEDIT, and the edited one with exponents on a line above. */
#include "engine/formac/print.h"

#include <string.h>

enum { EDITED_DIGITS = 9, MOST_RAISED_POSITIONS = 12 };

/* ---- Linear ---- */

static void print_exact(Printer *out, const Expr *number) {
    NumberView view;
    mpq_srcptr value = fm_view(number, &view);
    fm_emit_integer(out, mpq_numref(value));
    if (!fm_is_integer(number)) {
        fm_emit(out, "/");
        fm_emit_integer(out, mpq_denref(value));
    }
}

static void linear_number(Printer *out, Expr *number, bool operand) {
    (void)operand;
    if (number->kind == EXPR_FLOAT) {
        fm_emit_float(out, number->real, 0, "E", "");
    } else {
        print_exact(out, number);
    }
}

static void linear_apply(Printer *out, Expr *apply) {
    const Expr *orders = apply->args[APPLY_ORDERS];
    bool derived = fm_total_order(apply) != 0;
    fm_emit(out, derived ? "DRV(" : "");
    fm_print(out, apply->args[APPLY_NAME]);
    fm_emit(out, ".");
    fm_print_enclosed(out, apply->args + APPLY_ARGUMENTS, orders->count);
    for (size_t i = 0; i < orders->count; i++) {
        if (orders->args[i] != out->f->zero) {
            fm_emit(out, ",");
            fm_print_list(out, (Expr *[]){fm_parameter(out->f, (int64_t)i + 1), orders->args[i]},
                          orders->args[i] == out->f->one ? 1 : 2);
        }
    }
    fm_emit(out, derived ? ")" : "");
}

static void linear_atom(Printer *out, Expr *e) {
    static const char *const constants[] = {[CONSTANT_E] = "#E", [CONSTANT_I] = "#I", [CONSTANT_PI] = "#P"};
    switch (e->kind) {
    case EXPR_CONSTANT:
        fm_emit(out, constants[e->small]);
        break;
    case EXPR_SYMBOL:
        fm_emit(out, fm_name(e));
        break;
    case EXPR_INDEXED:
        fm_emit(out, fm_name(e->args[0]));
        fm_print_enclosed(out, e->args + 1, e->count - 1U);
        break;
    case EXPR_PARAMETER:
        fm_emit(out, "$");
        if (e->small != 0) {
            fm_print_enclosed(out, (Expr *[]){fm_integer(out->f, e->small)}, 1);
        }
        break;
    case EXPR_CALL:
        fm_emit(out, fm_functions[e->small].name);
        fm_print_enclosed(out, e->args, e->count);
        break;
    default:
        linear_apply(out, e);
    }
}

static void linear_power(Printer *out, Expr *base, Expr *exponent) {
    fm_print_base(out, base);
    fm_emit(out, "**");
    fm_print_enclosed(out, &exponent, 1);
}

static const Notation linear = {"+", "-", "*", ",", "(", ")", linear_number, linear_atom, linear_power, NULL};

/* Returns the length of the name and the equals sign. */
static size_t print_equation(Printer *out, Expr *name, const char *equals, Expr *value) {
    if (name != NULL) {
        fm_print(out, name);
        fm_emit(out, equals);
    }
    size_t length = out->length;
    if (value != NULL) {
        fm_print(out, value);
    }
    return length;
}

FormacText fm_linear_text(Formac *f, Expr *name, Expr *value) {
    Printer out = {.f = f, .notation = &linear};
    print_equation(&out, name, "=", value);
    fm_scratch_free(f, out.marks);
    return (FormacText){out.bytes, out.length};
}

void fm_print_out_linear(Formac *f, Expr *name, Expr *value) {
    Printer out = {.f = f, .notation = &linear};
    print_equation(&out, name, "=", value);
    for (size_t start = 0, end; start < out.length; start = end) {
        end = fm_line_end(&out, start, (size_t)f->settings.line_length);
        fm_put_line(f, "", out.bytes + start, end - start, 1);
    }
    fm_printer_free(&out);
}

/* ---- Edited ---- */

static void edited_number(Printer *out, Expr *number, bool operand) {
    Formac *f = out->f;
    if (number->kind == EXPR_FLOAT) {
        fm_emit_float(out, number->real, EDITED_DIGITS, "E", "");
        return;
    }
    if (!f->settings.proper || fm_is_integer(number) || fm_compare_numbers(number, f->one) < 0) {
        print_exact(out, number);
        return;
    }
    Expr *whole = fm_round(f, fm_add_numbers(f, number, fm_ratio(f, -1, 2)));
    fm_emit(out, operand ? "(" : "");
    print_exact(out, whole);
    fm_emit(out, "+");
    print_exact(out, fm_subtract(f, number, whole));
    fm_emit(out, operand ? ")" : "");
}

static void edited_atom(Printer *out, Expr *e) {
    if (e->kind == EXPR_CALL && e->small == FUNCTION_FAC) {
        fm_print_base(out, e->args[0]);
        fm_emit(out, "!");
    } else if (e->kind == EXPR_CALL && e->small == FUNCTION_COMB) {
        fm_emit(out, "(");
        out->depth++;
        fm_print(out, e->args[0]);
        fm_emit(out, ";");
        fm_print_list(out, e->args + 1, e->count - 1U);
        out->depth--;
        fm_emit(out, ")");
    } else if (e->kind == EXPR_APPLY && !out->raised && fm_total_order(e) != 0 &&
               fm_total_order(e) <= MOST_RAISED_POSITIONS) {
        fm_print(out, e->args[APPLY_NAME]);
        out->raised = true;
        fm_emit(out, "(");
        fm_print_positions(out, e, " ");
        fm_emit(out, ")");
        out->raised = false;
        fm_emit(out, ".");
        fm_print_enclosed(out, e->args + APPLY_ARGUMENTS, e->count - APPLY_ARGUMENTS);
    } else {
        linear_atom(out, e);
    }
}

static void edited_power(Printer *out, Expr *base, Expr *exponent) {
    bool whole = exponent->kind == EXPR_INTEGER && exponent->small > 0;
    if (out->raised) { /* there is no line above this one */
        fm_print_base(out, base);
        fm_emit(out, "**");
        fm_print_base(out, exponent);
        return;
    }
    bool on_name = whole && base->kind == EXPR_CALL && fm_functions[base->small].numeric != NULL;
    if (on_name) {
        fm_emit(out, fm_functions[base->small].name);
    } else {
        fm_print_base(out, base);
    }
    out->raised = true;
    fm_print(out, exponent);
    out->raised = false;
    if (on_name) {
        fm_print_enclosed(out, base->args, base->count);
    }
}

static const Notation edited = {" + ", " - ",         " ",         ",",          "(",
                                ")",   edited_number, edited_atom, edited_power, fm_print_slashed};

/* A blank line, the exponents if there are any, and the line that they belong to. */
static void put_edited_line(const Printer *out, size_t start, size_t end, size_t indent) {
    Formac *f = out->f;
    size_t length = indent + end - start;
    char *upper = memset(fm_scratch(f, NULL, 2 * length), ' ', 2 * length), *lower = upper + length;
    bool raised = false;
    for (size_t at = start; at < end; at++) {
        bool high = (out->marks[at] & MARK_RAISED) != 0;
        (high ? upper : lower)[indent + at - start] = out->bytes[at];
        raised = raised || high;
    }
    fm_put_line(f, "", "", 0, 2 + raised);
    if (raised) {
        fm_put_line(f, "", upper, length, 2);
    }
    fm_put_line(f, "", lower, length, 1);
    fm_scratch_free(f, upper);
}

void fm_print_out_edited(Formac *f, Expr *name, Expr *value) {
    Printer out = {.f = f, .notation = &edited};
    size_t width = (size_t)f->settings.line_length, hang = print_equation(&out, name, " = ", value);
    hang = hang < width / 4 ? hang : width / 4;
    for (size_t start = 0, end, indent = 0; start < out.length; start = end, indent = hang) {
        start += out.bytes[start] == ' ';
        end = fm_line_end(&out, start, width - indent);
        put_edited_line(&out, start, end, indent);
    }
    fm_printer_free(&out);
}
