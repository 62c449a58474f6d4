#include "engine/pli/listing.h"

#include "engine/pli/symbols.h"
#include "engine/runtime/pli/file_code.h"

#include <inttypes.h>

static const char *role_of(Arena *arena, const Symbol *symbol) {
    static const char *const kinds[] = {
        [SYMBOL_NAMED_VALUE] = "VALUE",       [SYMBOL_LABEL] = "label",        [SYMBOL_PROCEDURE] = "procedure",
        [SYMBOL_EXTERNAL] = "EXTERNAL ENTRY", [SYMBOL_GENERIC] = "GENERIC",    [SYMBOL_FILE] = "FILE",
        [SYMBOL_BUILTIN] = "BUILTIN",         [SYMBOL_CONDITION] = "CONDITION"};
    static const char *const classes[] = {
        [STORAGE_AUTOMATIC] = "AUTOMATIC", [STORAGE_STATIC] = "STATIC",   [STORAGE_CONTROLLED] = "CONTROLLED",
        [STORAGE_BASED] = "BASED",         [STORAGE_DEFINED] = "DEFINED", [STORAGE_PARAMETER] = "parameter"};
    if (symbol->kind != SYMBOL_VARIABLE) {
        return kinds[symbol->kind];
    }
    return arena_printf(
        arena, "%s%s, %s%s%s%s", pli_type_words(arena, symbol->type), symbol->type.varying ? " VARYING" : "",
        symbol->parent != NULL ? "member" : classes[symbol->storage], symbol->external ? " EXTERNAL" : "",
        symbol->bounds.count > 0 ? arena_printf(arena, ", array of rank %zu", symbol->bounds.count) : "",
        symbol->implicit ? ", not declared" : "");
}

static void list_name(Program *program, const Symbol *symbol, Buffer *out) {
    const Card *card = pli_site_card(program->sources, program->source_count, symbol->place.site);
    if (symbol->name[0] != '\0' && card != NULL) {
        buffer_printf(out, " %6" PRIu32 "  %-31s %s\n", card->number, pli_full_name(&program->arena, symbol),
                      role_of(&program->arena, symbol));
    }
    for (size_t i = 0; i < symbol->members.count; i++) {
        list_name(program, symbol->members.items[i], out);
    }
}

static void list_files(const Program *program, Buffer *out) {
    const char *heading = "0  FILE CODES\n";
    for (size_t i = 0; i < program->files.count; i++) {
        const Symbol *file = program->files.items[i];
        char code[3];
        pl_file_code(file->name, code);
        if (file->used && code[1] != '*') {
            buffer_printf(out, "%s         %-31s %s\n", heading, file->name, file->titled ? "by its TITLE" : code);
            heading = "";
        }
    }
}

void pli_listing(Program *program, Buffer *out) {
    const PliSource *source = &program->sources[0];
    if (!source->options.no_source) {
        cards_list(source->cards, source->count, out);
        list_files(program, out);
    }
    if (program->attributes_asked && program->errors == 0) {
        buffer_puts(out, "0  CARD  NAME                            ATTRIBUTES\n");
        for (size_t i = 0; i < program->blocks.count; i++) {
            for (size_t k = 0; k < program->blocks.items[i]->symbols.count; k++) {
                list_name(program, program->blocks.items[i]->symbols.items[k], out);
            }
        }
    }
}
