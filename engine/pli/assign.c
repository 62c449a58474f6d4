/* Assignment, and the pseudovariables. */
#include "engine/pli/builtins.h"
#include "engine/pli/generator.h"

#include <string.h>

static const char *padding_of(PlType type) {
    return type.kind == PL_BIT ? "0" : "' '";
}

static const char *text_for(Generator *g, Value value, PlType type) {
    return type.kind == PL_BIT ? pli_bits(g, value) : pli_convert(g, value, type).code;
}

void pli_store(Generator *g, Ref target, Value value) {
    if (target.symbol == NULL) {
        return;
    }
    PlType type = target.symbol->type;
    if (!pli_is_string(type)) {
        /* A function that is called may move what the target is found by. */
        bool ordered = value.calls && target.cell == NULL;
        value = pli_convert(g, value, type);
        pli_emit(
            g, "%s%s%s = %s;%s", ordered ? pli_code(g, "{ %s value = %s; ", pli_value_type(g, type), value.code) : "",
            target.cell != NULL ? "" : pli_code(g, "*(%s *)", pli_storage_type(g, type)),
            target.cell != NULL ? target.cell : target.address, ordered ? "value" : value.code, ordered ? " }" : "");
        return;
    }
    const char *length = pli_length(g, &target, target.symbol);
    if (value.truth && type.kind == PL_BIT && !type.varying && strcmp(length, "1") == 0) {
        pli_emit(g, "*%s = %s;", target.address, value.code);
        return;
    }
    const char *text = text_for(g, value, type);
    text = pli_enabled(g, PL_STRINGSIZE) ? pli_code(g, "pl_fitting(%s, %s, HERE)", text, length) : text;
    if (type.varying) {
        pli_emit(g, "{ PlText value = %s; pl_assign_varying(%s, %s, value); }", text, target.address, length);
    } else {
        pli_emit(g, "{ PlText value = %s; pl_assign((PlText){%s, %s}, value, %s); }", text, target.address, length,
                 padding_of(type));
    }
}

/* ---- Pseudovariables ---- */

static Ref scalar_variable(Generator *g, const Expr *expr) {
    return pli_follow(g, pli_locate(g, expr));
}

/* For one whose function gives text that lies in the storage itself. */
void pli_assign_in_place(Generator *g, const Expr *target, Value value) {
    const Exprs *arguments = &target->parts.items[0].arguments;
    const Expr *inner = arguments->count > 0 ? arguments->items[0] : NULL;
    const Builtin *nested = inner != NULL && inner->kind == EXPR_REFERENCE ? pli_builtin_of(g, inner) : NULL;
    if (inner != NULL && (nested == NULL || nested->assign != pli_assign_in_place)) {
        Ref ref = pli_locate(g, inner);
        if (ref.symbol != NULL && !pli_is_string(ref.symbol->type)) {
            pli_fault(g, "%s is not a string, so part of it cannot be assigned", ref.symbol->name);
        }
        /* The value of a single bit is not its storage. */
        if (ref.symbol != NULL && pli_load(g, ref = pli_follow(g, ref)).truth) {
            pli_store(g, ref, value);
            return;
        }
    }
    Value place = pli_evaluate(g, target);
    PlType type = place.type.kind == PL_BIT ? pli_bit_type : pli_character_type;
    if (place.truth) {
        place.code = pli_substring(g, target).code;
    }
    pli_emit(g, "{ PlText value = %s; pl_assign(%s, value, %s); }", text_for(g, value, type), place.code,
             padding_of(type));
}

static void assign_part(Generator *g, const Expr *variable, Value value, const char *part) {
    Ref ref = scalar_variable(g, variable);
    if (ref.symbol != NULL && !ref.symbol->type.complex) {
        pli_fault(g, "%s is not COMPLEX", ref.symbol->name);
    } else if (ref.symbol != NULL) {
        PlType type = ref.symbol->type;
        pli_emit(g, "%s *(%s *)%s = __real__ %s;", part, pli_storage_type(g, type), pli_address(g, &ref),
                 pli_convert(g, value, type).code);
    }
}

void pli_assign_real(Generator *g, const Expr *target, Value value) {
    assign_part(g, target->parts.items[0].arguments.items[0], value, "__real__");
}

void pli_assign_imaginary(Generator *g, const Expr *target, Value value) {
    assign_part(g, target->parts.items[0].arguments.items[0], value, "__imag__");
}

void pli_assign_complex(Generator *g, const Expr *target, Value value) {
    pli_emit(g, "{");
    value = pli_hold(g, pli_arithmetic(g, value));
    for (size_t i = 0; i < 2; i++) {
        pli_assign(g, target->parts.items[0].arguments.items[i], pli_complex_part(g, value, i == 1));
    }
    pli_emit(g, "}");
}

void pli_assign_unspec(Generator *g, const Expr *target, Value value) {
    Ref ref = scalar_variable(g, target->parts.items[0].arguments.items[0]);
    if (ref.symbol != NULL && ref.symbol->type.kind == PL_BIT) {
        pli_store(g, ref, value);
    } else if (ref.symbol != NULL) {
        pli_emit(g, "jrt_pli_set_unspec(%s, %s, %d, %s);", pli_address(g, &ref), pli_size(g, &ref),
                 !pli_is_string(ref.symbol->type), pli_bits(g, value));
    }
}

static void take_piece(Generator *g, Ref element, void *context) {
    const Value *rest = context;
    if (!pli_is_string(element.symbol->type)) {
        pli_fault(g, "STRING takes only strings and pictures, and %s is not one", element.symbol->name);
        return;
    }
    const char *length = pli_length(g, &element, element.symbol);
    if (element.symbol->type.kind == PL_PICTURE) {
        pli_emit(g, "pl_assign((PlText){%s, %s}, %s, ' ');", element.address, length, pli_characters(g, *rest));
    } else {
        pli_store(g, element, *rest);
    }
    pli_emit(g, "%s = pl_rest(%s, %s + 1, 0);", rest->code, rest->code, length);
}

void pli_assign_string(Generator *g, const Expr *target, Value value) {
    const Path *path = g->path;
    bool bits = value.type.kind == PL_BIT;
    pli_emit(g, "{");
    Value rest = pli_hold(
        g, pli_value(g, bits ? pli_bit_type : pli_character_type,
                     pli_code(g, "jrt_pli_copy(%s, 1)", bits ? pli_bits(g, value) : pli_characters(g, value))));
    g->path = NULL;
    pli_walk(g, pli_locate(g, target->parts.items[0].arguments.items[0]), NULL, take_piece, &rest);
    g->path = path;
    pli_emit(g, "}");
}

void pli_assign(Generator *g, const Expr *target, Value value) {
    const Builtin *builtin = target->kind == EXPR_REFERENCE ? pli_builtin_of(g, target) : NULL;
    g->place = target->place;
    if (builtin == NULL || builtin->assign == NULL) {
        pli_store(g, scalar_variable(g, target), value);
    } else if (pli_check_arguments(g, builtin, target)) {
        builtin->assign(g, target, value);
    }
}

/* ---- The statement ---- */

void pli_emit_check(Generator *g, const Expr *name) {
    const Exprs *checked = &g->statement->prefixes.checked;
    Symbol *symbol = checked->count > 0 && name->kind == EXPR_REFERENCE ? pli_lookup(g->program, g->scope, name) : NULL;
    for (size_t i = 0; i < checked->count && symbol != NULL; i++) {
        if (pli_lookup(g->program, g->scope, checked->items[i]) != symbol) {
            continue;
        }
        const char *quoted = pli_quote_name(g, symbol->name);
        pli_emit(g, "if (!jrt_pli_signal(PL_CHECK, %s, HERE)) {", quoted);
        if (symbol->kind == SYMBOL_VARIABLE && symbol->type.kind != PL_POINTER && symbol->type.kind != PL_LABEL) {
            pli_emit_put_data(g, checked->items[i]);
        } else {
            pli_emit(g, "jrt_pli_display(%s, PL_TEXT(%s), HERE);", pli_standard_file(g, "SYSPRINT"), quoted);
        }
        pli_emit(g, "}");
        return;
    }
}

static PlType type_of_target(Generator *g, const Expr *target) {
    const Symbol *symbol = pli_variable_of(g, target);
    return symbol != NULL ? symbol->type : (PlType){0};
}

/* S = S || text, and S ||= text, for a VARYING string. */
static bool emit_append(Generator *g, const Statement *statement) {
    const Expr *target = statement->list.items[0], *source = statement->value;
    PlType type = type_of_target(g, target);
    if (statement->list.count > 1 || pli_plain_name(target) == NULL || type.kind != PL_CHARACTER || !type.varying ||
        g->path != NULL || pli_enabled(g, PL_STRINGSIZE)) {
        return false;
    }
    if (statement->operation == OP_NONE && source->operation == OP_JOIN && pli_plain_name(source->left) != NULL &&
        strcmp(pli_plain_name(source->left), pli_plain_name(target)) == 0) {
        source = source->right;
    } else if (statement->operation != OP_JOIN) {
        return false;
    }
    const char *text = pli_characters(g, pli_evaluate(g, source));
    Ref ref = scalar_variable(g, target);
    if (ref.symbol != NULL) {
        pli_emit(g, "pl_append(%s, %s, %s);", ref.address, pli_length(g, &ref, ref.symbol), text);
    }
    return true;
}

/* The null string empties a variable of any type. */
static Value source_for(Generator *g, const Expr *source, PlType type) {
    if (source->kind == EXPR_STRING && source->length == 0 && type.kind >= PL_POINTER && type.kind <= PL_FILE) {
        return pli_value(g, type, pli_code(g, "(%s){0}", pli_value_type(g, type)));
    }
    return pli_evaluate_for(g, source, type);
}

static void assign_element(Generator *g, Ref element, void *context) {
    const Statement *statement = context;
    if (emit_append(g, statement)) {
        return;
    }
    PlType type = element.symbol != NULL ? element.symbol->type : type_of_target(g, statement->list.items[0]);
    bool several = statement->list.count > 1;
    Value value = source_for(g, statement->value, type);
    if (several) {
        pli_emit(g, "{");
        if (pli_is_string(value.type) && !value.truth) {
            value = pli_value(g, value.type, pli_code(g, "jrt_pli_copy(%s, 1)", value.code));
        }
        value = pli_hold(g, value);
    }
    for (size_t i = 0; i < statement->list.count; i++) {
        const Expr *target = statement->list.items[i];
        pli_assign(g, target,
                   statement->operation == OP_NONE
                       ? value
                       : pli_infix(g, statement->operation, pli_evaluate(g, target), value));
    }
    if (several) {
        pli_emit(g, "}");
    }
}

void pli_emit_assignment(Generator *g, Statement *statement) {
    bool aggregates = false;
    for (size_t i = 0; i < statement->list.count; i++) {
        const Expr *target = statement->list.items[i];
        const Builtin *builtin = pli_builtin_of(g, target);
        if (builtin == NULL || builtin->assign == NULL) {
            pli_symbol_in_context(g, target, 0);
        }
        aggregates = aggregates || pli_leader(g, target) != NULL;
    }
    /* A scalar goes to each target by itself, so those may differ in shape. */
    bool apart = statement->list.count > 1 && pli_leader(g, statement->value) == NULL && aggregates;
    for (size_t i = 0; i < (apart ? statement->list.count : 1); i++) {
        Statement single = *statement;
        single.list = apart ? (Exprs){&statement->list.items[i], 1} : statement->list;
        const Expr *leader = pli_leader(g, single.list.items[0]);
        if (leader != NULL) {
            pli_walk(g, pli_locate(g, leader), statement->by_name ? statement->value : NULL, assign_element, &single);
        } else {
            assign_element(g, (Ref){0}, &single);
        }
    }
    for (size_t i = 0; i < statement->list.count; i++) {
        pli_emit_check(g, statement->list.items[i]);
    }
}
