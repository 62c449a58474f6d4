/* Where each variable lives in the generated C.
 *
 * A private scalar is a C variable that holds its value. Anything else is storage in the machine's form, reached
 * through a pointer: a static array of its own, a place in a block, or a dummy's argument. */
#include "engine/fortran/emitter.h"

#include <inttypes.h>
#include <string.h>

bool symbol_is_constant(const Symbol *symbol) {
    return symbol_is_private(symbol) && symbol->value != NULL && !symbol->assigned;
}

/* A character function's value lives in its caller. */
static bool is_given(const Symbol *symbol) {
    return symbol->dummy || (symbol->result && symbol->type == TYPE_CHARACTER);
}

static bool is_static(const Symbol *symbol) {
    return !is_given(symbol) && symbol->block == NULL && !symbol->automatic;
}

const char *emit_symbol(Emitter *emitter, const Symbol *symbol) {
    if (symbol->statement_dummy) {
        return c_printf(emitter, "t%" PRIu32, symbol->temporary);
    }
    const char *name = c_name(emitter, symbol->name);
    return is_static(symbol) ? c_printf(emitter, "%s_u%" PRIu32, name, emitter->unit->number)
                             : c_printf(emitter, "%s_", name);
}

const char *emit_symbol_length(Emitter *emitter, const Symbol *symbol) {
    return symbol->length != LENGTH_UNKNOWN ? c_integer(emitter, symbol->length)
                                            : c_printf(emitter, "%s_length", c_name(emitter, symbol->name));
}

const char *emit_bound(Emitter *emitter, const Symbol *array, size_t dimension, bool upper) {
    const Expr *bound = upper ? array->dimensions.items[dimension].upper : array->dimensions.items[dimension].lower;
    return bound == NULL ? "INT64_MAX"
           : bound->kind == EXPR_CONSTANT
               ? c_integer(emitter, bound->integer)
               : c_printf(emitter, "%s_%s%zu", c_name(emitter, array->name), upper ? "upper" : "lower", dimension + 1);
}

/* LENGTH_UNKNOWN if it depends on an adjustable bound. */
static int64_t constant_stride(const Symbol *array, size_t dimensions) {
    int64_t stride = 1;
    for (size_t i = 0; i < dimensions; i++) {
        const Dimension *dimension = &array->dimensions.items[i];
        if (dimension->upper == NULL || dimension->upper->kind != EXPR_CONSTANT ||
            dimension->lower->kind != EXPR_CONSTANT) {
            return LENGTH_UNKNOWN;
        }
        stride *= dimension->upper->integer - dimension->lower->integer + 1;
    }
    return stride;
}

const char *emit_stride(Emitter *emitter, const Symbol *array, size_t dimensions) {
    int64_t stride = constant_stride(array, dimensions);
    return stride != LENGTH_UNKNOWN ? c_integer(emitter, stride)
                                    : c_printf(emitter, "%s_stride%zu", c_name(emitter, array->name), dimensions);
}

/* A dummy whose last bound is 1 is as long as its argument. */
static const char *checked_subscript(Emitter *emitter, const Symbol *array, size_t dimension, const char *subscript) {
    const Expr *upper = array->dimensions.items[dimension].upper;
    bool open_ended = array->dummy && dimension + 1 == array->dimensions.count && upper != NULL &&
                      upper->kind == EXPR_CONSTANT && upper->integer == 1;
    const char *name = c_string(emitter, array->name, strlen(array->name));
    return c_hold(emitter, "int64_t",
                  c_printf(emitter, "check_subscript(%s, %zu, %s, %s, %s, __LINE__)", name, dimension + 1, subscript,
                           emit_bound(emitter, array, dimension, false),
                           open_ended ? "INT64_MAX" : emit_bound(emitter, array, dimension, true)));
}

const char *emit_element_number(Emitter *emitter, const Expr *element) {
    const Symbol *array = element->symbol;
    const char *sum = "0";
    for (size_t i = 0; i < element->operands.count; i++) {
        const char *subscript = emit_index(emitter, expr_operand(element, i));
        subscript = emitter->checks_subscripts ? checked_subscript(emitter, array, i, subscript) : subscript;
        const char *lower = emit_bound(emitter, array, i, false);
        sum = i == 0 ? c_printf(emitter, "%s - %s", subscript, lower)
                     : c_printf(emitter, "%s + (%s - %s) * %s", sum, subscript, lower, emit_stride(emitter, array, i));
    }
    return sum;
}

const char *emit_address(Emitter *emitter, const Expr *storage) {
    if (storage->kind == EXPR_SUBSTRING) {
        return c_printf(emitter, "%s.address", emit_text(emitter, storage));
    }
    const char *base = emit_symbol(emitter, storage->symbol);
    if (storage->kind == EXPR_VARIABLE) {
        return storage->symbol->statement_dummy ? c_printf(emitter, "%s.address", base) : base;
    }
    const char *number = emit_element_number(emitter, storage);
    return storage->type == TYPE_CHARACTER
               ? c_printf(emitter, "text_at(%s, (%s) * %s)", base, number, emit_symbol_length(emitter, storage->symbol))
               : c_printf(emitter, "&%s[%s]", base, number);
}

static bool holds_value(const Expr *storage) {
    return storage->kind == EXPR_VARIABLE && symbol_is_private(storage->symbol);
}

static const char *cell(Emitter *emitter, const Expr *storage) {
    const char *base = storage->kind == EXPR_ELEMENT ? emit_bounded_array(emitter, storage->symbol)
                                                     : emit_symbol(emitter, storage->symbol);
    return holds_value(storage)             ? base
           : storage->kind == EXPR_VARIABLE ? c_printf(emitter, "%s[0]", base)
                                            : c_printf(emitter, "%s[%s]", base, emit_element_number(emitter, storage));
}

const char *emit_load(Emitter *emitter, const Expr *storage) {
    if (storage->kind == EXPR_VARIABLE && symbol_is_constant(storage->symbol)) {
        return emit_value(emitter, storage->symbol->value);
    }
    return holds_value(storage) ? cell(emitter, storage) : c_get(emitter, storage->type, cell(emitter, storage));
}

const char *emit_store(Emitter *emitter, const Expr *storage, const char *value) {
    return c_printf(emitter, "%s = %s", cell(emitter, storage),
                    holds_value(storage) ? value : c_put(emitter, storage->type, value));
}

/* ---- Declarations ---- */

const char *emit_block(Emitter *emitter, const Block *block) {
    return block->name != NULL
               ? c_printf(emitter, "%s_common", block->name[0] != '\0' ? c_name(emitter, block->name) : "blank")
               : c_printf(emitter, "shared%" PRIu32 "_u%" PRIu32, block->number, emitter->unit->number);
}

static bool is_variable_in_use(const Symbol *symbol) {
    return symbol->kind == SYMBOL_VARIABLE && symbol->used;
}

void emit_statics(Emitter *emitter) {
    const Unit *unit = emitter->unit;
    const Machine *machine = emitter->machine;
    for (size_t i = 0; i < unit->blocks.count; i++) {
        const Block *block = unit->blocks.items[i];
        if (block->name != NULL) {
            buffer_printf(&emitter->statics, "extern char %s[] ALIGNED;\n", emit_block(emitter, block));
        } else if (unit->linked) {
            buffer_printf(&emitter->statics, "static char %s[%" PRId64 "] ALIGNED;\n", emit_block(emitter, block),
                          storage_host_size(machine, block->size));
        }
    }
    for (size_t i = 0; unit->linked && i < unit->symbols.count; i++) {
        const Symbol *symbol = unit->symbols.items[i];
        if (!is_variable_in_use(symbol) || !is_static(symbol) || symbol_is_constant(symbol)) {
            continue;
        }
        bool text = symbol->type == TYPE_CHARACTER;
        int64_t count = text ? storage_host_size(machine, symbol->length * symbol->elements) : symbol->elements;
        buffer_printf(&emitter->statics, "static %s %s%s %s;\n", text ? "char" : c_type(symbol->type),
                      emit_symbol(emitter, symbol),
                      symbol_is_private(symbol) ? "" : c_printf(emitter, "[%" PRId64 "]", count),
                      count > 16 ? "LINE_ALIGNED" : "ALIGNED");
    }
}

static void declare_pointer(Emitter *emitter, const Symbol *symbol, const char *address) {
    bool typed = symbol->kind == SYMBOL_VARIABLE && symbol->type != TYPE_CHARACTER && symbol->type != TYPE_NONE;
    c_step(emitter, "%s *const %s_ = %s;", typed ? c_type(symbol->type) : "void", c_name(emitter, symbol->name),
           address);
}

static void declare_local(Emitter *emitter, const Symbol *symbol) {
    const char *name = c_name(emitter, symbol->name);
    if (is_given(symbol)) {
        const char *argument = symbol->dummy ? name : "result";
        declare_pointer(emitter, symbol, c_printf(emitter, "%s_address%s", argument, emitter->argument_suffix));
        if (symbol->length == LENGTH_UNKNOWN && symbol->length_expr == NULL && symbol->kind == SYMBOL_VARIABLE) {
            c_step(emitter, "const int64_t %s_length = %s_size%s;", name, argument, emitter->argument_suffix);
        }
    } else if (symbol->block != NULL) {
        declare_pointer(emitter, symbol,
                        c_printf(emitter, "(void *)(%s + %" PRId64 ")", emit_block(emitter, symbol->block),
                                 storage_host_offset(emitter->machine, symbol->offset)));
    } else {
        const char *value = symbol->value != NULL ? emit_value(emitter, symbol->value) : "{0}";
        c_step(emitter, "%s %s_ = %s;", c_type(symbol->type), name, value);
    }
}

static void declare_bound(Emitter *emitter, const Expr *bound, const char *name) {
    if (bound->kind != EXPR_CONSTANT) {
        const char *value = emit_index(emitter, bound);
        c_step(emitter, "const int64_t %s = %s;", name, value);
    }
}

/* Adjustable sizes are fixed on entry, whatever later happens to the variables that gave them. */
static void declare_shape(Emitter *emitter, const Symbol *symbol) {
    const char *name = c_name(emitter, symbol->name);
    if (symbol->length_expr != NULL) {
        const char *length = emit_index(emitter, symbol->length_expr);
        c_step(emitter, "const int64_t %s_length = %s;", name, length);
    }
    for (size_t i = 0; i < symbol->dimensions.count; i++) {
        const Dimension *dimension = &symbol->dimensions.items[i];
        declare_bound(emitter, dimension->lower, emit_bound(emitter, symbol, i, false));
        if (dimension->upper == NULL) {
            return;
        }
        declare_bound(emitter, dimension->upper, emit_bound(emitter, symbol, i, true));
        if (constant_stride(symbol, i + 1) == LENGTH_UNKNOWN) {
            c_step(emitter, "const int64_t %s = %s * extent(%s, %s);", emit_stride(emitter, symbol, i + 1),
                   emit_stride(emitter, symbol, i), emit_bound(emitter, symbol, i, false),
                   emit_bound(emitter, symbol, i, true));
        }
    }
}

void emit_locals(Emitter *emitter) {
    const SymbolList *symbols = &emitter->unit->symbols;
    for (size_t i = 0; i < symbols->count; i++) {
        const Symbol *symbol = symbols->items[i];
        if (symbol->dummy || (is_variable_in_use(symbol) && !is_static(symbol) && !symbol_is_constant(symbol))) {
            c_begin_line(emitter, emitter->unit->place.site);
            declare_local(emitter, symbol);
            c_end_line(emitter);
        }
    }
    for (size_t i = 0; i < symbols->count; i++) {
        const Symbol *symbol = symbols->items[i];
        if (symbol->kind == SYMBOL_VARIABLE && (symbol->elements == LENGTH_UNKNOWN || symbol->length_expr != NULL)) {
            c_begin_line(emitter, symbol_is_array(symbol) ? symbol->bounds.text->places[0].site : symbol->place.site);
            declare_shape(emitter, symbol);
            c_end_line(emitter);
        }
    }
}
