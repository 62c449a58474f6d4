#include "engine/fortran/listing.h"

#include "engine/format/check.h"
#include "fileio/base/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { REFERENCES_A_LINE = 11, REFERENCE_COLUMN = 52, CODE_COLUMNS = 100 };

typedef struct {
    const Program *program;
    const Unit *unit;
    Buffer *out;
} Page;

static int by_name(const void *a, const void *b) {
    return strcmp((*(const Symbol *const *)a)->name, (*(const Symbol *const *)b)->name);
}

static int by_number(const void *a, const void *b) {
    return (*(const Label *const *)a)->number - (*(const Label *const *)b)->number;
}

static int by_site(const void *a, const void *b) {
    uint32_t left = ((const Reference *)a)->site;
    uint32_t right = ((const Reference *)b)->site;
    return (left > right) - (left < right);
}

static void *sorted_copy(const void *items, size_t count, size_t size, int (*compare)(const void *a, const void *b)) {
    void *copy = memory_allocate(count, size);
    if (count > 0) {
        qsort(memcpy(copy, items, count * size), count, size, compare);
    }
    return copy;
}

static bool is_intrinsic(const Symbol *symbol) {
    return symbol->kind == SYMBOL_INTRINSIC || (symbol->called_as_intrinsic && !symbol->used);
}

static const char *role_of(const Symbol *symbol) {
    static const char *const kinds[] = {"VARIABLE",  "PARAMETER",          "FUNCTION",
                                        "INTRINSIC", "STATEMENT FUNCTION", "NAMELIST"};
    return is_intrinsic(symbol)           ? "INTRINSIC"
           : symbol->called_as_subroutine ? "SUBROUTINE"
           : symbol->result               ? "FUNCTION VALUE"
           : symbol_is_array(symbol)      ? (symbol->dummy ? "DUMMY ARRAY" : "ARRAY")
           : symbol->dummy                ? "DUMMY"
                                          : kinds[symbol->kind];
}

static void begin_symbol(const Page *page, const Symbol *symbol) {
    Buffer type = {0};
    if (!is_intrinsic(symbol) && !symbol->called_as_subroutine && symbol->kind != SYMBOL_NAMELIST &&
        symbol->type != TYPE_NONE) {
        buffer_puts(&type, type_name(symbol->type));
        if (symbol->type == TYPE_CHARACTER) {
            buffer_printf(&type, symbol->length != LENGTH_UNKNOWN ? "*%" PRId64 : "*(*)", symbol->length);
        }
    }
    buffer_printf(page->out, "   %-12s %-16s %-19s", symbol->name, buffer_text(&type), role_of(symbol));
    buffer_free(&type);
}

static void list_references(const Page *page, const ReferenceList *list) {
    Reference *references = sorted_copy(list->items, list->count, sizeof(Reference), by_site);
    for (size_t i = 0; i < list->count; i++) {
        if (i > 0 && i % REFERENCES_A_LINE == 0) {
            buffer_printf(page->out, "\n%*s", REFERENCE_COLUMN, "");
        }
        buffer_printf(page->out, "%6" PRIu32 "%c", program_card(page->program, references[i].site)->number,
                      references[i].defines ? '*' : ' ');
    }
    buffer_putc(page->out, '\n');
    free(references);
}

static void cross_reference(const Page *page, Symbol *const *symbols, Label *const *labels) {
    const Unit *unit = page->unit;
    buffer_printf(page->out, "0CROSS REFERENCE OF %s\n0  %-12s %-16s %-19s  CARDS (* DEFINES IT)\n", unit->name, "NAME",
                  "TYPE", "USE");
    for (size_t i = 0; i < unit->symbols.count; i++) {
        if (!symbols[i]->hidden) {
            begin_symbol(page, symbols[i]);
            list_references(page, &symbols[i]->references);
        }
    }
    for (size_t i = 0; i < unit->labels.count; i++) {
        if (labels[i]->number != 0) {
            buffer_printf(page->out, "   %-12" PRId32 " %-16s %-19s", labels[i]->number, "",
                          labels[i]->format != NULL ? "FORMAT" : "LABEL");
            list_references(page, &labels[i]->references);
        }
    }
}

static void list_block_name(const Page *page, const Block *block) {
    Buffer name = {0};
    if (block != NULL && block->name != NULL) {
        buffer_printf(&name, "COMMON /%s/", block->name);
    } else if (block != NULL) {
        buffer_printf(&name, "WITH %s", page->unit->symbols.items[block->number]->name);
    }
    buffer_printf(page->out, "  %-22s", buffer_text(&name));
    buffer_free(&name);
}

static void map_formats(const Page *page, Label *const *labels) {
    Buffer code = {0};
    for (size_t i = 0; i < page->unit->labels.count; i++) {
        const Label *label = labels[i];
        buffer_truncate(&code, 0);
        if (label->format == NULL ||
            !format_ros_code(page->unit->origin->machine, label->format, label->format_length, &code)) {
            continue;
        }
        buffer_printf(page->out, "   FORMAT %-6" PRId32, label->number);
        for (size_t at = 0; at < code.length; at += CODE_COLUMNS) {
            buffer_printf(page->out, "%*s%.*s\n", at > 0 ? 16 : 0, "", CODE_COLUMNS, code.bytes + at);
        }
    }
    buffer_free(&code);
}

static void map(const Page *page, Symbol *const *symbols, Label *const *labels) {
    const Unit *unit = page->unit;
    const Machine *machine = unit->origin->machine;
    buffer_printf(page->out, "0STORAGE MAP OF %s, IN BYTES OF %d BITS\n0  %-12s %-16s %-19s%12s  %-22s%10s\n",
                  unit->name, machine->types[machine->integer].bits / machine->types[machine->integer].characters,
                  "NAME", "TYPE", "USE", "SIZE", "BLOCK", "OFFSET");
    for (size_t i = 0; i < unit->symbols.count; i++) {
        const Symbol *symbol = symbols[i];
        int64_t size = symbol_element_size(machine, symbol);
        if (symbol->kind != SYMBOL_VARIABLE || is_intrinsic(symbol) || symbol->hidden) {
            continue;
        }
        begin_symbol(page, symbol);
        if (size > 0 && symbol->elements > 0) {
            buffer_printf(page->out, "%12" PRId64, size * symbol->elements);
        }
        if (symbol->block != NULL) {
            list_block_name(page, symbol->block);
            buffer_printf(page->out, "%10" PRId64, symbol->offset);
        }
        buffer_putc(page->out, '\n');
    }
    for (size_t i = 0; i < unit->blocks.count; i++) {
        const Block *block = unit->blocks.items[i];
        if (block->name != NULL) {
            buffer_printf(page->out, "   %-49s%12" PRId64, "", block->size);
            list_block_name(page, block);
            buffer_putc(page->out, '\n');
        }
    }
    if (unit->origin->dialect->maps_formats) {
        map_formats(page, labels);
    }
}

void compiler_listing(const Program *program, Buffer *out) {
    const FortranSource *source = program->origins.items[0]->source;
    if (source->options.list_source) {
        cards_list(source->cards, source->count, out);
    }
    for (size_t i = 0; (source->options.xref || source->options.map) && i < program->units.count; i++) {
        const Unit *unit = program->units.items[i];
        Page page = {program, unit, out};
        Symbol **symbols = sorted_copy(unit->symbols.items, unit->symbols.count, sizeof(Symbol *), by_name);
        Label **labels = sorted_copy(unit->labels.items, unit->labels.count, sizeof(Label *), by_number);
        if (source->options.xref) {
            cross_reference(&page, symbols, labels);
        }
        if (source->options.map) {
            map(&page, symbols, labels);
        }
        free(symbols);
        free(labels);
    }
}
