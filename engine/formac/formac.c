/* The statements, and the one place that a failure returns to. */
#include "engine/formac/print.h"
#include "engine/formac/syntax.h"
#include "fileio/base/memory.h"

#include <malloc.h>
#include <stdlib.h>

enum { DEFAULT_LINE_LENGTH = 120, LEAST_LINE_LENGTH = 16, MOST_LINE_LENGTH = 32000 };

Formac *formac_create(const FormacHost *host) {
    Formac *f = memory_allocate(1, sizeof *f);
    f->host = *host;
    f->host.memory_limit = SIZE_MAX / 2; /* what follows has nowhere to fail to */
    f->settings = (Settings){.trans = true, .integers = true, .line_length = DEFAULT_LINE_LENGTH};
    f->values.lasting = f->functions.lasting = f->partials.lasting = true;
    mpq_inits(f->work, f->term, NULL);
    for (int i = 0; i < KEPT_INTEGERS; i++) {
        f->integers[i] = fm_integer(f, LEAST_KEPT_INTEGER + i);
    }
    for (int i = 0; i < CONSTANT_COUNT; i++) {
        f->constants[i] = fm_leaf(f, &(Expr){.kind = EXPR_CONSTANT, .small = i}, NULL);
    }
    f->zero = fm_integer(f, 0);
    f->one = fm_integer(f, 1);
    f->minus_one = fm_integer(f, -1);
    f->host.memory_limit = host->memory_limit != 0 ? f->used + host->memory_limit : f->host.memory_limit;
    fm_collect(f);
    return f;
}

void formac_destroy(Formac *formac) {
    fm_scratch_free_all(formac);
    fm_forget(formac, &formac->values);
    fm_forget(formac, &formac->functions);
    fm_forget(formac, &formac->partials);
    fm_free_nodes(formac);
    for (size_t i = 0; i < STORE_CLASSES; i++) {
        buffer_free(&formac->store.vacant[i]);
    }
    mpq_clears(formac->work, formac->term, NULL);
    free(formac);
}

size_t formac_memory_used(const Formac *formac) {
    return formac->used;
}

/* ---- Statements ---- */

static void print_out(Formac *f, Expr *name, Expr *value) {
    static void (*const printers[])(Formac *, Expr *, Expr *) = {
        [STYLE_EDIT] = fm_print_out_edited,
        [STYLE_NOEDIT] = fm_print_out_linear,
        [STYLE_FORTRAN] = fm_print_out_fortran,
        [STYLE_LATEX] = fm_print_out_latex,
    };
    printers[f->settings.style](f, name, value);
}

static bool is_variable(Formac *f, const FormacSyntax *syntax) {
    return syntax->kind == SYNTAX_SPLICE ? fm_splice_names_variable(f, syntax) : fm_names_variable(syntax);
}

static void show(Formac *f, FormacSyntax *syntax) {
    bool call = syntax->kind == SYNTAX_INDEXED && fm_get(&f->functions, fm_evaluate_variable(f, syntax->first)) != NULL;
    Expr *variable = !call && is_variable(f, syntax) ? fm_evaluate_variable(f, syntax) : NULL;
    print_out(f, variable, variable != NULL ? fm_value_of(f, variable) : fm_evaluate(f, syntax));
}

static void let(Formac *f, const FormacClause *clause, FormacResult *result) {
    FormacSyntax *left = clause->left;
    bool defines = left->kind == SYNTAX_FNC || left->kind == SYNTAX_DIFF;
    Expr *variable = defines || is_variable(f, left) ? fm_evaluate_variable(f, defines ? left->first : left) : NULL;
    Expr *value = fm_evaluate(f, clause->right);
    if ((clause->verb == FORMAC_PRINT_OUT || f->settings.print) && !(defines && f->settings.style == STYLE_FORTRAN)) {
        print_out(f, variable, value);
    }
    if (left->kind == SYNTAX_FNC) {
        fm_put(f, &f->functions, variable, value);
    } else if (left->kind == SYNTAX_DIFF) {
        fm_put(f, &f->partials, variable, value->kind == EXPR_CHAIN ? value : fm_node(f, EXPR_CHAIN, 0, &value, 1));
    } else if (variable != NULL) {
        fm_assign(f, variable, value);
    } else {
        result->text = fm_linear_text(f, NULL, value);
    }
}

static void atomize(Formac *f, Expr *variable) {
    fm_assign(f, variable, NULL);
    fm_remove(&f->functions, variable);
    fm_remove(&f->partials, variable);
}

static void set_option(Formac *f, const FormacClause *clause) {
    const Option *option = clause->left->option;
    int *setting = (int *)((char *)&f->settings + option->offset);
    if (option->form == OPTION_NUMBER) {
        *setting = (int)fm_whole(f, fm_evaluate(f, clause->right), LEAST_LINE_LENGTH, MOST_LINE_LENGTH, option->name);
    } else if (option->form == OPTION_SWITCH) {
        *setting = option->value;
    }
}

static int32_t to_integer(Formac *f, Expr *e) {
    static const char what[] = "the argument of INTEGER";
    return (int32_t)fm_whole(f, fm_is_number(e) ? e : fm_float(f, fm_approximate(f, e, what)), INT32_MIN, INT32_MAX,
                             what);
}

static void perform(Formac *f, FormacClause *clause, FormacResult *result) {
    FormacSyntax *left = clause->left;
    switch (clause->verb) {
    case FORMAC_LET:
    case FORMAC_PRINT_OUT:
        clause->right != NULL ? let(f, clause, result) : show(f, left);
        break;
    case FORMAC_SAVE:
        fm_save(f, fm_evaluate_variable(f, left));
        break;
    case FORMAC_ATOMIZE:
        atomize(f, fm_evaluate_variable(f, left));
        break;
    case FORMAC_OPTSET:
        set_option(f, clause);
        break;
    case FORMAC_CHAREX: {
        Expr *variable = fm_evaluate_variable(f, left), *value = fm_value_of(f, variable);
        result->text = fm_linear_text(f, variable, value != NULL ? value : variable);
        break;
    }
    case FORMAC_IDENT:
        result->integer = fm_evaluate(f, left) == fm_evaluate(f, clause->right);
        break;
    case FORMAC_LOP:
    case FORMAC_NARGS:
        result->integer = (clause->verb == FORMAC_LOP ? fm_lop : fm_nargs)(f, fm_evaluate(f, left));
        break;
    case FORMAC_INTEGER:
        result->integer = to_integer(f, fm_evaluate(f, left));
        break;
    case FORMAC_ARITH:
        result->real = fm_approximate(f, fm_evaluate(f, left), "the argument of ARITH");
        break;
    }
}

static void attempt(Formac *f, FormacClause *clause, FormacResult *result) {
    Settings before = f->settings;
    *result = (FormacResult){.message = f->message};
    f->status = FORMAC_OK;
    f->printed = false;
    f->stack_top = (uintptr_t)__builtin_frame_address(0);
    if (setjmp(f->escape) == 0) {
        perform(f, clause, result);
    }
    f->settings = clause->verb == FORMAC_OPTSET ? f->settings : before;
    arena_free(&f->spliced);
    if (result->text.bytes == NULL) {
        fm_scratch_free_all(f);
    }
    if (f->status == FORMAC_DENSIZE || (clause->verb == FORMAC_SAVE && f->used >= f->collect_at)) {
        fm_collect(f);
        malloc_trim(0);
    }
}

FormacStatus formac_run(Formac *formac, FormacClause *clause, const FormacText *splices, FormacResult *result) {
    /* Collecting before a clause, not after, spares the last one's garbage. */
    fm_scratch_free_all(formac);
    if (formac->used >= formac->collect_at) {
        fm_collect(formac);
    }
    size_t before = formac->used;
    formac->splices = splices;
    attempt(formac, clause, result);
    /* What stood in the way may have been garbage, as after an ATOMIZE. */
    if (formac->status == FORMAC_DENSIZE && !formac->printed &&
        formac->used + formac->host.memory_limit / 16 < before) {
        attempt(formac, clause, result);
    }
    return formac->status;
}
