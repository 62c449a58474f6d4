/* The bounds and lengths of variables, which are parsed when a unit's other declarations are known. */
#include "engine/fortran/parser.h"

/* A bound or length is worked out on entry, so it may use only what has a value then. */
static void check_adjustable(Parser *parser, const Symbol *array, const Expr *expr) {
    const Symbol *symbol = expr->symbol;
    if (symbol != NULL && (!array->dummy || symbol == array || symbol->kind != SYMBOL_VARIABLE ||
                           (!symbol->dummy && symbol->block == NULL))) {
        parser_fail(parser, expr->place, "the size of %s depends on %s, which must be %s", array->name, symbol->name,
                    array->dummy ? "a PARAMETER, another dummy argument or in COMMON"
                                 : "a PARAMETER: only a dummy argument has an adjustable size");
    }
    bool shifting = symbol != NULL && symbol->elements == LENGTH_UNKNOWN && symbol->dimensions.count > 0 &&
                    (symbol->dimensions.count > 1 || symbol->dimensions.items[0].lower->kind != EXPR_CONSTANT);
    if (shifting || (symbol != NULL && symbol->length_expr != NULL)) {
        parser_fail(parser, expr->place, "the size of %s cannot depend on %s, whose own shape is adjustable",
                    array->name, symbol->name);
    }
    for (size_t i = 0; i < expr->operands.count; i++) {
        check_adjustable(parser, array, expr_operand(expr, i));
    }
}

static Expr *parse_bound(Parser *parser) {
    Expr *expr = parse_index(parser, "a bound");
    Expr *constant = fold(parser, expr);
    check_adjustable(parser, parser->subject, expr);
    return constant != NULL || !parser->subject->dummy ? fold_needed(parser, expr, "a bound") : expr;
}

static void count_elements(Parser *parser, Symbol *symbol, Dimension dimension, Place place) {
    if (dimension.upper == NULL || dimension.lower->kind != EXPR_CONSTANT || dimension.upper->kind != EXPR_CONSTANT) {
        symbol->elements = LENGTH_UNKNOWN;
        return;
    }
    int64_t extent = 0;
    bool huge = __builtin_sub_overflow(dimension.upper->integer, dimension.lower->integer, &extent) ||
                extent >= MAX_STORAGE || dimension.lower->integer > MAX_STORAGE ||
                dimension.lower->integer < -MAX_STORAGE;
    if (!huge && extent < 0) {
        parser_fail(parser, place, "the upper bound of %s is below its lower bound", symbol->name);
    }
    int64_t size = symbol_element_size(parser->machine, symbol);
    if (huge || symbol->elements > MAX_STORAGE / (size > 0 ? size : 1) / (extent + 1)) {
        parser_fail(parser, place, "%s is too large: an array takes at most 2**40 characters of storage", symbol->name);
    }
    symbol->elements = symbol->elements == LENGTH_UNKNOWN ? LENGTH_UNKNOWN : symbol->elements * (extent + 1);
}

/* bounds: ( [lower :] (upper | *) {, ...} ) */
static void parse_bounds(Parser *parser) {
    Symbol *symbol = parser->subject;
    scan_expect(parser, "(");
    do {
        Place place = scan_place(parser);
        Dimension dimension = {expr_integer(parser, parser->machine->integer, 1, place), NULL};
        /* An assumed shape of one dimension is an assumed size, as an argument is always consecutive elements. */
        bool assumed_shape = symbol->dimensions.count == 0 && scan_sees(parser, ":)") && scan_accept(parser, ":");
        if (!assumed_shape && !scan_accept(parser, "*")) {
            dimension.upper = parse_bound(parser);
            if (scan_accept(parser, ":")) {
                dimension.lower = dimension.upper;
                dimension.upper = scan_accept(parser, "*") ? NULL : parse_bound(parser);
            }
        }
        if (dimension.upper == NULL && (!symbol->dummy || scan_peek(parser) != ')')) {
            parser_fail(parser, place, "only the last upper bound of a dummy argument may be *");
        }
        if (symbol->dimensions.count == MAX_RANK) {
            parser_fail(parser, place, "an array has at most %d dimensions", MAX_RANK);
        }
        count_elements(parser, symbol, dimension, place);
        LIST_ADD(parser->arena, symbol->dimensions, dimension);
    } while (scan_accept(parser, ","));
    scan_expect(parser, ")");
}

/* After an error the array keeps its rank, so that its uses raise no more. */
static void settle_bounds(Parser *parser, Symbol *symbol) {
    parser->subject = symbol;
    if (parser_run(parser, symbol->bounds, parse_bounds)) {
        return;
    }
    symbol->dimensions.count = 0;
    symbol->elements = LENGTH_UNKNOWN;
    Expr *one = expr_integer(parser, parser->machine->integer, 1, symbol->place);
    for (const char *at = symbol->bounds.text->code + symbol->bounds.at; at != NULL; at = scan_find(at + 1, ",")) {
        LIST_ADD(parser->arena, symbol->dimensions, (Dimension){one, one});
    }
}

static void check_length(Parser *parser) {
    const Symbol *symbol = parser->subject;
    if (symbol->length_expr != NULL) {
        check_adjustable(parser, symbol, symbol->length_expr);
    }
    if (!symbol->dummy && !symbol->result) {
        parser_fail(parser, symbol->place, "%s is not a dummy argument or a PARAMETER, so it needs a constant length",
                    symbol->name);
    }
}

/* Arrays that are not dummies go first, since an adjustable size may use their elements. */
void declarations_settle(Parser *parser) {
    const Unit *unit = parser->unit;
    for (int dummies = 0; dummies <= 1; dummies++) {
        for (size_t i = 0; i < unit->symbols.count; i++) {
            Symbol *symbol = unit->symbols.items[i];
            if (symbol->dummy == dummies && symbol_is_array(symbol) && symbol->dimensions.count == 0) {
                name_need_type(parser, symbol, symbol->place);
                settle_bounds(parser, symbol);
            }
        }
    }
    for (size_t i = 0; i < unit->symbols.count; i++) {
        Symbol *symbol = unit->symbols.items[i];
        name_settle(parser, symbol);
        if (symbol->result || symbol->block != NULL) {
            name_need_type(parser, symbol, symbol->place);
        }
        parser->subject = symbol;
        if (symbol->length == LENGTH_UNKNOWN && symbol->kind == SYMBOL_VARIABLE &&
            !parser_run(parser, (Span){0}, check_length)) {
            symbol->length = 1;
            symbol->length_expr = NULL;
        }
    }
}

void declarations_need_bounds(Parser *parser, Symbol *array, Place place) {
    if (array->dimensions.count > 0) {
        return;
    }
    Symbol *outer = parser->subject;
    if (outer == NULL || outer == array || !outer->dummy || !symbol_is_array(outer) || array->settling) {
        parser_fail(parser, place, "an element of %s cannot be used in this declaration", array->name);
    }
    parser_descend(parser);
    array->settling = true;
    settle_bounds(parser, array);
    parser->subject = outer;
    parser_ascend(parser);
}
