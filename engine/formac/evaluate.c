/* From the tree of an expression to its value, with the variables as they stand. */
#include "engine/formac/syntax.h"

#include <string.h>

typedef FormacSyntax Syntax;

static Expr *value(Formac *f, Syntax *syntax);

static Expr *literal(Formac *f, Syntax *syntax) {
    if (syntax->made == NULL || syntax->made_at != f->collections) {
        syntax->made = syntax->kind == SYNTAX_NUMBER ? fm_read_number(f, syntax->text)
                                                     : fm_symbol(f, syntax->text, strlen(syntax->text));
        syntax->made_at = f->collections;
    }
    return syntax->made;
}

/* ---- Splices ---- */

static Syntax *parse_splice(Formac *f, const Syntax *splice) {
    enum { SHOWN = 60 };
    FormacText text = f->splices[splice->index];
    FormacSyntaxError error;
    Syntax *syntax = fm_parse_expression(&f->spliced, text, &error);
    if (syntax == NULL) {
        size_t from = error.offset > SHOWN ? error.offset - SHOWN / 2 : 0, length = text.length - from;
        fm_fail(f, FORMAC_DENSYN, "at character %zu of '%s%.*s%s': %s", error.offset + 1, from != 0 ? "..." : "",
                (int)(length > SHOWN ? SHOWN : length), text.bytes + from, length > SHOWN ? "..." : "", error.message);
    }
    return syntax;
}

bool fm_splice_names_variable(Formac *f, const FormacSyntax *splice) {
    FormacSyntaxError error;
    const Syntax *syntax = fm_parse_expression(&f->spliced, f->splices[splice->index], &error);
    return syntax != NULL && fm_names_variable(syntax);
}

/* Most splices are a loop's counter, which is not worth a tree. */
static Expr *splice_value(Formac *f, const Syntax *splice) {
    FormacText text = f->splices[splice->index];
    size_t at = 0;
    while (at < text.length && text.bytes[at] == ' ') {
        at++;
    }
    size_t first = at;
    int64_t number = 0;
    while (at < text.length && text.bytes[at] >= '0' && text.bytes[at] <= '9' && number < INT64_MAX / 100) {
        number = 10 * number + (text.bytes[at++] - '0');
    }
    return at == text.length && at > first ? fm_integer(f, number) : value(f, parse_splice(f, splice));
}

/* ---- Variables and calls ---- */

/* A chain gives its parts, unless it is the argument at position `whole`. */
static void push_arguments(Formac *f, Exprs *args, Syntax *first, size_t whole) {
    for (Syntax *syntax = first; syntax != NULL; syntax = syntax->next) {
        Expr *e = fm_evaluate(f, syntax);
        if (e->kind == EXPR_CHAIN && args->count + 1 != whole) {
            fm_append(f, args, e->args, e->count);
        } else {
            fm_push(f, args, e);
        }
    }
}

Expr *fm_evaluate_variable(Formac *f, FormacSyntax *syntax) {
    if (syntax->kind == SYNTAX_SPLICE) {
        FormacText text = f->splices[syntax->index];
        syntax = parse_splice(f, syntax);
        if (!fm_names_variable(syntax)) {
            fm_fail(f, FORMAC_DENSYN, "'%.*s' is spliced in where a variable must stand",
                    (int)(text.length > 60 ? 60 : text.length), text.bytes);
        }
    }
    if (syntax->kind == SYNTAX_NAME) {
        return literal(f, syntax);
    }
    Exprs parts = {0};
    Expr *head = fm_evaluate_variable(f, syntax->first);
    fm_append(f, &parts, head->kind == EXPR_INDEXED ? head->args : &head, head->kind == EXPR_INDEXED ? head->count : 1);
    push_arguments(f, &parts, syntax->first->next, 0);
    Expr *variable = fm_indexed(f, parts.items, parts.count);
    fm_drop(f, &parts);
    return variable;
}

static Expr *variable_value(Formac *f, Syntax *syntax) {
    Expr *variable = fm_evaluate_variable(f, syntax), *assigned = fm_value_of(f, variable);
    return assigned != NULL ? assigned : variable;
}

static Expr *run_routine(Formac *f, const Routine *routine, Syntax *first) {
    Exprs args = {0};
    push_arguments(f, &args, first, first->next != NULL || routine->least == 1 ? routine->whole : 0);
    if (args.count < routine->least || args.count > routine->most) {
        fm_fail(f, FORMAC_DENSEM, "%s has %zu argument%s, but takes %s %zu", routine->name, args.count,
                args.count == 1 ? "" : "s", args.count < routine->least ? "at least" : "no more than",
                args.count < routine->least ? routine->least : routine->most);
    }
    Expr *result = routine->run((Invocation){f, routine, args.items, args.count});
    fm_drop(f, &args);
    return result;
}

static Expr *indexed_value(Formac *f, Syntax *syntax) {
    Expr *head = fm_evaluate_variable(f, syntax->first), *body = fm_get(&f->functions, head);
    if (syntax->first->kind == SYNTAX_SPLICE && head->kind == EXPR_SYMBOL && fm_routine_named(fm_name(head)) != NULL) {
        return run_routine(f, fm_routine_named(fm_name(head)), syntax->first->next);
    }
    if (body == NULL) {
        return variable_value(f, syntax);
    }
    Exprs args = {0};
    push_arguments(f, &args, syntax->first->next, 0);
    body = fm_instantiate(f, body, args.items, args.count);
    fm_drop(f, &args);
    return body;
}

/* After F=G, F.(X) is G.(X). Any other value of F has nothing to do with the function. */
static Expr *apply_value(Formac *f, Syntax *syntax) {
    Expr *name = fm_evaluate_variable(f, syntax->first), *other = fm_value_of(f, name);
    Exprs args = {0};
    push_arguments(f, &args, syntax->first->next, 0);
    Expr *apply = fm_apply(f, other != NULL && fm_is_variable(other) ? other : name, args.items, args.count);
    fm_drop(f, &args);
    return apply;
}

/* ---- Operators ---- */

static Expr *sum_value(Formac *f, Syntax *syntax) {
    Exprs terms = {0};
    for (Syntax *term = syntax->first; term != NULL; term = term->next) {
        fm_push(f, &terms, value(f, term));
    }
    Expr *sum = fm_sum(f, terms.items, terms.count);
    fm_drop(f, &terms);
    return sum;
}

/* Numbers are taken from the left, so that floats round as they would in the host language. */
static Expr *product_value(Formac *f, Syntax *syntax) {
    Exprs factors = {0};
    Expr *number = syntax->negative ? f->minus_one : f->one;
    for (Syntax *operand = syntax->first; operand != NULL; operand = operand->next) {
        Expr *factor = value(f, operand);
        if (fm_is_number(factor)) {
            number = (operand->divisor ? fm_divide : fm_multiply_numbers)(f, number, factor);
        } else {
            fm_push(f, &factors, operand->divisor ? fm_power(f, factor, f->minus_one) : factor);
        }
    }
    fm_push(f, &factors, number);
    Expr *product = factors.count == 1 ? number : fm_product(f, factors.items, factors.count);
    fm_drop(f, &factors);
    return product;
}

static Expr *value(Formac *f, Syntax *syntax) {
    fm_check_stack(f);
    switch (syntax->kind) {
    case SYNTAX_NUMBER:
        return literal(f, syntax);
    case SYNTAX_CONSTANT:
        return f->constants[syntax->index];
    case SYNTAX_SPLICE:
        return splice_value(f, syntax);
    case SYNTAX_PARAMETER:
        return fm_parameter(
            f, syntax->first != NULL ? fm_whole(f, value(f, syntax->first), 1, INT32_MAX, "the position in $()") : 0);
    case SYNTAX_INDEXED:
        return indexed_value(f, syntax);
    case SYNTAX_APPLY:
        return apply_value(f, syntax);
    case SYNTAX_ROUTINE:
        return run_routine(f, syntax->routine, syntax->first);
    case SYNTAX_SUM:
        return sum_value(f, syntax);
    case SYNTAX_PRODUCT:
        return product_value(f, syntax);
    case SYNTAX_POWER: {
        Expr *base = value(f, syntax->first);
        return fm_power(f, base, value(f, syntax->first->next));
    }
    default:
        return variable_value(f, syntax);
    }
}

Expr *fm_evaluate(Formac *f, FormacSyntax *syntax) {
    Expr *e = value(f, syntax);
    return f->settings.expand ? fm_expand(f, e, EXPAND_ALL) : e;
}
