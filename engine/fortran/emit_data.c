/* Initial values. All storage starts as zeros and is filled from a table before the main program starts, so a module is
 * no larger than its DATA statements, and a block can be filled from any number of units. */
#include "engine/fortran/emitter.h"

#include "engine/fortran/constants.h"

#include <inttypes.h>
#include <stdalign.h>
#include <string.h>

enum { MAX_ROW_BYTES = 4096 };

/* One row of the table: consecutive values that are not repeated share one. */
typedef struct {
    const Initial *first;
    int64_t end; /* offset in the variable */
    Buffer bytes;
} Row;

static bool is_text(const Initial *initial) {
    return initial->symbol->type == TYPE_CHARACTER;
}

/* Text is padded by the run-time, unless another value follows it in the row. */
static void row_add(const Emitter *emitter, Row *row, const Initial *initial) {
    const Expr *value = initial->value;
    row->first = row->first != NULL ? row->first : initial;
    if (is_text(initial)) {
        buffer_fill(&row->bytes, ' ', (size_t)(initial->offset - row->first->offset) - row->bytes.length);
        buffer_append(&row->bytes, value->bytes,
                      (size_t)(value->length < initial->size ? value->length : initial->size));
    } else {
        alignas(16) char storage[MACHINE_VALUE_BYTES];
        constant_to_storage(emitter->machine, value, value->type, storage);
        buffer_append(&row->bytes, storage, emitter->machine->types[value->type].size);
    }
    row->end = initial->offset + initial->size;
}

static bool row_takes(const Row *row, const Initial *initial) {
    return row->first->symbol == initial->symbol && row->first->count == 1 && initial->count == 1 &&
           row->end == initial->offset && row->end - row->first->offset < MAX_ROW_BYTES;
}

static void row_write(Emitter *emitter, Row *row) {
    const Initial *first = row->first;
    const Symbol *symbol = first->symbol;
    const char *base = symbol->block != NULL ? emit_block(emitter, symbol->block) : emit_symbol(emitter, symbol);
    buffer_printf(&emitter->body, "        {(char *)%s + %" PRId64 ", %s, %zu, %" PRId64 ", %" PRId64 "},\n", base,
                  storage_host_offset(emitter->machine, symbol->offset + first->offset),
                  c_string(emitter, buffer_text(&row->bytes), row->bytes.length), row->bytes.length,
                  is_text(first) ? row->end - first->offset : 0, first->count);
    row->first = NULL;
    buffer_truncate(&row->bytes, 0);
}

static bool needs_row(const Unit *unit, const Symbol *symbol) {
    return unit->linked ? !symbol_is_private(symbol) : symbol->block != NULL && symbol->block->name != NULL;
}

void emit_initial_values(Emitter *emitter) {
    const Unit *unit = emitter->unit;
    Buffer *body = &emitter->body;
    buffer_printf(body, "void start_u%" PRIu32 "(void) {\n    static const JrtInitial rows[] = {\n", unit->number);
    Row row = {0};
    for (size_t i = 0; i < unit->initials.count; i++) {
        const Initial *initial = &unit->initials.items[i];
        if (row.first != NULL && !row_takes(&row, initial)) {
            row_write(emitter, &row);
        }
        if (needs_row(unit, initial->symbol)) {
            row_add(emitter, &row, initial);
        }
    }
    if (row.first != NULL) {
        row_write(emitter, &row);
    }
    buffer_free(&row.bytes);
    buffer_puts(body, "        {0}};\n");
    if (emitter->program->mixed) {
        buffer_printf(body, "    jrt_use_machine(\"%s\");\n", emitter->machine->name);
    }
    buffer_puts(body, "    jrt_initialise(rows);\n");
    for (size_t i = 0; unit->linked && i < unit->symbols.count; i++) {
        const Symbol *symbol = unit->symbols.items[i];
        if (symbol_is_private(symbol) && symbol->value != NULL && !symbol->automatic && !symbol_is_constant(symbol)) {
            const char *value = emit_value(emitter, symbol->value);
            buffer_printf(body, "    %s = %s;\n", emit_symbol(emitter, symbol), value);
        }
    }
    buffer_puts(body, "}\n");
}
