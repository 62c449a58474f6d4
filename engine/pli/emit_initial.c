/* The first values of variables. */
#include "engine/pli/attributes.h"
#include "engine/pli/generator.h"

#include <string.h>

enum { TABLE_LEAST = 16 };

typedef struct {
    Ref array;
    const char *next, *count; /* of its elements */
} Filler;

static Ref numbered_element(Generator *g, const Filler *filler) {
    Ref ref = filler->array;
    const char *rest = filler->next;
    while (ref.rank > 1) {
        const char *count = pli_axis_count(g, ref.axes[ref.rank - 1]);
        ref = pli_element(g, ref, ref.rank - 1, pli_code(g, "(%s %% %s)", rest, count));
        rest = pli_code(g, "(%s / %s)", rest, count);
    }
    return ref.rank > 0 ? pli_element(g, ref, 0, rest) : ref;
}

static void fill_with(Generator *g, const Filler *filler, Value value) {
    pli_emit(g, "if (%s < %s) {", filler->next, filler->count);
    pli_store(g, numbered_element(g, filler), value);
    pli_emit(g, "%s++; }", filler->next);
}

static bool is_plain_constant(const Initial *initial) {
    const Expr *value = initial->value;
    value = value != NULL && value->kind == EXPR_PREFIX && value->operation != OP_NOT ? value->left : value;
    return initial->count == NULL && value != NULL && value->kind == EXPR_NUMBER && !value->type.complex;
}

/* A long run of numbers becomes a table, which cc compiles far sooner than so many stores. Gives how many it took. */
static size_t fill_from_table(Generator *g, const Filler *filler, Initials list, size_t first) {
    PlType type = filler->array.symbol->type;
    Buffer table = {0};
    size_t count = 0;
    for (; pli_is_arithmetic(type) && !type.complex && first + count < list.count &&
           is_plain_constant(list.items[first + count]);
         count++) {
        Value value = pli_convert(g, pli_scalar(g, list.items[first + count]->value), type);
        if (type.kind == PL_FIXED && !value.known) {
            break;
        }
        buffer_printf(&table, "%s,", value.code);
    }
    if (count >= TABLE_LEAST) {
        const char *name = pli_fresh(g, "values");
        buffer_printf(&g->data, "static const %s %s[] = {%s};\n", pli_value_type(g, type), name, table.bytes);
        pli_emit(g, "for (int64_t i = 0; i < %zu; i++) {", count);
        fill_with(g, filler, pli_value(g, type, pli_code(g, "%s[i]", name)));
        pli_emit(g, "}");
    }
    buffer_free(&table);
    return count >= TABLE_LEAST ? count : 0;
}

static void fill(Generator *g, const Filler *filler, Initials list) {
    for (size_t i = 0; i < list.count; i++) {
        g->work = g->work == UINT64_MAX ? g->work : 0;
        i += fill_from_table(g, filler, list, i);
        if (i == list.count) {
            return;
        }
        const Initial *initial = list.items[i];
        if (initial->count != NULL) {
            const char *left = pli_fresh(g, "left");
            pli_emit(g, "for (int64_t %s = %s; %s > 0 && %s < %s; %s--) {", left,
                     initial->count->kind == EXPR_STAR ? filler->count : pli_integer(g, pli_scalar(g, initial->count)),
                     left, filler->next, filler->count, left);
        }
        if (initial->value != NULL) {
            fill_with(g, filler, pli_evaluate_for(g, initial->value, filler->array.symbol->type));
        } else if (initial->items.count > 0) {
            fill(g, filler, initial->items);
        } else {
            pli_emit(g, "%s++;", filler->next);
        }
        if (initial->count != NULL) {
            pli_emit(g, "}");
        }
    }
}

const Symbol *pli_override_of(const Symbol *overrides, const Symbol *member) {
    for (size_t i = 0; overrides != NULL && i < overrides->members.count; i++) {
        if (strcmp(overrides->members.items[i]->name, member->name) == 0) {
            return overrides->members.items[i];
        }
    }
    return NULL;
}

static void blank_element(Generator *g, Ref element, void *context) {
    (void)context;
    pli_emit(g, "__builtin_memset(%s, ' ', %s);", element.address, pli_length(g, &element, element.symbol));
}

void pli_initialise(Generator *g, Ref ref, const Symbol *overrides) {
    Symbol *symbol = ref.symbol;
    const Symbol *giver = overrides != NULL && (overrides->attributes & ATTRIBUTE_INITIAL) != 0 ? overrides : symbol;
    Block *scope = g->scope;
    for (size_t i = 0; i < symbol->members.count; i++) {
        pli_initialise(g, pli_member(g, ref, symbol->members.items[i]),
                       pli_override_of(overrides, symbol->members.items[i]));
    }
    if ((symbol->type.kind == PL_CHARACTER || symbol->type.kind == PL_PICTURE) && !symbol->type.varying) {
        pli_walk(g, ref, NULL, blank_element, NULL);
    }
    g->scope = giver == symbol ? symbol->block : scope;
    g->place = giver->place;
    if (giver->initials.count > 0 && symbol->members.count > 0) {
        pli_fault(g, "%s is a structure; give INITIAL to its members", symbol->name);
    } else if (giver->initials.count == 1 && ref.rank == 0 && giver->initials.items[0]->value != NULL) {
        pli_store(g, ref, pli_evaluate_for(g, giver->initials.items[0]->value, symbol->type));
    } else if (giver->initials.count > 0) {
        Filler filler = {ref, pli_fresh(g, "next"), "1"};
        for (int32_t i = 0; i < ref.rank; i++) {
            filler.count = pli_reckon(g, filler.count, '*', pli_axis_count(g, ref.axes[i]));
        }
        pli_emit(g, "{ int64_t %s = 0;", filler.next);
        fill(g, &filler, giver->initials);
        pli_emit(g, "}");
    } else if (giver->initial_call != NULL) {
        pli_emit(g, "%s;", pli_call(g, giver->initial_call->value, false).code);
    }
    g->scope = scope;
}

static bool is_constant_list(Initials list) {
    bool constant = true;
    for (size_t i = 0; i < list.count && constant; i++) {
        const Initial *initial = list.items[i];
        constant = is_plain_constant(initial) ||
                   (initial->count == NULL && initial->value != NULL && initial->value->kind == EXPR_STRING);
    }
    return constant;
}

bool pli_values_may_depend(const Symbol *symbol) {
    bool depends = symbol->initial_call != NULL || !is_constant_list(symbol->initials);
    for (size_t i = 0; i < symbol->members.count && !depends; i++) {
        depends = pli_values_may_depend(symbol->members.items[i]);
    }
    return depends;
}

bool pli_has_values(const Symbol *symbol) {
    bool found = (symbol->attributes & ATTRIBUTE_INITIAL) != 0;
    for (size_t i = 0; i < symbol->members.count && !found; i++) {
        found = pli_has_values(symbol->members.items[i]);
    }
    return found;
}
