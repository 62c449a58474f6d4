/* Array sections and array assignment, which old programs gained when they were later touched up.
 *
 * They become loops here, and the rest of the compiler never sees them. While an array statement is parsed, the nth
 * range of every section is turned into a subscript that follows the nth loop. */
#include "engine/fortran/parser.h"

static Expr *one(Parser *parser, Place place) {
    return expr_integer(parser, parser->machine->integer, 1, place);
}

/* The subscript that runs through first, first + step, ... last as the loop for this range counts from 0. */
static Expr *follow_loop(Parser *parser, Shape *shape, size_t range, Expr *first, Expr *last, Expr *step) {
    Place place = first->place;
    Expr *span = expr_arithmetic(parser, "add", expr_arithmetic(parser, "sub", last, first, place), step, place);
    Expr *extent = expr_arithmetic(parser, "div", span, step, place);
    if (!shape->fixed) {
        shape->extents[range] = extent;
        shape->counters[range] = name_hidden(parser, extent->type, place);
    } else if (range >= shape->rank) {
        parser_fail(parser, place, "this array has more dimensions than the one that is assigned to");
    } else if (extent->kind == EXPR_CONSTANT && shape->extents[range]->kind == EXPR_CONSTANT &&
               extent->integer != shape->extents[range]->integer) {
        parser_fail(parser, place, "this array is not of the same size as the one that is assigned to");
    }
    Expr *counter = expr_of_symbol(parser, shape->counters[range], place);
    return expr_arithmetic(parser, "add", first, expr_arithmetic(parser, "mul", counter, step, place), place);
}

static Expr *declared_bound(Parser *parser, const Expr *element, bool upper) {
    const Symbol *array = element->symbol;
    size_t index = element->operands.count;
    if (index >= array->dimensions.count || (upper && array->dimensions.items[index].upper == NULL)) {
        parser_fail(parser, element->place, "the bounds of %s are not known here; write them out", array->name);
    }
    const Expr *declared = upper ? array->dimensions.items[index].upper : array->dimensions.items[index].lower;
    if (declared->kind == EXPR_CONSTANT) {
        return expr_integer(parser, declared->type, declared->integer, element->place);
    }
    Expr *bound = expr_new(parser, upper ? EXPR_UPPER_BOUND : EXPR_LOWER_BOUND, declared->type, element->place);
    bound->symbol = element->symbol;
    bound->integer = (int64_t)index;
    return bound;
}

/* range: [first] : [last] [: step] */
static Expr *parse_range(Parser *parser, Shape *shape, const Expr *element, size_t range) {
    Place place = scan_place(parser);
    if (shape == NULL || range == MAX_RANK) {
        parser_fail(parser, place,
                    "a section can stand only in an array assignment, or alone as an argument or a list item");
    }
    bool whole = scan_sees(parser, ":,");
    Expr *first = scan_peek(parser) == ':' ? declared_bound(parser, element, false) : parse_index(parser, "a bound");
    scan_expect(parser, ":");
    bool open = scan_peek(parser) == ':' || scan_peek(parser) == ',' || scan_peek(parser) == ')';
    Expr *last = !open               ? parse_index(parser, "a bound")
                 : shape->start_only ? first
                                     : declared_bound(parser, element, true);
    Expr *step = scan_accept(parser, ":") ? parse_index(parser, "a step") : NULL;
    if (!shape->start_only) {
        return follow_loop(parser, shape, range, first, last, step != NULL ? step : one(parser, place));
    }
    if (step != NULL || range != element->operands.count || shape->has_gap) {
        parser_fail(parser, place,
                    "a section that is an argument must be consecutive elements; copy it to an array first");
    }
    shape->has_gap = !whole;
    return first;
}

static void conform(Parser *parser, Shape *shape, size_t rank, Place place) {
    if (shape->fixed && rank != shape->rank) {
        parser_fail(parser, place, "this array has fewer dimensions than the one that is assigned to");
    }
    shape->rank = rank;
    shape->fixed = true;
}

void parse_subscripts(Parser *parser, Expr *element) {
    Shape *shape = parser->shape;
    size_t ranges = 0;
    parser->shape = NULL;
    do {
        const char *end = scan_find(scan_rest(parser), ":,");
        expr_add(parser, element,
                 end != NULL && *end == ':' ? parse_range(parser, shape, element, ranges++)
                                            : parse_index(parser, "a subscript"));
    } while (scan_accept(parser, ","));
    parser->shape = shape;
    if (ranges > 0) {
        conform(parser, shape, ranges, element->place);
    }
}

Expr *section_of_whole(Parser *parser, Expr *array) {
    if (parser->shape == NULL || parser->shape->start_only) {
        parser_fail(parser, array->place, "%s is an array, so it needs subscripts here", array->symbol->name);
    }
    array->kind = EXPR_ELEMENT;
    for (size_t i = 0; i < array->symbol->dimensions.count; i++) {
        Expr *first = declared_bound(parser, array, false);
        Expr *last = declared_bound(parser, array, true);
        expr_add(parser, array, follow_loop(parser, parser->shape, i, first, last, one(parser, array->place)));
    }
    conform(parser, parser->shape, array->operands.count, array->place);
    return array;
}

bool sees_section(const Parser *parser) {
    const char *code = scan_rest(parser);
    size_t length = scan_name_length(parser, code);
    const Symbol *symbol = name_find(parser, code, length);
    return symbol != NULL && symbol_is_array(symbol) && code[length] == '(' &&
           scan_find(code + length + 1, ":") != NULL;
}

static Expr *parse_in_shape(Parser *parser, Shape *shape) {
    Shape *outer = parser->shape;
    parser->shape = shape;
    Expr *expr = parse_primary(parser);
    expr = expr_is_whole_array(expr) ? section_of_whole(parser, expr) : expr;
    parser->shape = outer;
    return expr;
}

Expr *parse_section_start(Parser *parser) {
    return parse_in_shape(parser, &(Shape){.start_only = true});
}

static ExprList loop_control(Parser *parser, const Shape *shape, size_t range) {
    Expr *extent = shape->extents[range];
    Place place = extent->place;
    Expr *control[] = {[DO_VARIABLE] = expr_of_symbol(parser, shape->counters[range], place),
                       [DO_FIRST] = expr_integer(parser, extent->type, 0, place),
                       [DO_LAST] = expr_arithmetic(parser, "sub", extent, one(parser, place), place),
                       [DO_STEP] = expr_integer(parser, extent->type, 1, place)};
    ExprList list = {0};
    for (size_t i = 0; i < IMPLIED_DO_ITEMS; i++) {
        LIST_ADD(parser->arena, list, control[i]);
    }
    return list;
}

Expr *parse_section_item(Parser *parser) {
    Shape shape = {0};
    Expr *item = parse_in_shape(parser, &shape);
    for (size_t range = 0; range < shape.rank; range++) {
        Expr *loop = expr_new(parser, EXPR_IMPLIED_DO, TYPE_NONE, item->place);
        loop->operands = loop_control(parser, &shape, range);
        item = expr_add(parser, loop, item);
    }
    return item;
}

static void add_loops(Parser *parser, const Shape *shape, Expr *target, Expr *value) {
    ExprList controls[MAX_RANK];
    for (size_t range = 0; range < shape->rank; range++) {
        controls[range] = loop_control(parser, shape, range);
    }
    size_t first = parser->unit->statements.count;
    for (size_t range = shape->rank; range-- > 0;) {
        stmt_add(parser, STMT_DO)->operands = controls[range];
    }
    stmt_add_assignment(parser, target, value);
    for (size_t head = first + shape->rank; head-- > first;) {
        parser->unit->statements.items[head].partner = parser->unit->statements.count;
        stmt_add(parser, STMT_END_DO)->partner = head;
    }
}

static bool same_expression(const Expr *a, const Expr *b) {
    bool same = a->kind == b->kind && a->symbol == b->symbol && a->operation == b->operation &&
                a->integer == b->integer && a->bytes == b->bytes && a->operands.count == b->operands.count;
    for (size_t i = 0; same && i < a->operands.count; i++) {
        same = same_expression(expr_operand(a, i), expr_operand(b, i));
    }
    return same;
}

/* Whether the value may use an element of the target other than the one that it is for. */
static bool overlaps(const Expr *target, const Expr *value) {
    const Symbol *array = expr_variable(target);
    const Symbol *other = value->symbol;
    if (same_expression(target, value)) {
        return false;
    }
    bool found = other == array || value->kind == EXPR_STATEMENT_CALL ||
                 (other != NULL && array->block != NULL && other->block == array->block);
    for (size_t i = 0; !found && i < value->operands.count; i++) {
        found = overlaps(target, expr_operand(value, i));
    }
    return found;
}

/* The same element of a hidden array like the target's. */
static Expr *twin_of(Parser *parser, const Expr *target) {
    const Symbol *array = expr_variable(target);
    if (array->elements == LENGTH_UNKNOWN || array->length == LENGTH_UNKNOWN || target->kind != EXPR_ELEMENT ||
        (array->dummy && array->elements == 1)) {
        parser_fail(parser, target->place,
                    "the two sides may overlap, and the size of %s is not fixed; write a DO loop", array->name);
    }
    Symbol *twin = name_hidden(parser, array->type, target->place);
    twin->bounds = array->bounds;
    twin->dimensions = array->dimensions;
    twin->elements = array->elements;
    twin->length = array->length;
    Expr *element = ARENA_NEW(parser->arena, Expr);
    *element = *target;
    element->symbol = twin;
    return element;
}

/* The whole value is worked out before any of the target changes. */
void parse_array_assignment(Parser *parser) {
    Shape *shape = ARENA_NEW(parser->arena, Shape);
    Expr *target = parse_in_shape(parser, shape);
    name_define(parser, target, "what is assigned to");
    scan_expect(parser, "=");
    parser->shape = shape;
    Expr *value = expr_convert(parser, parse_expression(parser), target->type);
    parser->shape = NULL;
    if (overlaps(target, value)) {
        Expr *twin = twin_of(parser, target);
        add_loops(parser, shape, twin, value);
        value = twin;
    }
    add_loops(parser, shape, target, value);
}

Expr *section_call_once(Parser *parser, Expr *call) {
    if (parser->shape == NULL || parser->shape->start_only) {
        return call;
    }
    Symbol *result = name_hidden(parser, call->type, call->place);
    result->length = call->length;
    Expr *value = expr_of_symbol(parser, result, call->place);
    stmt_add_assignment(parser, value, call);
    return value;
}
