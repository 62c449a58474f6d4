/* The statements of input and output. */
#include "engine/pli/attributes.h"
#include "engine/pli/builtins.h"
#include "fileio/base/memory.h"

#include <inttypes.h>

/* ---- Formats ---- */

static const char *format_table(Generator *g, Formats formats, const char *name, int32_t depth);

static void describe_edit(Generator *g, const Format *format, int32_t depth, Buffer *out) {
    buffer_printf(out, "{%d, %zu, {", format->kind, format->arguments.count);
    for (size_t i = 0; i < format->arguments.count; i++) {
        int64_t constant = 0;
        bool remote = format->kind == PL_EDIT_REMOTE;
        const Expr *argument = format->arguments.items[i];
        const Symbol *label =
            remote && pli_plain_name(argument) != NULL ? pli_lookup(g->program, g->scope, argument) : NULL;
        if (remote && pli_plain_name(argument) != NULL &&
            (label == NULL || (label->kind == SYMBOL_LABEL && label->statement->kind != STATEMENT_FORMAT))) {
            pli_error(g->program, argument->place, "%s is not the label of a FORMAT statement",
                      pli_plain_name(argument));
        } else if (!remote && pli_constant(g, argument, g->scope, &constant)) {
            buffer_printf(out, "{%" PRId64 "}, ", constant);
        } else {
            buffer_printf(out, "{0, %s}, ", pli_emit_thunk(g, argument, remote));
        }
    }
    buffer_printf(out, "}, %" PRId32 ", %s, ", format->digit_bits,
                  format->kind == PL_EDIT_P ? pli_type_address(g, format->picture) : "0");
    if (depth == PL_FORMAT_DEPTH - 1) {
        pli_error(g->program, format->place, "formats may be nested at most %d deep", PL_FORMAT_DEPTH - 2);
    }
    buffer_printf(out, "%s}, ",
                  format->inner.count > 0 && depth < PL_FORMAT_DEPTH
                      ? format_table(g, format->inner, pli_fresh(g, "format"), depth + 1)
                      : "0");
}

/* Gives its address. */
static const char *format_table(Generator *g, Formats formats, const char *name, int32_t depth) {
    Buffer items = {0};
    for (size_t i = 0; i < formats.count; i++) {
        describe_edit(g, formats.items[i], depth, &items);
    }
    buffer_printf(&g->data, "static const PlFormat %s = {%zu, (const PlEdit[]){%s}};\n", name, formats.count,
                  items.bytes);
    buffer_free(&items);
    return pli_code(g, "&%s", name);
}

void pli_emit_format(Generator *g, Statement *statement) {
    const char *name = pli_code(g, "format%" PRId32, statement->id);
    buffer_printf(&g->prototypes, "static const PlFormat %s;\n", name);
    format_table(g, statement->data.items[0].formats, name, 0);
}

/* ---- Data lists ---- */

typedef struct {
    bool output;
    Directed directed;
    const char *transfer; /* the address of the PlTransfer */
    const char *end;      /* the C label after the list */
    Exprs items;
    const Expr *item;
    Buffer named; /* the rows for GET DATA */
    size_t named_count;
} Listing;

static bool is_transmissible(Generator *g, PlType type) {
    if (type.kind > PL_BIT) {
        pli_fault(g, "a %s cannot be read or written by GET and PUT", pli_type_words(&g->arena, type));
    }
    return type.kind != PL_NOTHING && type.kind <= PL_BIT;
}

static const char *verb(const Listing *listing) {
    return listing->directed == DIRECTED_EDIT ? "edit" : "list";
}

static void put_value(Generator *g, Ref element, void *context) {
    (void)element;
    const Listing *listing = context;
    Value value = pli_evaluate(g, listing->item);
    if (is_transmissible(g, value.type)) {
        PlType type = pli_in_transit(value.type);
        pli_emit(g, "%s(jrt_pli_put_%s, %s, %s, %s);",
                 pli_is_string(type) ? "pl_put_text" : pli_code(g, "put_%s", pli_storage_type(g, type)), verb(listing),
                 listing->transfer, pli_type_address(g, type), value.truth ? pli_bits(g, value) : value.code);
    }
}

static void put_named(Generator *g, Ref element, void *context) {
    const Listing *listing = context;
    if (listing->item != NULL ? is_transmissible(g, element.symbol->type) : element.symbol->type.kind <= PL_BIT) {
        pli_emit(g, "jrt_pli_put_data(%s, %s, %s, %" PRId32 ", (const int64_t[]){0%s} + 1);", listing->transfer,
                 pli_item_of_value(g, pli_load(g, element)),
                 pli_quote_name(g, pli_full_name(&g->arena, element.symbol)), pli_full_rank(element.symbol),
                 element.subscripts);
    }
}

/* A variable that lives in a register is read through a copy, and so is a pseudovariable. */
static void get_value(Generator *g, Ref element, void *context) {
    const Listing *listing = context;
    Ref ref = pli_variable_of(g, listing->item) != NULL ? pli_follow(g, pli_locate(g, listing->item)) : element;
    if (pli_variable_of(g, listing->item) != NULL && ref.cell == NULL) {
        if (ref.symbol != NULL && is_transmissible(g, ref.symbol->type)) {
            pli_emit(g, "jrt_pli_get_%s(%s, %s);", verb(listing), listing->transfer, pli_item_of_ref(g, &ref));
        }
        return;
    }
    Value old = pli_evaluate(g, listing->item);
    if (!is_transmissible(g, old.type)) {
        return;
    }
    const char *address = pli_type_address(g, old.type);
    if (pli_is_string(old.type)) {
        pli_emit(g, "{ PlText copy = jrt_pli_copy(%s, 1); jrt_pli_get_%s(%s, pl_text_item(%s, copy));",
                 old.truth ? pli_bits(g, old) : old.code, verb(listing), listing->transfer, address);
    } else {
        pli_emit(g, "{ %s copy = %s; jrt_pli_get_%s(%s, (PlItem){%s, &copy});", pli_storage_type(g, old.type), old.code,
                 verb(listing), listing->transfer, address);
    }
    pli_emit(g, "if (!(%s)->ended) {", listing->transfer);
    pli_assign(g, listing->item,
               pli_value(g, old.type,
                         pli_is_string(old.type) ? "copy" : pli_code(g, "(%s)copy", pli_value_type(g, old.type))));
    pli_emit(g, "} }");
}

static void name_for_input(Generator *g, Listing *listing, Ref ref) {
    for (size_t i = 0; i < ref.symbol->members.count; i++) {
        name_for_input(g, listing, pli_member(g, ref, ref.symbol->members.items[i]));
    }
    if (ref.symbol->type.kind > PL_BIT) {
        return;
    }
    buffer_printf(&listing->named, "{%s, %s, %" PRId32 ", (const PlAxis[]){",
                  pli_quote_name(g, pli_full_name(&g->arena, ref.symbol)), pli_item_of_ref(g, &ref), ref.rank);
    for (int32_t i = 0; i < ref.rank; i++) {
        buffer_printf(&listing->named, "{%s, %s, %s}, ", ref.axes[i].lower, ref.axes[i].upper, ref.axes[i].stride);
    }
    buffer_puts(&listing->named, "{0}}}, ");
    listing->named_count++;
}

static void transmit_named(Generator *g, Listing *listing, Ref ref) {
    if (listing->output) {
        pli_walk(g, ref, NULL, put_named, listing);
    } else if (ref.symbol != NULL) {
        name_for_input(g, listing, ref);
    }
}

static void transmit_items(Generator *g, void *context) {
    Listing *listing = context;
    Exprs items = listing->items;
    for (size_t i = 0; i < items.count; i++) {
        const Expr *item = listing->item = items.items[i];
        g->place = item->place;
        if (item->kind == EXPR_REPETITION && (listing->output || listing->directed != DIRECTED_DATA)) {
            listing->items = item->items;
            pli_emit_loop(g, item->loop, NULL, transmit_items, listing);
        } else if (listing->directed == DIRECTED_DATA) {
            transmit_named(g, listing, pli_locate(g, item));
        } else {
            pli_walk_expression(g, item, listing->output ? put_value : get_value, listing);
        }
        if (!listing->output && listing->directed != DIRECTED_DATA) {
            pli_emit(g, "if ((%s)->ended) goto %s;", listing->transfer, listing->end);
        }
    }
}

/* With no list, DATA means every variable that can be named here and is sure to have storage. */
static void transmit_all(Generator *g, Listing *listing) {
    listing->item = NULL;
    for (const Block *block = g->scope; block->procedure != NULL; block = block->parent) {
        for (size_t i = 0; i < block->symbols.count; i++) {
            Symbol *symbol = block->symbols.items[i];
            if (symbol->kind == SYMBOL_VARIABLE && symbol->storage != STORAGE_BASED &&
                symbol->storage != STORAGE_CONTROLLED &&
                pli_lookup(g->program, g->scope, pli_new_name(g->program, symbol->name, symbol->place)) == symbol) {
                transmit_named(g, listing, pli_locate_symbol(g, symbol));
            }
        }
    }
}

static void transmit(Generator *g, Listing *listing, const DataList *lists, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (listing->directed == DIRECTED_EDIT) {
            pli_emit(g, "jrt_pli_format(%s, %s, %s);", listing->transfer,
                     format_table(g, lists[i].formats, pli_fresh(g, "format"), 0),
                     pli_frame_of(g, g->function->procedure));
        }
        listing->items = lists[i].items;
        transmit_items(g, listing);
    }
    if (listing->directed != DIRECTED_DATA) {
        return;
    }
    if (count == 0) {
        transmit_all(g, listing);
    }
    if (listing->output) {
        pli_emit(g, "jrt_pli_put_data(%s, (PlItem){0}, 0, 0, 0);", listing->transfer);
    } else {
        pli_emit(g, "jrt_pli_get_data(%s, (const PlNamed[]){%s{0}}, %zu);", listing->transfer,
                 buffer_text(&listing->named), listing->named_count);
    }
    buffer_free(&listing->named);
}

/* ---- GET and PUT ---- */

/* A function's statements share one PlTransfer. What CHECK prints has another, as it may come in the midst of one. */
static Listing open_listing(Generator *g, bool output, Directed directed, bool checking) {
    if (!g->function->transfers) {
        buffer_puts(&g->function->locals, "PlTransfer transfer, checking; ");
        g->function->transfers = true;
    }
    pli_use_scratch(g);
    return (Listing){output, directed, checking ? "&checking" : "&transfer", .end = pli_fresh(g, "end")};
}

static void close_listing(Generator *g, const Listing *listing) {
    pli_emit(g, "%s: jrt_pli_end(%s);", listing->end, listing->transfer);
}

static bool is_substring_of_variable(Generator *g, const Expr *expr) {
    const Builtin *builtin = expr->kind == EXPR_REFERENCE ? pli_builtin_of(g, expr) : NULL;
    if (builtin == NULL || builtin->assign != pli_assign_in_place || expr->parts.items[0].arguments.count == 0) {
        return false;
    }
    const Symbol *string = pli_variable_of(g, expr->parts.items[0].arguments.items[0]);
    return string != NULL && string->type.kind == PL_CHARACTER;
}

static const char *string_item(Generator *g, const Expr *string, bool output) {
    if (!output) {
        return pli_item_of_value(g, pli_convert(g, pli_scalar(g, string), pli_character_type));
    }
    if (is_substring_of_variable(g, string)) {
        return pli_item_of_value(g, pli_scalar(g, string));
    }
    Ref ref = pli_follow(g, pli_locate(g, string));
    if (ref.symbol != NULL && ref.symbol->type.kind != PL_CHARACTER) {
        pli_fault(g, "PUT STRING writes to a CHARACTER variable, and %s is not one", ref.symbol->name);
    }
    return ref.symbol != NULL ? pli_item_of_ref(g, &ref) : "0";
}

static void check_items(Generator *g, Exprs items) {
    for (size_t i = 0; i < items.count; i++) {
        check_items(g, items.items[i]->items);
        pli_emit_check(g, items.items[i]);
    }
}

void pli_emit_stream(Generator *g, Statement *statement) {
    static const struct {
        Clause clause;
        const char *edit;
    } controls[] = {{CLAUSE_PAGE, "PL_EDIT_PAGE"}, {CLAUSE_LINE, "PL_EDIT_LINE"}, {CLAUSE_SKIP, "PL_EDIT_SKIP"}};
    Expr *const *clauses = statement->clauses;
    Listing listing = open_listing(g, statement->kind == STATEMENT_PUT, statement->directed, false);
    if (clauses[CLAUSE_STRING] != NULL) {
        pli_emit(g, "jrt_pli_begin_string(%s, %s, %d, HERE);", listing.transfer,
                 string_item(g, clauses[CLAUSE_STRING], listing.output), listing.output);
    } else {
        pli_emit(g, "jrt_pli_begin(%s, %s, %d, HERE);", listing.transfer,
                 clauses[CLAUSE_FILE] != NULL ? pli_file(g, clauses[CLAUSE_FILE])
                                              : pli_standard_file(g, listing.output ? "SYSPRINT" : "SYSIN"),
                 listing.output);
    }
    if (clauses[CLAUSE_COPY] != NULL) {
        bool named = clauses[CLAUSE_COPY]->kind != EXPR_NUMBER;
        pli_emit(g, "(%s)->copy = %s;", listing.transfer,
                 named ? pli_file(g, clauses[CLAUSE_COPY]) : pli_standard_file(g, "SYSPRINT"));
    }
    for (size_t i = 0; i < COUNT_OF(controls); i++) {
        if (clauses[controls[i].clause] != NULL) {
            pli_emit(g, "jrt_pli_control(%s, %s, %s);", listing.transfer, controls[i].edit,
                     pli_integer(g, pli_scalar(g, clauses[controls[i].clause])));
        }
    }
    transmit(g, &listing, statement->data.items, statement->data.count);
    close_listing(g, &listing);
    for (size_t i = 0; i < statement->data.count && !listing.output; i++) {
        check_items(g, statement->data.items[i].items);
    }
}

void pli_emit_put_data(Generator *g, const Expr *variable) {
    Listing listing = open_listing(g, true, DIRECTED_DATA, true);
    pli_emit(g, "jrt_pli_begin(%s, %s, 1, HERE); jrt_pli_control(%s, PL_EDIT_COLUMN, 1);", listing.transfer,
             pli_standard_file(g, "SYSPRINT"), listing.transfer);
    transmit(g, &listing, &(DataList){.items = {(Expr **)&variable, 1}}, 1);
    close_listing(g, &listing);
}

/* ---- Files and records ---- */

static const char *size_option(Generator *g, const Expr *expr) {
    return expr != NULL ? pli_integer(g, pli_scalar(g, expr)) : "0";
}

void pli_emit_open(Generator *g, Statement *statement) {
    Expr *const *clauses = statement->clauses;
    const char *file = pli_file(g, clauses[CLAUSE_FILE]);
    if (statement->kind == STATEMENT_CLOSE) {
        pli_emit(g, "jrt_pli_close(%s, HERE);", file);
        return;
    }
    uint32_t attributes = statement->file_attributes | (clauses[CLAUSE_PAGESIZE] != NULL ? PL_PRINT : 0);
    pli_emit(g, "jrt_pli_open(%s, %" PRIu32 ", %s, %s, %s, HERE);", file, attributes,
             clauses[CLAUSE_TITLE] != NULL ? pli_characters(g, pli_scalar(g, clauses[CLAUSE_TITLE])) : "(PlText){0}",
             size_option(g, clauses[CLAUSE_LINESIZE]), size_option(g, clauses[CLAUSE_PAGESIZE]));
}

static bool is_all_text(const Symbol *symbol) {
    bool text = symbol->members.count > 0 ||
                ((symbol->type.kind == PL_CHARACTER || symbol->type.kind == PL_PICTURE) && !symbol->type.varying);
    for (size_t i = 0; i < symbol->members.count && text; i++) {
        text = is_all_text(symbol->members.items[i]);
    }
    return text;
}

/* Gives its address, its size and its form. */
static const char *record_variable(Generator *g, const Expr *expr) {
    Ref ref = pli_locate(g, expr);
    if (ref.symbol == NULL || ref.scattered) {
        return ref.symbol == NULL ? "0"
                                  : pli_fault(g, "the elements of a record must lie together, and these do not").code;
    }
    bool varying = ref.rank == 0 && ref.symbol->type.kind == PL_CHARACTER && ref.symbol->type.varying;
    return pli_code(g, "%s, %s, %s", pli_address(g, &ref), pli_size(g, &ref),
                    varying                   ? "PL_AS_VARYING"
                    : is_all_text(ref.symbol) ? "PL_AS_TEXT"
                                              : "PL_AS_BYTES");
}

static void emit_read_set(Generator *g, const char *file, const Expr *pointer) {
    PlType type = {.kind = PL_POINTER};
    pli_symbol_in_context(g, pointer, ATTRIBUTE_POINTER);
    pli_emit(g, "{ char *record = 0; jrt_pli_read_set(%s, &record, HERE); if (record) {", file);
    pli_assign(g, pointer, pli_value(g, type, "record"));
    pli_emit(g, "} }");
}

void pli_emit_record(Generator *g, Statement *statement) {
    Expr *const *clauses = statement->clauses;
    const char *file = pli_file(g, clauses[CLAUSE_FILE]);
    pli_use_scratch(g);
    if (statement->kind == STATEMENT_LOCATE) {
        const Symbol *symbol = pli_variable_of(g, statement->value);
        pli_allocate_based(g, statement, pli_code(g, "jrt_pli_locate(%s, ", file),
                           symbol != NULL && is_all_text(symbol) ? ", PL_AS_TEXT, HERE)" : ", PL_AS_BYTES, HERE)");
    } else if (statement->kind != STATEMENT_READ) {
        pli_emit(g, "jrt_pli_%s(%s, %s, HERE);", statement->kind == STATEMENT_WRITE ? "write" : "rewrite", file,
                 clauses[CLAUSE_FROM] != NULL ? record_variable(g, clauses[CLAUSE_FROM]) : "0, 0, PL_AS_TEXT");
    } else if (clauses[CLAUSE_INTO] != NULL) {
        pli_emit(g, "jrt_pli_read(%s, %s, HERE);", file, record_variable(g, clauses[CLAUSE_INTO]));
    } else if (clauses[CLAUSE_SET] != NULL) {
        emit_read_set(g, file, clauses[CLAUSE_SET]);
    } else {
        pli_emit(g, "jrt_pli_ignore(%s, %s, HERE);", file,
                 clauses[CLAUSE_IGNORE] != NULL ? size_option(g, clauses[CLAUSE_IGNORE]) : "1");
    }
}
