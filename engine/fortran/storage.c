/* COMMON and EQUIVALENCE: where each variable that shares storage lies. */
#include "engine/fortran/parser.h"

#include <inttypes.h>

/* Variables that EQUIVALENCE joins form a tree, in which each knows its offset from its parent. */
typedef struct Member {
    struct Member *parent;
    int64_t offset;
    size_t size;    /* of the tree, at its root */
    Symbol *anchor; /* at the root: a variable of the tree that is in COMMON */
    int64_t lowest; /* at the root: the least offset in the tree */
    Block *block;   /* at the root */
    bool joined;
} Member;

static int64_t size_of(const Parser *parser, const Symbol *symbol) {
    int64_t size = symbol_element_size(parser->machine, symbol);
    return size > 0 && symbol->elements > 0 ? size * symbol->elements : 0;
}

/* In characters. A word machine cannot put a number inside a word, whatever the options say. */
static int64_t alignment_of(const Parser *parser, const Symbol *symbol, bool preferred) {
    const Machine *machine = parser->machine;
    if (symbol->type == TYPE_CHARACTER) {
        return 1;
    }
    int64_t words =
        preferred && !parser->options->unaligned ? machine->types[symbol->type].alignment / machine->word_size : 1;
    return words * machine->word_characters;
}

static int64_t constant_index(Parser *parser, Expr *expr) {
    int64_t value = 0;
    if (!fold_integer(parser, expr, &value)) {
        value = fold_needed(parser, expr, "a subscript or character position here")->integer;
    }
    if (value > MAX_STORAGE || value < -2 * MAX_STORAGE) {
        parser_fail(parser, expr->place, "%" PRId64 " is far outside any array", value);
    }
    return value;
}

int64_t storage_offset(Parser *parser, Expr *expr, bool within_bounds) {
    if (expr->kind == EXPR_SUBSTRING) {
        return storage_offset(parser, expr_operand(expr, 0), within_bounds) +
               constant_index(parser, expr_operand(expr, 1)) - 1;
    }
    const Symbol *symbol = expr->symbol;
    if (symbol->elements == LENGTH_UNKNOWN) {
        parser_abandon(parser); /* its bounds were in error */
    }
    __extension__ __int128 offset = 0;
    int64_t stride = symbol_element_size(parser->machine, symbol);
    for (size_t i = 0; i < expr->operands.count; i++) {
        const Dimension *dimension = &symbol->dimensions.items[i];
        offset += (__extension__(__int128) stride) *
                  (constant_index(parser, expr_operand(expr, i)) - dimension->lower->integer);
        stride *= dimension->upper->integer - dimension->lower->integer + 1;
    }
    if (within_bounds ? offset < 0 || offset >= size_of(parser, symbol)
                      : offset > MAX_STORAGE || offset < -MAX_STORAGE) {
        parser_fail(parser, expr->place, "this element lies outside %s, which has %" PRId64 " elements", symbol->name,
                    symbol->elements);
    }
    return (int64_t)offset;
}

/* ---- The statement ---- */

void parse_equivalence(Parser *parser) {
    LIST_ADD(parser->arena, parser->equivalence_statements, scan_span(parser));
    parser->at = parser->text->length;
}

static void parse_equivalence_item(Parser *parser, bool first) {
    Place place = scan_place(parser);
    size_t length = scan_name_length(parser, scan_rest(parser));
    const Symbol *known = name_find(parser, scan_rest(parser), length);
    if (length > 0 && scan_rest(parser)[length] == '(' && (known == NULL || !symbol_is_array(known)) &&
        scan_find(scan_rest(parser) + length + 1, ":") == NULL) {
        parser_fail(parser, place, "%.*s has subscripts but is not an array; give it a DIMENSION", (int)length,
                    scan_rest(parser));
    }
    Expr *item = parse_primary(parser);
    Symbol *symbol = expr_variable(item);
    if (symbol == NULL || symbol->dummy || symbol->length == LENGTH_UNKNOWN) {
        parser_fail(parser, place, "EQUIVALENCE takes only variables, arrays and their parts, and no dummy argument");
    }
    LIST_ADD(parser->arena, parser->equivalences,
             (Equivalence){symbol, storage_offset(parser, item, false), place, first});
}

/* equivalence: EQUIVALENCE ( item , item {, item} ) {[,] ( ... )} */
static void parse_equivalence_lists(Parser *parser) {
    do {
        scan_expect(parser, "(");
        parse_equivalence_item(parser, true);
        while (scan_accept(parser, ",")) {
            parse_equivalence_item(parser, false);
        }
        scan_expect(parser, ")");
    } while (scan_accept(parser, ",") || scan_peek(parser) == '(');
    scan_expect_end(parser);
}

/* ---- The layout ---- */

static void lay_out_common(Parser *parser, Block *block) {
    for (size_t i = 0; i < block->members.count; i++) {
        Symbol *symbol = block->members.items[i];
        int64_t alignment = alignment_of(parser, symbol, true);
        symbol->offset = (block->size + alignment - 1) / alignment * alignment;
        block->size = symbol->offset + size_of(parser, symbol);
    }
}

/* Gives the root, and adds the member's offset from it to `offset`. */
static Member *find_root(Member *member, int64_t *offset) {
    for (; member->parent != NULL; member = member->parent) {
        *offset += member->offset;
    }
    return member;
}

/* Where the root of an anchored tree lies in the anchor's block. */
static int64_t root_position(Member *members, const Member *root) {
    int64_t offset = 0;
    find_root(&members[root->anchor->number], &offset);
    return root->anchor->offset - offset;
}

static void join(Parser *parser, Member *members, Equivalence a, Equivalence b) {
    members[a.symbol->number].joined = members[b.symbol->number].joined = true;
    Member *left = find_root(&members[a.symbol->number], &a.offset);
    Member *right = find_root(&members[b.symbol->number], &b.offset);
    bool both_common = left->anchor != NULL && right->anchor != NULL;
    if (left == right
            ? a.offset != b.offset
            : both_common && (left->anchor->block != right->anchor->block ||
                              root_position(members, left) + a.offset != root_position(members, right) + b.offset)) {
        parser_error(parser, b.place,
                     "%s and %s cannot share this storage: COMMON or an earlier EQUIVALENCE places them otherwise",
                     a.symbol->name, b.symbol->name);
        return;
    }
    if (left == right) {
        return;
    }
    Member *root = left->size >= right->size ? left : right;
    Member *child = root == left ? right : left;
    child->parent = root;
    child->offset = root == left ? a.offset - b.offset : b.offset - a.offset;
    root->size += child->size;
    root->anchor = root->anchor != NULL ? root->anchor : child->anchor;
}

/* The values of a function's entries are one variable under several names. */
static void join_results(Parser *parser, Member *members) {
    const Unit *unit = parser->unit;
    for (size_t i = 1; unit->kind == UNIT_FUNCTION && i < unit->entries.count; i++) {
        const Entry *first = unit->entries.items[0];
        const Entry *entry = unit->entries.items[i];
        if ((first->result->type == TYPE_CHARACTER) != (entry->result->type == TYPE_CHARACTER)) {
            parser_error(parser, entry->place, "%s and %s must both be CHARACTER, or neither", first->name,
                         entry->name);
        } else if (first->result->type != TYPE_CHARACTER) {
            join(parser, members, (Equivalence){.symbol = first->result},
                 (Equivalence){.symbol = entry->result, .place = entry->place});
        }
    }
}

static Place equivalence_place(const Parser *parser, const Symbol *symbol) {
    for (size_t i = 0; i < parser->equivalences.count; i++) {
        if (parser->equivalences.items[i].symbol == symbol) {
            return parser->equivalences.items[i].place;
        }
    }
    return symbol->place;
}

static void place_member(Parser *parser, Member *members, Symbol *symbol) {
    int64_t offset = 0;
    Member *root = find_root(&members[symbol->number], &offset);
    if (root->block == NULL) {
        root->block = root->anchor != NULL ? root->anchor->block : ARENA_NEW(parser->arena, Block);
        if (root->anchor == NULL) {
            root->block->number = symbol->number;
            LIST_ADD(parser->arena, parser->unit->blocks, root->block);
        }
    }
    Block *block = symbol->block = root->block;
    symbol->offset = offset + (root->anchor != NULL ? root_position(members, root) : -root->lowest);
    if (symbol->offset < 0) {
        parser_error(parser, equivalence_place(parser, symbol), "%s would begin before its COMMON block does",
                     symbol->name);
    } else if (symbol->offset % alignment_of(parser, symbol, block->name != NULL && parser->dialect->aligned_common) !=
               0) {
        parser_error(parser, equivalence_place(parser, symbol),
                     "this EQUIVALENCE puts %s off the boundary that %s needs%s", symbol->name, type_name(symbol->type),
                     parser->dialect->aligned_common ? "; the option NOALC allows it" : "");
    }
    int64_t end = symbol->offset + size_of(parser, symbol);
    block->size = end > block->size ? end : block->size;
}

/* A local group starts low enough for all its members, and so that its numbers fall on words. */
static void find_origins(const Parser *parser, Member *members) {
    const SymbolList *symbols = &parser->unit->symbols;
    for (size_t i = 0; i < symbols->count; i++) {
        int64_t offset = 0;
        Member *root = find_root(&members[i], &offset);
        root->lowest = offset < root->lowest ? offset : root->lowest;
    }
    for (size_t i = 0; i < symbols->count; i++) {
        int64_t offset = 0;
        Member *root = find_root(&members[i], &offset);
        if (members[i].joined && symbols->items[i]->type != TYPE_CHARACTER) {
            int64_t word = parser->machine->types[parser->machine->integer].characters;
            if (word > 1 && size_of(parser, symbols->items[i]) >= word) {
                root->lowest -= (word - (offset - root->lowest) % word) % word;
            }
        }
    }
}

void storage_lay_out(Parser *parser) {
    const Unit *unit = parser->unit;
    for (size_t i = 0; i < unit->blocks.count; i++) {
        lay_out_common(parser, unit->blocks.items[i]);
    }
    for (size_t i = 0; i < parser->equivalence_statements.count; i++) {
        parser_run(parser, parser->equivalence_statements.items[i], parse_equivalence_lists);
    }
    if (parser->equivalences.count == 0 && unit->entries.count < 2) {
        return;
    }
    Member *members = ARENA_ARRAY(parser->arena, Member, unit->symbols.count);
    for (size_t i = 0; i < unit->symbols.count; i++) {
        members[i] =
            (Member){.size = 1, .anchor = unit->symbols.items[i]->block != NULL ? unit->symbols.items[i] : NULL};
    }
    for (size_t i = 1; i < parser->equivalences.count; i++) {
        if (!parser->equivalences.items[i].first) {
            join(parser, members, parser->equivalences.items[i - 1], parser->equivalences.items[i]);
        }
    }
    join_results(parser, members);
    find_origins(parser, members);
    for (size_t i = 0; i < unit->symbols.count; i++) {
        if (members[i].joined) {
            place_member(parser, members, unit->symbols.items[i]);
        }
    }
}
