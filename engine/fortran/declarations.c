/* Specification statements. Bounds, lengths and initial values are passed over and parsed when all types are known. */
#include "engine/fortran/parser.h"

#include "fileio/base/memory.h"

#include <inttypes.h>
#include <string.h>

/* ---- Types ---- */

/* `first` and `last` bound the types that a length may pick; a word with no length has them equal. */
static const struct {
    const char *word;
    Type first, last;
} type_words[] = {
    {"INTEGER", TYPE_I1, TYPE_I8},
    {"LOGICAL", TYPE_L1, TYPE_L8},
    {"REAL", TYPE_R4, TYPE_R16},
    {"CHARACTER", TYPE_CHARACTER, TYPE_CHARACTER},
    {"DOUBLEPRECISIONCOMPLEX", TYPE_C16, TYPE_C16},
    {"DOUBLEPRECISION", TYPE_R8, TYPE_R8},
    {"DOUBLECOMPLEX", TYPE_C16, TYPE_C16},
    {"DOUBLEINTEGER", TYPE_I4, TYPE_I4},
    {"COMPLEXDOUBLEPRECISION", TYPE_C16, TYPE_C16},
    {"COMPLEXQUADRUPLEPRECISION", TYPE_C32, TYPE_C32},
    {"COMPLEXQUADRUPLE", TYPE_C32, TYPE_C32},
    {"COMPLEX", TYPE_C8, TYPE_C32},
    {"QUADRUPLEPRECISION", TYPE_R16, TYPE_R16},
    {"QUADRUPLE", TYPE_R16, TYPE_R16},
    {"BYTE", TYPE_I1, TYPE_I1},
};

static const int64_t type_lengths[TYPE_COUNT] = {0, 1, 2, 4, 8, 1, 2, 4, 8, 4, 8, 16, 8, 16, 32, 0};

static size_t type_row(const Parser *parser) {
    size_t row = 0;
    while (row < COUNT_OF(type_words) && !scan_sees(parser, type_words[row].word)) {
        row++;
    }
    return row;
}

bool sees_type(const Parser *parser) {
    return type_row(parser) < COUNT_OF(type_words);
}

/* The type of the same class as `type` that has the length. */
static Type type_of_length(Parser *parser, Type type, int64_t length, Place place) {
    size_t row = 0;
    while (type < type_words[row].first || type > type_words[row].last ||
           type_words[row].first == type_words[row].last) {
        row++;
    }
    bool ranges = parser->dialect->length_ranges && !type_is_integral(type);
    for (Type each = type_words[row].last; each >= type_words[row].first; each--) {
        if (length == type_lengths[each] ||
            (ranges && (length > type_lengths[each] || each == type_words[row].first))) {
            return each;
        }
    }
    parser_fail(parser, place, "there is no %s*%" PRId64 "; its lengths are %s", type_words[row].word, length,
                type_is_integral(type) ? "1, 2, 4 and 8"
                : type_is_real(type)   ? "4, 8 and 16"
                                       : "8, 16 and 32");
}

static void skip_length(Parser *parser) {
    if (scan_peek(parser) == '(') {
        scan_skip_parentheses(parser);
    } else {
        scan_integer(parser, "a length");
    }
}

/* A type that the machine lacks is reported, and one that it has stands in, so that its variables raise no more errors.
 */
static TypeSpec available(Parser *parser, TypeSpec spec, Place place) {
    if (!type_check(parser, spec.type, place)) {
        const Machine *machine = parser->machine;
        spec.type = type_is_integer(spec.type)   ? machine->integer
                    : type_is_logical(spec.type) ? machine->logical
                    : type_is_real(spec.type)    ? machine->real
                                                 : machine->complex;
    }
    return spec;
}

static TypeSpec parse_star_length(Parser *parser, TypeSpec spec) {
    Place place = scan_place(parser);
    if (spec.type == TYPE_CHARACTER) {
        spec.length = scan_span(parser);
        skip_length(parser);
    } else {
        spec.type = type_of_length(parser, spec.type, scan_integer(parser, "a length"), place);
    }
    return spec;
}

TypeSpec parse_own_length(Parser *parser, TypeSpec spec) {
    Place place = scan_place(parser);
    if (!scan_accept(parser, "*")) {
        return spec;
    }
    /* Only here can a bare name be a length: after the type's word it would run into the first variable's name. */
    if (spec.type == TYPE_CHARACTER && is_letter(scan_peek(parser))) {
        spec.length = scan_span(parser);
        parser->at += scan_name_length(parser, scan_rest(parser));
        return spec;
    }
    return available(parser, parse_star_length(parser, spec), place);
}

/* In IMPLICIT REAL (A-H) the parentheses hold letters, not a kind. */
static bool sees_selector(const Parser *parser) {
    const char *after = scan_peek(parser) == '(' ? scan_after_parentheses(scan_rest(parser)) : NULL;
    return after != NULL && (*after == '(' || strncmp(parser->text->code, "IMPLICIT", strlen("IMPLICIT")) != 0);
}

/* type: word [* length | ( [KIND=] kind ) | ( [LEN=] length )] */
TypeSpec parse_type(Parser *parser) {
    Place place = scan_place(parser);
    size_t row = type_row(parser);
    if (row == COUNT_OF(type_words)) {
        parser_expected(parser, "a type");
    }
    scan_expect(parser, type_words[row].word);
    const Machine *machine = parser->machine;
    TypeSpec spec = {.type = type_words[row].first};
    if (spec.type != type_words[row].last) {
        spec.type = spec.type == TYPE_I1   ? machine->integer
                    : spec.type == TYPE_L1 ? machine->logical
                    : spec.type == TYPE_R4 ? machine->real
                                           : machine->complex;
    }
    if (scan_accept(parser, "*") || (spec.type == TYPE_CHARACTER && sees_selector(parser))) {
        spec = parse_star_length(parser, spec);
    } else if (sees_selector(parser)) {
        scan_expect(parser, "(");
        scan_accept(parser, "KIND=");
        int64_t kind = parse_constant_integer(parser, "a kind");
        spec.type =
            type_of_length(parser, spec.type, type_is_complex(spec.type) ? 2 * (kind % INT32_MAX) : kind, place);
        scan_expect(parser, ")");
    }
    return available(parser, spec, place);
}

void declare_type(Parser *parser, Symbol *symbol, TypeSpec spec, Place place) {
    if (symbol->declared.type != TYPE_NONE) {
        bool same = symbol->declared.type == spec.type && spec.type != TYPE_CHARACTER;
        program_report(parser->program, same ? SEVERITY_WARNING : SEVERITY_ERROR, place,
                       "%s already has a type; remove one of its declarations", symbol->name);
        return;
    }
    symbol->declared = spec;
    symbol->settled = false;
    if (symbol->kind == SYMBOL_PARAMETER) {
        name_settle(parser, symbol);
        symbol->value = fold_needed(parser, expr_convert(parser, symbol->value, symbol->type), "a PARAMETER");
    }
}

/* implicit: IMPLICIT NONE | IMPLICIT type ( letter [- letter] {, ...} ) {, ...} */
static size_t parse_letter(Parser *parser) {
    char letter = scan_peek(parser);
    if (!is_letter(letter) && letter != '$') {
        parser_expected(parser, "a letter");
    }
    parser->at++;
    return letter == '$' ? LETTERS - 1 : (size_t)(letter - 'A');
}

void parse_implicit(Parser *parser) {
    if (scan_accept(parser, "NONE")) {
        for (size_t letter = 0; letter < LETTERS; letter++) {
            parser->implicit[letter].type = parser->implicit_given[letter] ? parser->implicit[letter].type : TYPE_NONE;
        }
        return;
    }
    do {
        TypeSpec spec = parse_type(parser);
        scan_expect(parser, "(");
        do {
            Place place = scan_place(parser);
            size_t first = parse_letter(parser);
            size_t last = scan_accept(parser, "-") ? parse_letter(parser) : first;
            if (last < first) {
                parser_fail(parser, place, "a range of letters must be in alphabetical order");
            }
            for (size_t letter = first; letter <= last; letter++) {
                if (parser->implicit_given[letter] && parser->implicit[letter].type != spec.type) {
                    parser_fail(parser, place, "IMPLICIT has already given one of these letters another type");
                }
                parser->implicit[letter] = spec;
                parser->implicit_given[letter] = true;
            }
        } while (scan_accept(parser, ","));
        scan_expect(parser, ")");
    } while (scan_accept(parser, ","));
}

/* ---- Arrays ---- */

static void declare_bounds(Parser *parser, Symbol *symbol, Span bounds, Place place) {
    if (symbol_is_array(symbol)) {
        parser_error(parser, place, "%s already has dimensions; remove one of its declarations", symbol->name);
    } else if (symbol->kind != SYMBOL_VARIABLE || symbol->result) {
        parser_error(parser, place, "%s is not a variable, so it cannot have dimensions", symbol->name);
    } else {
        symbol->bounds = bounds;
    }
}

static void parse_optional_bounds(Parser *parser, Symbol *symbol, Place place) {
    if (scan_peek(parser) == '(') {
        Span bounds = scan_span(parser);
        scan_skip_parentheses(parser);
        declare_bounds(parser, symbol, bounds, place);
    }
}

/* ---- Type statements ---- */

static void define_parameter(Parser *parser, Symbol *symbol, Place place, bool typed_by_value) {
    Expr *value = fold_needed(parser, parse_expression(parser), "a PARAMETER");
    if (typed_by_value && symbol->declared.type == TYPE_NONE) {
        symbol->settled = true;
        symbol->type = value->type;
        symbol->length = value->length;
    }
    name_need_type(parser, symbol, place);
    value = fold_needed(parser, expr_convert(parser, value, symbol->type), "a PARAMETER");
    if (symbol->type == TYPE_CHARACTER && symbol->length != LENGTH_UNKNOWN) {
        value = expr_text_of_length(parser, value, symbol->length);
    }
    name_classify(parser, symbol, SYMBOL_PARAMETER, place);
    name_refer(parser, &symbol->references, place, true);
    symbol->length = value->length;
    symbol->value = value;
}

typedef struct {
    TypeSpec spec;
    Span bounds;
    bool parameter, external;
} Attributes;

/* attributes: {, (PARAMETER | DIMENSION bounds | EXTERNAL | SAVE | INTENT (...))} :: */
static void parse_attributes(Parser *parser, Attributes *attributes) {
    while (scan_accept(parser, ",")) {
        if (scan_accept(parser, "PARAMETER")) {
            attributes->parameter = true;
        } else if (scan_accept(parser, "EXTERNAL")) {
            attributes->external = true;
        } else if (scan_sees(parser, "DIMENSION(") && scan_accept(parser, "DIMENSION")) {
            attributes->bounds = scan_span(parser);
            scan_skip_parentheses(parser);
        } else if (scan_sees(parser, "INTENT(") && scan_accept(parser, "INTENT")) {
            scan_skip_parentheses(parser);
        } else if (!scan_accept(parser, "SAVE")) {
            parser_expected(parser, "PARAMETER, DIMENSION, EXTERNAL, SAVE or INTENT");
        }
    }
    scan_expect(parser, "::");
}

/* initialiser: / values / | = expression */
static void defer_initialiser(Parser *parser, Symbol *symbol) {
    if (scan_peek(parser) != '/' && scan_peek(parser) != '=') {
        return;
    }
    LIST_ADD(parser->arena, parser->initialisers, (Deferred){scan_span(parser), symbol});
    bool slashes = scan_peek(parser) == '/';
    const char *end = scan_find(scan_rest(parser) + 1, slashes ? "/" : ",");
    parser->at = end == NULL ? parser->text->length : (size_t)(end - parser->text->code) + slashes;
}

/* entity: name [* length] [bounds] [* length] [initialiser] */
static void parse_entity(Parser *parser, const Attributes *attributes) {
    Place place = scan_place(parser);
    Symbol *symbol = name_read(parser, "a name");
    TypeSpec spec = parse_own_length(parser, attributes->spec);
    if (scan_peek(parser) != '(' && attributes->bounds.text != NULL) {
        declare_bounds(parser, symbol, attributes->bounds, place);
    }
    parse_optional_bounds(parser, symbol, place);
    declare_type(parser, symbol, parse_own_length(parser, spec), place);
    if (attributes->external) {
        name_classify(parser, symbol, SYMBOL_EXTERNAL, place);
    }
    if (attributes->parameter) {
        scan_expect(parser, "=");
        define_parameter(parser, symbol, place, false);
    }
    defer_initialiser(parser, symbol);
}

/* declaration: type [attributes | ,] entity {, entity} */
void parse_type_statement(Parser *parser) {
    Attributes attributes = {.spec = parse_type(parser)};
    if (strstr(scan_rest(parser), "::") != NULL) {
        parse_attributes(parser, &attributes);
    } else {
        scan_accept(parser, ",");
    }
    do {
        parse_entity(parser, &attributes);
    } while (scan_accept(parser, ","));
}

/* dimension: DIMENSION name bounds [initialiser] {, ...} */
void parse_dimension(Parser *parser) {
    scan_accept(parser, "::");
    do {
        Place place = scan_place(parser);
        Symbol *symbol = name_read(parser, "the name of an array");
        if (scan_peek(parser) != '(') {
            parser_expected(parser, "'(' and the array's bounds");
        }
        parse_optional_bounds(parser, symbol, place);
        defer_initialiser(parser, symbol);
    } while (scan_accept(parser, ","));
}

/* parameter: PARAMETER ( name = expression {, ...} )
 * Without the parentheses, as before FORTRAN 77, an undeclared name takes its value's type. */
void parse_parameter(Parser *parser) {
    bool parenthesised = scan_accept(parser, "(");
    do {
        Place place = scan_place(parser);
        Symbol *symbol = name_read(parser, "a name");
        scan_expect(parser, "=");
        define_parameter(parser, symbol, place, !parenthesised);
    } while (scan_accept(parser, ","));
    if (parenthesised) {
        scan_expect(parser, ")");
    }
}

/* ---- Lists of names ---- */

static Block *common_block(Parser *parser, const char *name, Place place) {
    Block *block = table_get(&parser->common_blocks, name, strlen(name));
    if (block == NULL) {
        block = ARENA_NEW(parser->arena, Block);
        *block = (Block){.name = name, .place = place};
        table_put(&parser->common_blocks, parser->arena, name, strlen(name), block);
        LIST_ADD(parser->arena, parser->unit->blocks, block);
    }
    return block;
}

/* common: COMMON [/ [name] /] name [bounds] {, ...} {[,] / [name] / ...} */
void parse_common(Parser *parser) {
    Block *block = scan_peek(parser) != '/' ? common_block(parser, "", scan_place(parser)) : NULL;
    do {
        Place place = scan_place(parser);
        if (scan_accept(parser, "/") || block == NULL) {
            block = common_block(parser, scan_peek(parser) == '/' ? "" : scan_name(parser, "the block's name"), place);
            scan_expect(parser, "/");
        }
        place = scan_place(parser);
        Symbol *symbol = name_read(parser, "a name");
        parse_optional_bounds(parser, symbol, place);
        name_need_variable(parser, symbol, place);
        if (symbol->block != NULL || symbol->dummy || symbol->result) {
            parser_error(parser, place, "%s cannot be put in COMMON: it is %s", symbol->name,
                         symbol->block != NULL ? "there already"
                         : symbol->dummy       ? "a dummy argument"
                                               : "the function's value");
        } else {
            symbol->block = block;
            LIST_ADD(parser->arena, block->members, symbol);
        }
    } while (scan_accept(parser, ",") || scan_peek(parser) == '/');
}

/* save: SAVE [(name | / name /) {, ...}]
 * Every variable keeps its value anyway. */
void parse_save(Parser *parser) {
    scan_accept(parser, "::");
    for (bool more = scan_peek(parser) != '\0'; more; more = scan_accept(parser, ",")) {
        if (scan_accept(parser, "/")) {
            scan_name(parser, "the block's name");
            scan_expect(parser, "/");
        } else {
            name_read(parser, "a name");
        }
    }
}

/* external: EXTERNAL [&] name {, [&] name} */
void parse_external(Parser *parser) {
    scan_accept(parser, "::");
    do {
        scan_accept(parser, "&");
        Place place = scan_place(parser);
        Symbol *symbol = name_read(parser, "a subprogram's name");
        name_classify(parser, symbol, SYMBOL_EXTERNAL, place);
        symbol->declared_external = true;
        scan_accept(parser, "(ABNORMAL)");
    } while (scan_accept(parser, ","));
}

/* abnormal: ABNORMAL [name {, name}]
 * No call is ever optimised away, so all that is left of it is that the names are not intrinsic. */
void parse_abnormal(Parser *parser) {
    if (scan_peek(parser) != '\0') {
        parse_external(parser);
    }
}

void parse_intrinsic(Parser *parser) {
    scan_accept(parser, "::");
    do {
        Place place = scan_place(parser);
        Symbol *symbol = name_read(parser, "a function's name");
        if (!intrinsic_exists(symbol->name) || dialect_lacks(parser->dialect, symbol->name)) {
            parser_fail(parser, place, "%s is not an intrinsic function of %s; declare it EXTERNAL", symbol->name,
                        parser->dialect->compiler);
        }
        name_classify(parser, symbol, SYMBOL_INTRINSIC, place);
    } while (scan_accept(parser, ","));
}

/* namelist: NAMELIST / group / name {, name} {[,] / group / ...} */
void parse_namelist(Parser *parser) {
    Symbol *group = NULL;
    do {
        if (scan_peek(parser) == '/' || group == NULL) {
            scan_expect(parser, "/");
            Place place = scan_place(parser);
            group = name_read(parser, "the group's name");
            name_classify(parser, group, SYMBOL_NAMELIST, place);
            scan_expect(parser, "/");
        }
        LIST_ADD(parser->arena, group->members, name_read(parser, "a name"));
    } while (scan_accept(parser, ",") || scan_peek(parser) == '/');
}
