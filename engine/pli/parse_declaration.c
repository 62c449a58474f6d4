/* DECLARE and ALLOCATE. What the attributes mean together is left to symbols.c. */
#include "engine/pli/attributes.h"
#include "engine/pli/parser.h"
#include "engine/pli/symbols.h"
#include "fileio/base/memory.h"

static void parse_item(Parser *parser, Symbols *symbols, bool named);

static int32_t parse_small_integer(Parser *parser) {
    enum { GREATEST = 9999 };
    bool negative = pli_at(parser, "-");
    pli_accept(parser, "+ -");
    const Token *token = pli_peek(parser, 0);
    if (token->kind != TOKEN_CONSTANT || token->constant->type.kind != PL_FIXED || token->constant->type.scale != 0) {
        pli_expected(parser, "a whole number");
        return 1;
    }
    parser->at++;
    int32_t value = token->constant->value < GREATEST ? (int32_t)token->constant->value : GREATEST;
    return negative ? -value : value;
}

/* precision: [( digits [, scale] )] */
static void parse_precision(Parser *parser, Symbol *symbol) {
    if (pli_accept(parser, "(")) {
        symbol->attributes |= ATTRIBUTE_PRECISION;
        symbol->type.precision = parse_small_integer(parser);
        symbol->type.scale = pli_accept(parser, ",") ? parse_small_integer(parser) : 0;
        pli_expect(parser, ")");
    }
}

/* extent: * | expression [REFER ( reference )] */
static Extent parse_extent(Parser *parser) {
    if (pli_accept(parser, "*")) {
        return (Extent){.star = true};
    }
    Extent extent = {.value = pli_parse_expression(parser)};
    if (pli_accept(parser, "REFER")) {
        pli_expect(parser, "(");
        extent.refer = pli_parse_reference(parser);
        pli_expect(parser, ")");
    }
    return extent;
}

static void parse_length(Parser *parser, Symbol *symbol) {
    if (pli_accept(parser, "(")) {
        symbol->length = parse_extent(parser);
        pli_expect(parser, ")");
    }
}

/* bounds: ( [extent :] extent, ... ) */
static void parse_bounds(Parser *parser, Symbol *symbol) {
    if (symbol->bounds.count > 0) {
        pli_error(parser->program, pli_peek(parser, 0)->place, "%s is given its bounds twice", symbol->name);
    }
    pli_expect(parser, "(");
    do {
        Bounds bounds = {.upper = parse_extent(parser)};
        if (pli_accept(parser, ":")) {
            bounds.lower = bounds.upper;
            bounds.upper = parse_extent(parser);
        } else {
            bounds.lower.star = bounds.upper.star;
        }
        LIST_ADD(parser->arena, symbol->bounds, bounds);
    } while (pli_accept(parser, ","));
    pli_expect(parser, ")");
}

static void parse_picture(Parser *parser, Symbol *symbol) {
    symbol->type = pli_parse_picture(parser);
}

static void parse_base(Parser *parser, Symbol *symbol) {
    if (pli_at(parser, "(")) {
        symbol->base = pli_parse_parenthesised(parser);
    } else if ((symbol->attributes & (ATTRIBUTE_DEFINED | ATTRIBUTE_VALUE)) != 0) {
        symbol->base = pli_parse_reference(parser);
    }
}

static void parse_position(Parser *parser, Symbol *symbol) {
    symbol->position = pli_parse_parenthesised(parser);
}

static void parse_like(Parser *parser, Symbol *symbol) {
    symbol->like = pli_parse_reference(parser);
}

static void skip_list(Parser *parser, Symbol *symbol) {
    (void)symbol;
    pli_skip_parentheses(parser);
}

/* Whether the parenthesis here holds an iteration factor. That of (3)'A' belongs to the string. */
static bool factor_is_next(const Parser *parser) {
    const Token *after = pli_after_parentheses(parser);
    if (!pli_at(parser, "(") || after == pli_peek(parser, 0)) {
        return false;
    }
    if (after->kind == TOKEN_CONSTANT) {
        return after->constant->kind != EXPR_STRING || pli_peek(parser, 1)->kind != TOKEN_CONSTANT;
    }
    return after->kind == TOKEN_NAME || pli_token_is(after, "( + - ^") ||
           (pli_token_is(after, "*") && pli_token_is(after + 1, ", )"));
}

/* initials: ( [( count )] {* | expression | initials}, ... ) */
static void parse_initials(Parser *parser, Initials *list) {
    pli_nest(parser);
    pli_expect(parser, "(");
    do {
        Initial *initial = ARENA_NEW(parser->arena, Initial);
        if (factor_is_next(parser) && pli_accept(parser, "(")) {
            Place place = pli_peek(parser, 0)->place;
            initial->count = pli_accept(parser, "*") ? pli_new_expr(parser->program, EXPR_STAR, place)
                                                     : pli_parse_expression(parser);
            pli_expect(parser, ")");
        }
        if (pli_at(parser, "(") && pli_token_is(pli_after_parentheses(parser), ", )")) {
            parse_initials(parser, &initial->items);
        } else if (!pli_accept(parser, "*")) {
            initial->value = pli_parse_expression(parser);
        }
        LIST_ADD(parser->arena, *list, initial);
    } while (pli_accept(parser, ","));
    pli_expect(parser, ")");
    parser->depth--;
}

static void parse_initial(Parser *parser, Symbol *symbol) {
    Place place = pli_peek(parser, 0)->place;
    if (pli_accept(parser, "CALL")) {
        symbol->initial_call = pli_new_statement(parser, STATEMENT_CALL, place);
        symbol->initial_call->value = pli_parse_reference(parser);
    } else {
        parse_initials(parser, &symbol->initials);
    }
}

/* Makes structures of a list by its level numbers, and gives the items that are in none. */
static Symbols build_structures(Parser *parser, Symbols flat) {
    Symbols roots = {0};
    Symbol *last = NULL;
    for (size_t i = 0; i < flat.count; i++) {
        Symbol *symbol = flat.items[i];
        Symbol *parent = symbol->level > 1 ? last : NULL;
        while (parent != NULL && parent->level >= symbol->level) {
            parent = parent->parent;
        }
        int32_t depth = 1;
        for (const Symbol *outer = parent; outer != NULL; outer = outer->parent) {
            depth++;
        }
        if (symbol->level > 1 && (parent == NULL || parent->level == 0 || depth > LEVEL_LIMIT)) {
            pli_error(parser->program, symbol->place, "%s must be within a structure of level 1, at most %d deep",
                      symbol->name, LEVEL_LIMIT);
            parent = NULL;
        }
        symbol->parent = parent;
        if (parent != NULL) {
            LIST_ADD(parser->arena, parent->members, symbol);
        } else {
            LIST_ADD(parser->arena, roots, symbol);
        }
        last = symbol;
    }
    return roots;
}

static Symbols parse_items(Parser *parser, bool named) {
    Symbols flat = {0};
    do {
        parse_item(parser, &flat, named);
    } while (pli_accept(parser, ","));
    return flat;
}

/* descriptors: [( [level] [bounds] attributes, ... )] */
static void parse_descriptors(Parser *parser, Symbol *symbol) {
    if (!pli_accept(parser, "(")) {
        return;
    }
    symbol->described = true;
    symbol->parameters = pli_at(parser, ")") ? (Symbols){0} : build_structures(parser, parse_items(parser, false));
    pli_expect(parser, ")");
    for (size_t i = 0; i < symbol->parameters.count; i++) {
        Symbol **parameter = &symbol->parameters.items[i];
        bool blank = (*parameter)->attributes == 0 && (*parameter)->members.count == 0;
        *parameter = blank ? NULL : *parameter;
    }
}

static void parse_returns(Parser *parser, Symbol *symbol) {
    Symbols result = {0};
    pli_expect(parser, "(");
    parse_item(parser, &result, false);
    pli_expect(parser, ")");
    symbol->returns = result.items[0];
    symbol->returns->name = symbol->name;
}

/* generic: ( name {ENTRY | WHEN} descriptors, ... ) */
static void parse_generic(Parser *parser, Symbol *symbol) {
    pli_expect(parser, "(");
    do {
        Place place = pli_peek(parser, 0)->place;
        Symbol *member = pli_new_symbol(parser->program, pli_expect_name(parser, "the name of a procedure"), place);
        if (pli_accept(parser, "WHEN")) {
            parse_descriptors(parser, member);
        }
        while (pli_parse_attribute(parser, member)) {
        }
        LIST_ADD(parser->arena, symbol->parameters, member);
    } while (pli_accept(parser, ","));
    pli_expect(parser, ")");
}

typedef struct {
    const char *keywords;
    uint32_t attribute;
    void (*parse)(Parser *parser, Symbol *symbol);
    uint32_t file_attribute;
    const char *left_out;
} AttributeRule;

static const AttributeRule rules[] = {
    {"FIXED", ATTRIBUTE_FIXED, .parse = parse_precision},
    {"FLOAT", ATTRIBUTE_FLOAT, .parse = parse_precision},
    {"BINARY BIN", ATTRIBUTE_BINARY, .parse = parse_precision},
    {"DECIMAL DEC", ATTRIBUTE_DECIMAL, .parse = parse_precision},
    {"REAL", ATTRIBUTE_REAL, .parse = parse_precision},
    {"COMPLEX CPLX", ATTRIBUTE_COMPLEX, .parse = parse_precision},
    {"PRECISION PREC", 0, .parse = parse_precision},
    {"UNSIGNED", .attribute = ATTRIBUTE_UNSIGNED},
    {"CHARACTER CHAR", ATTRIBUTE_CHARACTER, .parse = parse_length},
    {"BIT", ATTRIBUTE_BIT, .parse = parse_length},
    {"VARYING VAR", ATTRIBUTE_VARYING, .parse = parse_length},
    {"PICTURE PIC", ATTRIBUTE_PICTURE, .parse = parse_picture},
    {"POINTER PTR", .attribute = ATTRIBUTE_POINTER},
    {"LABEL FORMAT", ATTRIBUTE_LABEL, .parse = skip_list},
    {"ENTRY", ATTRIBUTE_ENTRY, .parse = parse_descriptors},
    {"RETURNS", 0, .parse = parse_returns},
    {"GENERIC", ATTRIBUTE_GENERIC, .parse = parse_generic},
    {"BUILTIN", .attribute = ATTRIBUTE_BUILTIN},
    {"CONDITION COND", .attribute = ATTRIBUTE_CONDITION},
    {"LIKE", ATTRIBUTE_LIKE, .parse = parse_like},
    {"UNION CELL", .attribute = ATTRIBUTE_UNION},
    {"DIMENSION DIM", 0, .parse = parse_bounds},
    {"AUTOMATIC AUTO", .attribute = ATTRIBUTE_AUTOMATIC},
    {"STATIC", .attribute = ATTRIBUTE_STATIC},
    {"CONTROLLED CTL", .attribute = ATTRIBUTE_CONTROLLED},
    {"BASED", ATTRIBUTE_BASED, .parse = parse_base},
    {"DEFINED DEF", ATTRIBUTE_DEFINED, .parse = parse_base},
    {"POSITION POS", 0, .parse = parse_position},
    {"VALUE", ATTRIBUTE_VALUE, .parse = parse_base},
    {"EXTERNAL EXT", ATTRIBUTE_EXTERNAL, .parse = skip_list},
    {"INTERNAL INT", .attribute = ATTRIBUTE_INTERNAL},
    {"VARIABLE", .attribute = ATTRIBUTE_VARIABLE},
    {"INITIAL INIT", ATTRIBUTE_INITIAL, .parse = parse_initial},
    {"FILE", .attribute = ATTRIBUTE_FILE},
    {"INPUT", ATTRIBUTE_FILE, .file_attribute = PL_INPUT},
    {"OUTPUT", ATTRIBUTE_FILE, .file_attribute = PL_OUTPUT},
    {"UPDATE", ATTRIBUTE_FILE, .file_attribute = PL_UPDATE},
    {"STREAM", ATTRIBUTE_FILE, .file_attribute = PL_STREAM},
    {"PRINT", ATTRIBUTE_FILE, .file_attribute = PL_PRINT},
    {"RECORD SEQUENTIAL SEQL", ATTRIBUTE_FILE, .file_attribute = PL_RECORDS},
    {"ENVIRONMENT ENV BUFFERED BUF UNBUFFERED UNBUF", ATTRIBUTE_FILE, .parse = skip_list},
    {"ALIGNED UNALIGNED UNAL PACKED SIGNED NONVARYING NONVAR NORMAL ABNORMAL REDUCIBLE IRREDUCIBLE SECONDARY CONNECTED "
     "CONN ASSIGNABLE ASGN NONASSIGNABLE NONASGN BYADDR PARAMETER PARM IEEE HEXADEC NATIVE",
     .attribute = 0},
    {"OPTIONS USES SETS", 0, .parse = skip_list},
    {"TASK EVENT EXCLUSIVE", .left_out = "multitasking"},
    {"KEYED DIRECT BACKWARDS TRANSIENT", .left_out = "keyed files and direct access"},
    {"AREA OFFSET", .left_out = "AREA storage"},
    {"TYPE HANDLE ORDINAL BYVALUE OPTIONAL VARYINGZ WIDECHAR GRAPHIC", .left_out = "later dialects of PL/I"},
};

bool pli_parse_attribute(Parser *parser, Symbol *symbol) {
    for (const AttributeRule *rule = rules; rule < rules + COUNT_OF(rules); rule++) {
        if (rule->left_out != NULL && pli_at(parser, rule->keywords)) {
            pli_refuse(parser, rule->left_out);
        } else if (pli_accept(parser, rule->keywords)) {
            symbol->attributes |= rule->attribute;
            symbol->file_attributes |= rule->file_attribute;
            if (rule->parse != NULL) {
                rule->parse(parser, symbol);
            }
            return true;
        }
    }
    return false;
}

/* Gives the symbol what was factored out of it. */
static void merge(Parser *parser, Symbol *symbol, const Symbol *factored) {
    if ((factored->attributes & (ATTRIBUTE_PRECISION | ATTRIBUTE_PICTURE)) != 0 &&
        (symbol->attributes & (ATTRIBUTE_PRECISION | ATTRIBUTE_PICTURE)) == 0) {
        symbol->type = factored->type;
    }
    if (factored->bounds.count > 0 && symbol->bounds.count > 0) {
        pli_error(parser->program, symbol->place, "%s is given its bounds twice", symbol->name);
    }
    symbol->attributes |= factored->attributes;
    symbol->file_attributes |= factored->file_attributes;
    symbol->level = symbol->level != 0 ? symbol->level : factored->level;
    symbol->bounds = symbol->bounds.count > 0 ? symbol->bounds : factored->bounds;
    symbol->length = symbol->length.value != NULL || symbol->length.star ? symbol->length : factored->length;
    symbol->base = symbol->base != NULL ? symbol->base : factored->base;
    symbol->position = symbol->position != NULL ? symbol->position : factored->position;
    symbol->like = symbol->like != NULL ? symbol->like : factored->like;
    symbol->initials = symbol->initials.count > 0 ? symbol->initials : factored->initials;
    symbol->initial_call = symbol->initial_call != NULL ? symbol->initial_call : factored->initial_call;
    symbol->returns = symbol->returns != NULL ? symbol->returns : factored->returns;
    symbol->parameters = symbol->parameters.count > 0 ? symbol->parameters : factored->parameters;
    symbol->described |= factored->described;
}

/* item: [level] {name | * | ( item, ... )} [bounds] attributes. A descriptor has no name. */
static void parse_item(Parser *parser, Symbols *symbols, bool named) {
    pli_nest(parser);
    int32_t level = pli_peek(parser, 0)->kind == TOKEN_CONSTANT ? parse_small_integer(parser) : 0;
    Symbol *symbol = pli_new_symbol(parser->program, "", pli_peek(parser, 0)->place);
    Symbols inner = {0};
    symbol->level = level;
    if (named && pli_accept(parser, "(")) {
        inner = parse_items(parser, true);
        pli_expect(parser, ")");
    } else if (!pli_accept(parser, "*") && named) {
        symbol->name = pli_expect_name(parser, "a name to declare");
    }
    if (pli_at(parser, "(")) {
        parse_bounds(parser, symbol);
    }
    while (pli_parse_attribute(parser, symbol)) {
    }
    if (pli_peek(parser, 0)->kind == TOKEN_NAME && !pli_at(parser, "SET IN")) {
        pli_expected(parser, "an attribute, a comma or a semicolon");
    }
    for (size_t i = 0; i < inner.count; i++) {
        merge(parser, inner.items[i], symbol);
        LIST_ADD(parser->arena, *symbols, inner.items[i]);
    }
    if (inner.count == 0) {
        LIST_ADD(parser->arena, *symbols, symbol);
    }
    parser->depth--;
}

void pli_parse_declare(Parser *parser, Statement *statement) {
    (void)statement;
    Symbols roots = build_structures(parser, parse_items(parser, true));
    for (size_t i = 0; i < roots.count; i++) {
        pli_declare(parser->program, parser->block, roots.items[i]);
    }
}

/* allocate: ALLOCATE item [SET ( pointer )], ... */
void pli_parse_allocate(Parser *parser, Statement *statement) {
    Symbols flat = {0};
    do {
        parse_item(parser, &flat, true);
        Symbol *last = flat.items[flat.count - 1];
        last->base = pli_accept(parser, "SET") ? pli_parse_parenthesised(parser) : NULL;
        if (pli_at(parser, "IN")) {
            pli_refuse(parser, "AREA storage");
        }
    } while (pli_accept(parser, ","));
    Symbols roots = build_structures(parser, flat);
    for (size_t i = 0; i < roots.count; i++) {
        Statement *step = pli_add_step(parser, statement, STATEMENT_ALLOCATE);
        step->allocated = roots.items[i];
        step->value = pli_new_name(parser->program, roots.items[i]->name, roots.items[i]->place);
        step->clauses[CLAUSE_SET] = roots.items[i]->base;
    }
}
