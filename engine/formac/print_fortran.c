/* OPTSET(FORTRAN): results as assignments in fixed form, in double precision.
 *
 * A statement may have 19 continuation cards. A longer sum or product is built up by several statements, and a part
 * that is too long by itself is first assigned to a temporary, ZZ1, ZZ2 and so on. */
#include "engine/formac/print.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    CARD_WIDTH = 66,
    MOST_CARDS = 20,
    MOST_WHOLE_DIGITS = 15,
    /* Limits on the length of a right-hand side and of one of its operands. They leave room for the name twice. */
    LONGEST_SIDE = 1000,
    LONGEST_OPERAND = 300
};

/* ---- The notation ---- */

static void print_constant(Printer *out, double value) {
    if (!isfinite(value) || value == 0) {
        fm_fail(out->f, FORMAC_DENSEM, "a number is beyond the range of FORTRAN's double precision");
    }
    size_t start = out->length;
    fm_emit_float(out, value, 0, "D", "");
    fm_emit(out, memchr(out->bytes + start, 'D', out->length - start) == NULL ? "D0" : "");
}

static void print_whole(Printer *out, mpz_srcptr value) {
    fm_emit_integer(out, value);
    fm_emit(out, "D0");
}

static void fortran_number(Printer *out, Expr *number, bool operand) {
    (void)operand;
    NumberView view;
    mpq_srcptr value = fm_is_exact(number) ? fm_view(number, &view) : NULL;
    if (value == NULL || mpz_sizeinbase(mpq_numref(value), 10) > MOST_WHOLE_DIGITS ||
        mpz_sizeinbase(mpq_denref(value), 10) > MOST_WHOLE_DIGITS) {
        print_constant(out, fm_to_double(number));
        return;
    }
    print_whole(out, mpq_numref(value));
    if (!fm_is_integer(number)) {
        fm_emit(out, "/");
        print_whole(out, mpq_denref(value));
    }
}

static void print_integer(Printer *out, const Expr *integer) {
    NumberView view;
    fm_emit_integer(out, mpq_numref(fm_view(integer, &view)));
}

static _Noreturn void refuse(Formac *f, const char *what) {
    fm_fail(f, FORMAC_DENSEM, "%.60s cannot be written in FORTRAN", what);
}

static void print_variable(Printer *out, const Expr *e) {
    const char *name = fm_name(e->kind == EXPR_INDEXED ? e->args[0] : e);
    if (strpbrk(name, "#$@") != NULL || (e->summary.has & HAS_PARAMETER) != 0) {
        refuse(out->f, name);
    }
    fm_emit(out, name);
    for (size_t i = 1; i < e->count; i++) {
        fm_emit(out, i == 1 ? "(" : ",");
        print_integer(out, e->args[i]);
    }
    fm_emit(out, e->count != 0 ? ")" : "");
}

static void print_function(Printer *out, const char *name, Expr *argument) {
    fm_emit(out, name);
    fm_print_enclosed(out, &argument, 1);
}

static void fortran_call(Printer *out, Expr *e) {
    if (e->small == FUNCTION_LOG2) {
        print_function(out, "(LOG", e->args[0]);
        fm_emit(out, "/LOG(2D0))");
    } else if (e->small == FUNCTION_FAC) {
        print_function(out, "GAMMA", fm_add(out->f, e->args[0], out->f->one));
    } else { /* FORTRAN has no COMB or STEP, so the program supplies them, as it does its function variables */
        fm_emit(out, e->small == FUNCTION_ATAN2 ? "ATAN2" : fm_functions[e->small].name);
        fm_print_enclosed(out, e->args, e->count);
    }
}

static void fortran_atom(Printer *out, Expr *e) {
    static const char *const constants[] = {
        [CONSTANT_E] = "EXP(1D0)", [CONSTANT_I] = "(0D0,1D0)", [CONSTANT_PI] = "3.14159265358979324D0"};
    if (e->kind == EXPR_CONSTANT) {
        fm_emit(out, constants[e->small]);
    } else if (fm_is_variable(e)) {
        print_variable(out, e);
    } else if (e->kind == EXPR_CALL) {
        fortran_call(out, e);
    } else if (e->kind == EXPR_APPLY && e->args[APPLY_NAME]->kind == EXPR_SYMBOL) {
        print_variable(out, e->args[APPLY_NAME]);
        fm_emit(out, fm_total_order(e) != 0 ? "D" : "");
        fm_print_positions(out, e, "");
        fm_print_enclosed(out, e->args + APPLY_ARGUMENTS, e->count - APPLY_ARGUMENTS);
    } else {
        refuse(out->f, e->kind == EXPR_APPLY ? "a function variable with subscripts" : "$");
    }
}

static void fortran_power(Printer *out, Expr *base, Expr *exponent) {
    if (base == out->f->constants[CONSTANT_E]) {
        print_function(out, "EXP", exponent);
    } else if (exponent == fm_ratio(out->f, 1, 2)) {
        print_function(out, "SQRT", base);
    } else {
        fm_print_base(out, base);
        fm_emit(out, "**");
        if (exponent->kind == EXPR_INTEGER && exponent->small <= INT32_MAX) {
            print_integer(out, exponent); /* a negative one has gone below the line */
        } else {
            fm_print_base(out, exponent);
        }
    }
}

static const Notation fortran = {
    "+", "-", "*", ",", "(", ")", fortran_number, fortran_atom, fortran_power, fm_print_slashed};

/* ---- Statements ---- */

typedef struct {
    Formac *f;
    Printer out;
    Map shortened;
    unsigned temporaries;
} Program;

static size_t length_of(Program *program, Expr *e) {
    program->out.length = 0;
    fm_print(&program->out, e);
    return program->out.length;
}

/* target=value, or with an operator target=target+value */
static void put_statement(Program *program, Expr *target, const char *sign, Expr *value) {
    Printer *out = &program->out;
    out->length = 0;
    print_variable(out, target);
    fm_emit(out, "=");
    if (sign != NULL) {
        print_variable(out, target);
        fm_emit(out, sign[0] == '+' && fm_is_negative(fm_terms_at(&value).items[0]) ? "" : sign);
    }
    (sign != NULL && sign[0] == '*' ? fm_print_operand : fm_print)(out, value);
    if (out->length > (size_t)MOST_CARDS * CARD_WIDTH) {
        refuse(program->f, "a name or a list of arguments of this length");
    }
    /* Blanks mean nothing in fixed form, so where tidy breaks would take too many cards, each card is filled. */
    size_t cards = 0;
    for (size_t start = 0; start < out->length; cards++) {
        start = fm_line_end(out, start, CARD_WIDTH);
    }
    for (size_t start = 0, end; start < out->length; start = end) {
        end = cards > MOST_CARDS && out->length - start > CARD_WIDTH ? start + CARD_WIDTH
                                                                     : fm_line_end(out, start, CARD_WIDTH);
        fm_put_line(program->f, start == 0 ? "      " : "     &", out->bytes + start, end - start, 1);
    }
}

static Expr *new_temporary(Program *program) {
    char name[16];
    return fm_symbol(program->f, name, (size_t)snprintf(name, sizeof name, "ZZ%u", ++program->temporaries));
}

static Expr *shorten(Program *program, Expr *e);

/* The same node with short operands. It is only for printing, so it is not simplified. */
static Expr *with_short_operands(Program *program, Expr *e) {
    Exprs args = {0};
    fm_append(program->f, &args, e->args, e->count);
    for (size_t i = e->kind == EXPR_APPLY ? APPLY_ARGUMENTS : 0; i < e->count; i++) {
        args.items[i] = shorten(program, e->args[i]);
    }
    e = fm_node(program->f, e->kind, e->small, args.items, args.count);
    fm_drop(program->f, &args);
    return e;
}

/* Some neighbouring operands of a sum or a product. */
static Expr *part_of(Formac *f, const Expr *e, size_t first, size_t count) {
    Exprs args = {0};
    if (e->kind == EXPR_PRODUCT && first != 0) {
        fm_push(f, &args, f->one);
    }
    fm_append(f, &args, e->args + first, count);
    Expr *part = count == 1 && args.count == 1 ? args.items[0] : fm_node(f, e->kind, 0, args.items, args.count);
    fm_drop(f, &args);
    return part;
}

/* The operands are short already. */
static void assign(Program *program, Expr *target, Expr *e) {
    if (e->kind != EXPR_SUM && e->kind != EXPR_PRODUCT) {
        put_statement(program, target, NULL, e);
        return;
    }
    for (size_t first = 0, end = 0; first < e->count; first = end) {
        for (size_t length = 0; end < e->count; end++) {
            length += length_of(program, e->args[end]) + strlen("*()");
            if (length > LONGEST_SIDE && end > first) {
                break;
            }
        }
        const char *sign = first == 0 ? NULL : e->kind == EXPR_SUM ? "+" : "*";
        put_statement(program, target, sign, part_of(program->f, e, first, end - first));
    }
}

static Expr *shorten(Program *program, Expr *e) {
    Expr *known = e->kind < EXPR_CALL ? e : fm_get(&program->shortened, e);
    if (known != NULL) {
        return known;
    }
    Expr *shorter = with_short_operands(program, e);
    if (length_of(program, shorter) > LONGEST_OPERAND) {
        Expr *temporary = new_temporary(program);
        assign(program, temporary, shorter);
        shorter = temporary;
    }
    return fm_put(program->f, &program->shortened, e, shorter);
}

static bool holds(Program *program, Expr *e, const Expr *variable, Map *seen) {
    if (e == variable || !fm_may_hold(e, variable) || fm_get(seen, e) != NULL) {
        return e == variable;
    }
    for (size_t i = 0; i < e->count; i++) {
        if (holds(program, e->args[i], variable, seen)) {
            return true;
        }
    }
    fm_put(program->f, seen, e, program->f->one);
    return false;
}

static void assign_result(Program *program, Expr *target, Expr *value) {
    Formac *f = program->f;
    Expr *e = value->kind < EXPR_CALL ? value : with_short_operands(program, value);
    Map seen = {0};
    /* A target that is built up in steps must not be among its own operands. */
    if (length_of(program, e) + strlen("*()") * e->count > LONGEST_SIDE && holds(program, e, target, &seen)) {
        Expr *temporary = new_temporary(program);
        assign(program, temporary, e);
        e = temporary;
    }
    fm_forget(f, &seen);
    assign(program, target, e);
}

void fm_print_out_fortran(Formac *f, Expr *name, Expr *value) {
    Program program = {.f = f, .out = {.f = f, .notation = &fortran}};
    if (name == NULL) {
        fm_fail(f, FORMAC_DENSEM, "FORTRAN output needs a variable to assign to, as in PRINT_OUT(Y=X+1)");
    }
    if (value == NULL || value->kind != EXPR_CHAIN) {
        assign_result(&program, name, value != NULL ? value : name);
    } else if (name->kind != EXPR_SYMBOL) {
        refuse(f, "a chain in a variable with subscripts");
    }
    for (size_t i = 0; value != NULL && value->kind == EXPR_CHAIN && i < value->count; i++) {
        assign_result(&program, fm_indexed(f, (Expr *[]){name, fm_integer(f, (int64_t)i + 1)}, 2), value->args[i]);
    }
    fm_printer_free(&program.out);
    fm_forget(f, &program.shortened);
}
