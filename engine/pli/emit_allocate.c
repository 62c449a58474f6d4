/* Extents that are computed when storage is given; ALLOCATE and FREE. */
#include "engine/pli/attributes.h"
#include "engine/pli/generator.h"

#include <inttypes.h>

typedef struct {
    const char *array;   /* that receives them */
    const char *current; /* where a star takes its value from; or null */
} Measure;

static void measure_extent(Generator *g, const Measure *measure, const Symbol *symbol, Extent extent, bool overridden,
                           int32_t slot) {
    const char *quantity = "1";
    if (extent.star && measure->current == NULL) {
        pli_error(g->program, symbol->place,
                  "only a parameter or a CONTROLLED variable can have * for an extent, and %s is neither",
                  symbol->name);
    } else if (extent.star) {
        quantity = pli_code(g, "%s[%" PRId32 "]", measure->current, symbol->slot + slot);
    } else if (extent.value != NULL) {
        quantity =
            overridden ? pli_integer(g, pli_scalar(g, extent.value)) : pli_declared_quantity(g, symbol, extent.value);
    }
    pli_emit(g,
             slot == 0 && symbol->type.varying ? "%s[%" PRId32 "] = pl_varying_length(%s, HERE);"
                                               : "%s[%" PRId32 "] = %s;",
             measure->array, symbol->slot + slot, quantity);
}

static void measure_extents(Generator *g, const Measure *measure, const Symbol *symbol, const Symbol *overrides) {
    bool lengthened = overrides != NULL && (overrides->length.value != NULL || overrides->length.star) &&
                      symbol->type.picture == NULL;
    bool bounded = overrides != NULL && overrides->bounds.count > 0;
    if (bounded && overrides->bounds.count != symbol->bounds.count) {
        pli_fault(g, "%s is declared with %zu dimensions, not %zu", symbol->name, symbol->bounds.count,
                  overrides->bounds.count);
        return;
    }
    if (lengthened || bounded) {
        pli_learn(g, &pli_root((Symbol *)symbol)->resized);
    }
    if (pli_is_string(symbol->type)) {
        measure_extent(g, measure, symbol, lengthened ? overrides->length : symbol->length, lengthened, 0);
    }
    for (size_t i = 0; i < symbol->bounds.count; i++) {
        const Bounds *bounds = &(bounded ? overrides : symbol)->bounds.items[i];
        measure_extent(g, measure, symbol, bounds->lower, bounded, 1 + 2 * (int32_t)i);
        measure_extent(g, measure, symbol, bounds->upper, bounded, 2 + 2 * (int32_t)i);
    }
    for (size_t i = 0; i < symbol->members.count; i++) {
        measure_extents(g, measure, symbol->members.items[i], pli_override_of(overrides, symbol->members.items[i]));
    }
}

void pli_measure(Generator *g, const Symbol *root, const char *array) {
    measure_extents(g, &(Measure){array, NULL}, root, NULL);
}

/* ---- ALLOCATE and FREE ---- */

static Symbol *allocatable(Generator *g, const Expr *reference) {
    Symbol *root = pli_variable_of(g, reference);
    g->place = reference->place;
    if (root == NULL || root->parent != NULL ||
        (root->storage != STORAGE_BASED && root->storage != STORAGE_CONTROLLED)) {
        pli_fault(g, "%s is not a whole BASED or CONTROLLED variable",
                  reference->parts.items[reference->parts.count - 1].name);
        return NULL;
    }
    return root;
}

static void store_refer(Generator *g, Ref whole, const Symbol *symbol, Extent extent, int32_t slot) {
    Symbol *object = extent.refer != NULL ? pli_referred(g, symbol, extent.refer) : NULL;
    if (object != NULL) {
        pli_store(g, pli_descendant(g, whole, object),
                  pli_value(g, pli_integer_type, pli_code(g, "%s[%" PRId32 "]", whole.extents, symbol->slot + slot)));
    }
}

static void store_refers(Generator *g, Ref whole, const Symbol *symbol) {
    store_refer(g, whole, symbol, symbol->length, 0);
    for (size_t i = 0; i < symbol->bounds.count; i++) {
        store_refer(g, whole, symbol, symbol->bounds.items[i].lower, 1 + 2 * (int32_t)i);
        store_refer(g, whole, symbol, symbol->bounds.items[i].upper, 2 + 2 * (int32_t)i);
    }
    for (size_t i = 0; i < symbol->members.count; i++) {
        store_refers(g, whole, symbol->members.items[i]);
    }
}

void pli_allocate_based(Generator *g, Statement *statement, const char *before_size, const char *after_size) {
    Symbol *root = allocatable(g, statement->value);
    const Expr *set = statement->clauses[CLAUSE_SET];
    if (root == NULL) {
        return;
    }
    if (root->storage != STORAGE_BASED || (set == NULL && root->base == NULL)) {
        pli_fault(g, "%s must be BASED here, with a pointer of its own or a SET(pointer)", root->name);
        return;
    }
    pli_emit(g, "{ int64_t extents[%" PRId32 "];", root->slot_count);
    pli_measure(g, root, "extents");
    Ref ref = pli_whole(g, root, "storage", "extents");
    pli_emit(g, "char *storage = %s%s%s;", before_size, pli_size(g, &ref), after_size);
    Block *scope = g->scope;
    g->scope = set != NULL ? scope : root->block;
    pli_symbol_in_context(g, set != NULL ? set : root->base, ATTRIBUTE_POINTER);
    pli_assign(g, set != NULL ? set : root->base, pli_value(g, (PlType){.kind = PL_POINTER}, "storage"));
    g->scope = scope;
    pli_initialise(g, ref, NULL);
    store_refers(g, ref, root);
    pli_emit(g, "}");
}

void pli_emit_allocate(Generator *g, Statement *statement) {
    Symbol *root = allocatable(g, statement->value);
    if (root == NULL || root->storage == STORAGE_BASED) {
        pli_allocate_based(g, statement, "jrt_pli_allocate(", ", HERE)");
        return;
    }
    pli_emit(g, "{ int64_t extents[%" PRId32 "] = {0};", root->slot_count);
    measure_extents(g, &(Measure){"extents", pli_own_storage(g, root).extents}, root, statement->allocated);
    Ref ref = pli_whole(g, root, "0", "extents");
    pli_emit(g, "jrt_pli_push(&%s, extents, %" PRId32 ", %s, HERE);", pli_newest(g, root), root->slot_count,
             pli_size(g, &ref));
    pli_initialise(g, pli_own_storage(g, root), statement->allocated);
    pli_emit(g, "}");
}

void pli_emit_free(Generator *g, Statement *statement) {
    Symbol *root = allocatable(g, statement->value);
    if (root != NULL && root->storage == STORAGE_CONTROLLED) {
        pli_emit(g, "jrt_pli_pop(&%s);", pli_newest(g, root));
    } else if (root != NULL) {
        Ref ref = pli_locate(g, statement->value);
        pli_emit(g, "jrt_pli_free(%s);", ref.symbol != NULL ? ref.base : "0");
    }
}
