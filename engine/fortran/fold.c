/* Constant expressions, worked out with the machine's own arithmetic. Anything that would overflow or divide by zero is
 * left for the run, which reports it. */
#include "engine/fortran/parser.h"

#include "engine/arith/inline/native.h"
#include "engine/arith/native.h"
#include "fileio/base/memory.h"

#include <stdalign.h>
#include <string.h>

enum { MAX_FOLDED_TEXT = 1 << 20, QUAD_PRECISION = 113 };

typedef struct {
    alignas(16) char bytes[MACHINE_VALUE_BYTES];
} Storage;

int64_t fold_wrap(const Machine *machine, Type type, int64_t value) {
    unsigned spare = 64U - machine->types[type].bits;
    return (int64_t)((uint64_t)value << spare) >> spare;
}

Expr *constant_from_storage(Parser *parser, Type type, const void *storage, Place place) {
    if (type_is_integral(type)) {
        return expr_integer(parser, type, parser->machine->load_integer(type, storage), place);
    }
    Expr *expr = expr_new(parser, EXPR_CONSTANT, type, place);
    expr->bytes = arena_copy(parser->arena, storage, parser->machine->types[type].size);
    return expr;
}

/* ---- Integers ---- */

/* Whether a relation holds between two values whose difference has the sign of `order`; -1 for another operation. */
static int relation_holds(const char *operation, int order) {
    static const char *const relations[] = {"lt", "eq", "le", "gt", "ne", "ge"};
    for (size_t i = 0; i < COUNT_OF(relations); i++) {
        if (strcmp(operation, relations[i]) == 0) {
            return (int)((i + 1) >> (order < 0 ? 0 : order == 0 ? 1 : 2) & 1);
        }
    }
    return -1;
}

static bool integer_operation(const Machine *machine, const Expr *expr, int64_t a, int64_t b, int64_t *value) {
    static const struct {
        const char *name;
        I8 (*function)(I8 a, I8 b);
    } total[] = {{"add", add_i8}, {"sub", sub_i8},   {"mul", mul_i8}, {"max", max_i8}, {"min", min_i8},
                 {"dim", dim_i8}, {"sign", sign_i8}, {"and", and_i8}, {"or", or_i8},   {"xor", xor_i8}};
    const char *name = expr->operation;
    int holds = relation_holds(name, (a > b) - (a < b));
    size_t row = 0;
    while (row < COUNT_OF(total) && strcmp(name, total[row].name) != 0) {
        row++;
    }
    if (row < COUNT_OF(total)) {
        *value = total[row].function(a, b);
    } else if (holds >= 0) {
        *value = holds ? machine->true_value : 0;
    } else if (strcmp(name, "neg") == 0 || strcmp(name, "abs") == 0 || strcmp(name, "not") == 0) {
        *value = name[0] == 'a' ? abs_i8(a) : name[1] == 'e' ? neg_i8(a) : ~a;
    } else if ((strcmp(name, "div") == 0 || strcmp(name, "mod") == 0) && b != 0) {
        *value = name[0] == 'd' ? div_i8(a, b, 0) : mod_i8(a, b, 0);
    } else if (strcmp(name, "power") == 0 && (a != 0 || b >= 0)) {
        *value = power_i8(a, b, 0);
    } else if (strcmp(name, "shift") == 0) {
        *value = (int64_t)shift_bits((uint64_t)a, b, machine->types[expr->type].bits);
    } else {
        return false;
    }
    *value = fold_wrap(machine, expr->type, *value);
    return true;
}

static bool is_integer_operation(const Expr *expr) {
    return expr->kind == EXPR_OPERATION && type_is_integral(expr_operand(expr, 0)->type) && expr->operands.count <= 2;
}

bool fold_integer(Parser *parser, Expr *expr, int64_t *value) {
    if (expr->kind == EXPR_VARIABLE) {
        *value = expr->symbol->binding;
        return expr->symbol->bound;
    }
    if (is_integer_operation(expr)) {
        int64_t operands[2] = {0};
        for (size_t i = 0; i < expr->operands.count; i++) {
            if (!fold_integer(parser, expr_operand(expr, i), &operands[i])) {
                return false;
            }
        }
        return integer_operation(parser->machine, expr, operands[0], operands[1], value);
    }
    const Expr *constant = fold(parser, expr);
    *value = constant != NULL ? constant->integer : 0;
    return constant != NULL;
}

/* ---- Reals ---- */

static bool real_from_integer(const Machine *machine, Type type, void *result, int64_t value) {
    Float exact = {.significand = value < 0 ? 0 - (uint64_t)value : (uint64_t)value, .negative = value < 0};
    return machine->pack(type, result, exact) == ARITH_OK;
}

static bool integer_from_real(const Machine *machine, Type from, const void *real, int64_t *value) {
    Float exact = machine->unpack(from, real);
    Uint128 magnitude = 0;
    int32_t shift = exact.exponent;
    if (exact.kind != FLOAT_FINITE ||
        (shift > 0 && exact.significand != 0 && (shift > 63 || exact.significand >> 63 != 0))) {
        return false;
    }
    if (exact.significand != 0) {
        magnitude = shift >= 0 ? exact.significand << shift : shift > -128 ? exact.significand >> -shift : 0;
    }
    *value = exact.negative ? -(int64_t)(magnitude & INT64_MAX) : (int64_t)(magnitude & INT64_MAX);
    return magnitude <= INT64_MAX;
}

static Expr *fold_conversion(Parser *parser, const Expr *value, Type type) {
    const Machine *machine = parser->machine;
    Type from = type_part(value->type);
    Type part = type_part(type);
    if (type_is_integral(type)) {
        int64_t integer = value->integer;
        bool known = type_is_integral(from) || (integer_from_real(machine, from, value->bytes, &integer) &&
                                                fold_wrap(machine, type, integer) == integer);
        return known ? expr_integer(parser, type, integer, value->place) : NULL;
    }
    Storage result = {0};
    bool exact = type_is_integral(from) ? real_from_integer(machine, part, result.bytes, value->integer)
                                        : machine->convert(part, result.bytes, from, value->bytes) != ARITH_OVERFLOW;
    if (part != type) {
        char *imaginary = result.bytes + machine->types[part].size;
        exact &= from == value->type
                     ? real_from_integer(machine, part, imaginary, 0)
                     : machine->convert(part, imaginary, from,
                                        (const char *)value->bytes + machine->types[from].size) != ARITH_OVERFLOW;
    }
    return exact ? constant_from_storage(parser, type, result.bytes, value->place) : NULL;
}

static Expr *real_arithmetic(Parser *parser, ArithOperation operation, const Expr *a, const Expr *b) {
    Storage result;
    if (a == NULL || b == NULL) {
        return NULL;
    }
    ArithStatus status = parser->machine->operate(operation, a->type, result.bytes, a->bytes, b->bytes);
    bool usable = status == ARITH_OK || status == ARITH_UNDERFLOW;
    return usable ? constant_from_storage(parser, a->type, result.bytes, a->place) : NULL;
}

static Expr *real_with_sign(Parser *parser, const Expr *a, bool negative) {
    Float value = parser->machine->unpack(a->type, a->bytes);
    value.negative = negative;
    Storage result;
    bool exact = parser->machine->pack(a->type, result.bytes, value) == ARITH_OK;
    return exact ? constant_from_storage(parser, a->type, result.bytes, a->place) : NULL;
}

static Expr *real_negated(Parser *parser, const Expr *a) {
    return real_with_sign(parser, a, !parser->machine->unpack(a->type, a->bytes).negative);
}

/* The value in the host's widest type, which holds every real but the ACOS quadruple exactly. */
static R16 widened(const Parser *parser, const Expr *a) {
    R16 value = 0;
    machine_native.pack(TYPE_R16, &value, parser->machine->unpack(a->type, a->bytes));
    return value;
}

static Expr *real_function(Parser *parser, const char *name, const Expr *a, const Expr *b) {
    static const struct {
        const char *name;
        R16 (*function)(R16 a);
    } functions[] = {{"sqrt", sqrt_r16}, {"exp", exp_r16},   {"log", log_r16},   {"log10", log10_r16},
                     {"sin", sin_r16},   {"cos", cos_r16},   {"tan", tan_r16},   {"asin", asin_r16},
                     {"acos", acos_r16}, {"atan", atan_r16}, {"aint", aint_r16}, {"anint", anint_r16}};
    size_t row = 0;
    while (row < COUNT_OF(functions) && strcmp(name, functions[row].name) != 0) {
        row++;
    }
    R16 value = widened(parser, a);
    if (row < COUNT_OF(functions)) {
        value = functions[row].function(value);
    } else if (strcmp(name, "pow") == 0 || strcmp(name, "atan2") == 0 || strcmp(name, "mod") == 0) {
        value = (name[0] == 'p' ? pow_r16 : name[0] == 'a' ? atan2_r16 : mod_r16)(value, widened(parser, b));
    } else {
        return NULL;
    }
    Float exact = machine_native.unpack(TYPE_R16, &value);
    Storage result;
    bool usable = exact.kind == FLOAT_FINITE && parser->machine->types[a->type].precision <= QUAD_PRECISION &&
                  parser->machine->pack(a->type, result.bytes, exact) == ARITH_OK;
    return usable ? constant_from_storage(parser, a->type, result.bytes, a->place) : NULL;
}

static Expr *apply(Parser *parser, const char *name, Type type, const Expr *a, const Expr *b);

/* The same steps as the prelude's power_t takes. */
static Expr *fold_power(Parser *parser, const Expr *base, int64_t n) {
    Type type = base->type;
    Expr *one = fold_conversion(parser, expr_integer(parser, TYPE_I4, 1, base->place), type);
    uint64_t left = n < 0 ? 0 - (uint64_t)n : (uint64_t)n;
    Expr *result = left % 2 != 0 ? constant_from_storage(parser, type, base->bytes, base->place) : one;
    while ((left /= 2) != 0) {
        base = apply(parser, "mul", type, base, base);
        result = left % 2 != 0 ? apply(parser, "mul", type, result, base) : result;
    }
    return n < 0 ? apply(parser, "div", type, one, result) : result;
}

static Expr *fold_real(Parser *parser, const char *name, Type type, const Expr *a, const Expr *b) {
    static const char *const arithmetic[] = {
        [ARITH_ADD] = "add", [ARITH_SUBTRACT] = "sub", [ARITH_MULTIPLY] = "mul", [ARITH_DIVIDE] = "div"};
    for (size_t i = 0; i < COUNT_OF(arithmetic); i++) {
        if (strcmp(name, arithmetic[i]) == 0) {
            return real_arithmetic(parser, (ArithOperation)i, a, b);
        }
    }
    R16 x = widened(parser, a);
    R16 y = widened(parser, b);
    int holds = relation_holds(name, (x > y) - (x < y));
    if (holds >= 0) {
        return expr_integer(parser, type, holds ? parser->machine->true_value : 0, a->place);
    }
    if (strcmp(name, "max") == 0 || strcmp(name, "min") == 0) {
        return constant_from_storage(parser, type, (name[1] == 'a' ? x > y : x < y) ? a->bytes : b->bytes, a->place);
    }
    if (strcmp(name, "neg") == 0) {
        return real_negated(parser, a);
    }
    if (strcmp(name, "abs") == 0 || strcmp(name, "sign") == 0) {
        return real_with_sign(parser, a, name[0] == 's' && y < 0);
    }
    return real_function(parser, name, a, b);
}

/* ---- Complex numbers ---- */

static Expr *complex_part(Parser *parser, const Expr *a, size_t index) {
    Type part = type_part(a->type);
    return constant_from_storage(parser, part, (const char *)a->bytes + index * parser->machine->types[part].size,
                                 a->place);
}

static Expr *complex_of(Parser *parser, const Expr *real, const Expr *imaginary) {
    if (real == NULL || imaginary == NULL) {
        return NULL;
    }
    Storage result;
    size_t size = parser->machine->types[real->type].size;
    memcpy(result.bytes, real->bytes, size);
    memcpy(result.bytes + size, imaginary->bytes, size);
    return constant_from_storage(parser, type_complex_of(real->type), result.bytes, real->place);
}

/* a * b + c, or c - a * b */
static Expr *product_and(Parser *parser, ArithOperation operation, const Expr *c, const Expr *a, const Expr *b) {
    return real_arithmetic(parser, operation, c, real_arithmetic(parser, ARITH_MULTIPLY, a, b));
}

/* Smith's division, as in the prelude. (a + bi) / (c + di) is (b - ai) / (d - ci), so let c be the larger. */
static Expr *complex_quotient(Parser *parser, Expr *a, Expr *b, Expr *c, Expr *d) {
    if (abs_r16(widened(parser, c)) < abs_r16(widened(parser, d))) {
        Expr *minus_a = real_negated(parser, a);
        Expr *minus_c = real_negated(parser, c);
        return minus_a != NULL && minus_c != NULL ? complex_quotient(parser, b, minus_a, d, minus_c) : NULL;
    }
    Expr *ratio = real_arithmetic(parser, ARITH_DIVIDE, d, c);
    Expr *scale = product_and(parser, ARITH_ADD, c, d, ratio);
    return complex_of(parser, real_arithmetic(parser, ARITH_DIVIDE, product_and(parser, ARITH_ADD, a, b, ratio), scale),
                      real_arithmetic(parser, ARITH_DIVIDE, product_and(parser, ARITH_SUBTRACT, b, a, ratio), scale));
}

static Expr *fold_complex(Parser *parser, const char *name, const Expr *left, const Expr *right) {
    Expr *a = complex_part(parser, left, 0);
    Expr *b = complex_part(parser, left, 1);
    Expr *c = complex_part(parser, right, 0);
    Expr *d = complex_part(parser, right, 1);
    if (strcmp(name, "add") == 0 || strcmp(name, "sub") == 0 || strcmp(name, "neg") == 0) {
        return complex_of(parser, fold_real(parser, name, a->type, a, c), fold_real(parser, name, a->type, b, d));
    }
    if (strcmp(name, "mul") == 0) {
        return complex_of(parser,
                          product_and(parser, ARITH_SUBTRACT, real_arithmetic(parser, ARITH_MULTIPLY, a, c), b, d),
                          product_and(parser, ARITH_ADD, real_arithmetic(parser, ARITH_MULTIPLY, a, d), b, c));
    }
    return strcmp(name, "div") == 0     ? complex_quotient(parser, a, b, c, d)
           : strcmp(name, "conjg") == 0 ? complex_of(parser, a, real_negated(parser, b))
           : strcmp(name, "real") == 0  ? a
           : strcmp(name, "imag") == 0  ? b
                                        : NULL;
}

/* An operation of one operand has it as both `a` and `b`. */
static Expr *apply(Parser *parser, const char *name, Type type, const Expr *a, const Expr *b) {
    if (a == NULL || b == NULL) {
        return NULL;
    }
    return strcmp(name, "power") == 0  ? fold_power(parser, a, b->integer)
           : strcmp(name, "make") == 0 ? complex_of(parser, a, b)
           : type_is_complex(a->type)  ? fold_complex(parser, name, a, b)
                                       : fold_real(parser, name, type, a, b);
}

/* ---- Characters ---- */

static int32_t character_code(const Machine *machine, char c) {
    Storage storage = {0};
    machine->store_text(storage.bytes, &c, 1);
    return machine->character_code(storage.bytes);
}

static Expr *fold_concatenation(Parser *parser, Expr *expr) {
    if (expr->length == LENGTH_UNKNOWN || expr->length > MAX_FOLDED_TEXT) {
        return NULL;
    }
    char *joined = arena_allocate(parser->arena, (size_t)expr->length);
    int64_t length = 0;
    for (size_t i = 0; i < expr->operands.count; i++) {
        const Expr *part = fold(parser, expr_operand(expr, i));
        if (part == NULL) {
            return NULL;
        }
        memcpy(joined + length, part->bytes, (size_t)part->length);
        length += part->length;
    }
    return expr_text(parser, joined, length, expr->place);
}

static Expr *fold_char(Parser *parser, const Expr *code) {
    for (int c = 0; c <= UINT8_MAX; c++) {
        if (character_code(parser->machine, (char)c) == code->integer) {
            return expr_text(parser, arena_copy(parser->arena, &(char){(char)c}, 1), 1, code->place);
        }
    }
    return NULL;
}

static Expr *fold_text_order(Parser *parser, const Expr *expr, const Expr *a, const Expr *b) {
    int32_t order = 0;
    for (int64_t i = 0; order == 0 && (i < a->length || i < b->length); i++) {
        char x = (char)(i < a->length ? ((const char *)a->bytes)[i] : ' ');
        char y = (char)(i < b->length ? ((const char *)b->bytes)[i] : ' ');
        order = strcmp(expr->operation, "lexical") == 0
                    ? (unsigned char)x - (unsigned char)y
                    : character_code(parser->machine, x) - character_code(parser->machine, y);
    }
    return strcmp(expr->operation, "index") != 0 ? expr_integer(parser, expr->type, order, expr->place) : NULL;
}

/* ---- Any expression ---- */

static Expr *fold_logical(Parser *parser, const Expr *expr, bool a, bool b) {
    bool value = expr->kind == EXPR_NOT   ? !a
                 : expr->kind == EXPR_AND ? a && b
                 : expr->kind == EXPR_OR  ? a || b
                                          : a != b;
    return expr_integer(parser, expr->type, value ? parser->machine->true_value : 0, expr->place);
}

/* An expression whose first and last operands have the values `a` and `b`. */
static Expr *fold_operands(Parser *parser, Expr *expr, Expr *a, Expr *b) {
    switch (expr->kind) {
    case EXPR_PARENTHESES:
        return a;
    case EXPR_CONVERT:
        return fold_conversion(parser, a, expr->type);
    case EXPR_REINTERPRET:
        return expr_reinterpret(parser, a, expr->type);
    case EXPR_OPERATION:
        return expr->operands.count <= 2 ? apply(parser, expr->operation, expr->type, a, b) : NULL;
    case EXPR_NOT:
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_NEQV:
        return fold_logical(parser, expr, a->integer != 0, b->integer != 0);
    case EXPR_SUBSTRING:
        return expr->length > 0 ? expr_text(parser, (const char *)a->bytes + expr_operand(expr, 1)->integer - 1,
                                            expr->length, expr->place)
                                : NULL;
    case EXPR_CHAR:
        return fold_char(parser, a);
    case EXPR_ICHAR:
        return a->length > 0 ? expr_integer(parser, expr->type,
                                            character_code(parser->machine, *(const char *)a->bytes), expr->place)
                             : NULL;
    case EXPR_TEXT_OPERATION:
        return fold_text_order(parser, expr, a, b);
    default:
        return NULL;
    }
}

Expr *fold(Parser *parser, Expr *expr) {
    int64_t integer = 0;
    if (expr->kind == EXPR_CONSTANT) {
        return expr;
    }
    if (expr->kind == EXPR_VARIABLE || is_integer_operation(expr)) {
        return fold_integer(parser, expr, &integer) ? expr_integer(parser, expr->type, integer, expr->place) : NULL;
    }
    if (expr->kind == EXPR_CONCATENATE) {
        return fold_concatenation(parser, expr);
    }
    size_t count = expr->operands.count;
    Expr *first = count > 0 ? fold(parser, expr_operand(expr, 0)) : NULL;
    Expr *last = first != NULL && count > 1 ? fold(parser, expr_operand(expr, count - 1)) : first;
    return last != NULL ? fold_operands(parser, expr, first, last) : NULL;
}

static const Expr *first_variable(const Expr *expr) {
    const Expr *found = expr->symbol != NULL && !expr->symbol->bound ? expr : NULL;
    for (size_t i = 0; found == NULL && i < expr->operands.count; i++) {
        found = first_variable(expr_operand(expr, i));
    }
    return found;
}

Expr *fold_needed(Parser *parser, Expr *expr, const char *role) {
    Expr *constant = fold(parser, expr);
    if (constant != NULL) {
        return constant;
    }
    const Expr *variable = first_variable(expr);
    if (variable != NULL) {
        parser_fail(parser, variable->place, "%s must be constant, but %s is not a PARAMETER", role,
                    variable->symbol->name);
    }
    parser_fail(
        parser, expr->place,
        "%s must be constant, but this overflows, divides by zero or uses a function that only the run can work out",
        role);
}
