/* Calls of built-in functions, turned into expressions. */
#include "engine/fortran/intrinsic_table.h"
#include "engine/fortran/library.h"
#include "engine/fortran/parser.h"

#include <stdalign.h>
#include <string.h>

typedef struct {
    const Intrinsic *row;
    ExprList arguments;
    Place place;
    Type type; /* that the arguments are brought to */
} Call;

bool intrinsic_exists(const char *name) {
    return intrinsic_find(name) != NULL;
}

bool intrinsic_applies(const Parser *parser, const char *name) {
    const Intrinsic *row = intrinsic_find(name);
    if (row == NULL || dialect_lacks(parser->dialect, name)) {
        return false;
    }
    bool standard = row->vintage == SINCE_66 || (row->vintage == SINCE_77 && !parser->options->rules_66);
    const Entry *own = table_get(&parser->program->entries, name, strlen(name));
    return standard || parser->unit->origin->built_in || own == NULL || own->result == NULL;
}

Symbol *intrinsic_library_symbol(Parser *parser, const char *name, Type type, Place place) {
    const Intrinsic *row = intrinsic_find(name);
    if (type == TYPE_NONE && (row->argument == 0 || row->most == ANY_NUMBER)) {
        parser_fail(parser, place, "%s stands for several functions, so it cannot be passed as an argument", name);
    }
    if (type == TYPE_NONE) {
        type_need(parser, intrinsic_type(parser->machine, row->argument), place);
    }
    const char *own = library_intrinsic_name(parser->arena, name, type);
    Symbol *symbol = table_get(&parser->unit->names, own, strlen(own));
    return symbol != NULL
               ? symbol
               : name_add(parser,
                          (Symbol){.name = own, .kind = SYMBOL_EXTERNAL, .place = place, .hidden = true, .used = true});
}

static char class_of(Type type) {
    return (char)(type_is_integer(type)    ? 'i'
                  : type_is_real(type)     ? 'r'
                  : type_is_complex(type)  ? 'c'
                  : type == TYPE_CHARACTER ? 's'
                                           : 'l');
}

/* The type that an argument counts as, or TYPE_NONE if it will not do. A specific function takes any type of its
 * class, as ACOS did; but it does not narrow one. */
static Type argument_type(const Parser *parser, const Intrinsic *row, const Expr *argument) {
    Type specific = intrinsic_type(parser->machine, row->argument);
    if (argument->kind == EXPR_PROCEDURE || expr_is_whole_array(argument)) {
        return TYPE_NONE;
    }
    Type type = argument->type == TYPE_CHARACTER && argument->typeless && specific != TYPE_CHARACTER
                    ? parser->machine->integer
                    : argument->type;
    if (strchr(row->generic, class_of(type)) != NULL) {
        return type;
    }
    if (argument->typeless && specific != TYPE_NONE && specific != TYPE_CHARACTER) {
        return specific;
    }
    return specific != TYPE_NONE && class_of(type) == class_of(specific) ? (type > specific ? type : specific)
                                                                         : TYPE_NONE;
}

/* Sets the call's type. Gives the argument that does not suit, or null. */
static const Expr *match_arguments(const Parser *parser, Call *call) {
    const Expr *integer = NULL;
    bool exact = false;
    for (size_t i = 0; i < call->arguments.count; i++) {
        const Expr *argument = call->arguments.items[i];
        Type type = argument_type(parser, call->row, argument);
        /* One integer among reals, as in AMAX1(X,0), is converted. */
        if (type == TYPE_NONE && type_is_integer(argument->type) && !expr_is_whole_array(argument)) {
            integer = argument;
        } else if (type == TYPE_NONE) {
            return argument;
        } else {
            call->type = exact && type != TYPE_CHARACTER ? type_common(call->type, type) : type;
            exact = true;
        }
    }
    return type_is_real(call->type) ? NULL : integer;
}

static Expr *argument_as(Parser *parser, const Call *call, size_t index, Type type) {
    return expr_convert(parser, call->arguments.items[index], type);
}

static Expr *build_operation(Parser *parser, const Call *call) {
    const char *operation = call->row->operation;
    Expr *expr = argument_as(parser, call, 0, call->type);
    if (call->arguments.count == 1) {
        Type type = strcmp(operation, "abs") == 0 ? type_part(call->type) : call->type;
        return expr_operation(parser, operation, type, expr, NULL);
    }
    for (size_t i = 1; i < call->arguments.count; i++) {
        expr = expr_operation(parser, operation, call->type, expr, argument_as(parser, call, i, call->type));
    }
    return expr;
}

static Expr *build_part(Parser *parser, const Call *call) {
    if (!type_is_complex(call->type)) {
        return argument_as(parser, call, 0, parser->machine->real);
    }
    return expr_operation(parser, call->row->operation, type_part(call->type), argument_as(parser, call, 0, call->type),
                          NULL);
}

/* On the machines with generic CMPLX and in a complex constant, the longer part sets the type. */
static Expr *build_complex(Parser *parser, const Call *call) {
    Type type = intrinsic_type(parser->machine, call->row->result);
    if (type == TYPE_NONE || (parser->dialect->generic_cmplx && parser->options->rules_66)) {
        type = type_common(type != TYPE_NONE ? type : parser->machine->complex, call->type);
    }
    type_need(parser, type, call->place);
    if (call->arguments.count == 1) {
        return argument_as(parser, call, 0, type);
    }
    if (type_is_complex(call->type)) {
        parser_fail(parser, call->place, "the two parts of a complex number cannot themselves be complex");
    }
    return expr_operation(parser, "make", type, argument_as(parser, call, 0, type_part(type)),
                          argument_as(parser, call, 1, type_part(type)));
}

/* The operation on `word`, with the arguments from `first` up to `end` as its counts. */
static Expr *build_bits(Parser *parser, const Call *call, Expr *word, size_t first, size_t end) {
    const char *operation = call->row->operation;
    bool within_field = strcmp(operation, "rotate") == 0 && end - first == 2;
    Type type = call->row->result == 'L' ? parser->machine->logical : word->type;
    Expr *expr = expr_operation(parser, within_field ? "rotate_low" : operation, type, word, NULL);
    for (size_t i = first; i < end; i++) {
        expr_add(parser, expr, expr_index(parser, call->arguments.items[i], "a count of bits"));
    }
    return expr;
}

/* An argument's storage, as an integer. */
static Expr *word_of(Parser *parser, Expr *argument) {
    Type type = type_is_integer(argument->type) && argument->type > parser->machine->integer ? argument->type
                                                                                             : parser->machine->integer;
    if (parser->machine->types[type].bits < parser->machine->types[TYPE_I4].bits && !type_is_integral(argument->type)) {
        type = TYPE_I4;
    }
    return type_is_integral(argument->type) ? expr_convert(parser, argument, type)
                                            : expr_reinterpret(parser, argument, type);
}

static Expr *typeless(Parser *parser, Expr *expr) {
    Expr *word = expr_add(parser, expr_new(parser, EXPR_PARENTHESES, expr->type, expr->place), expr);
    word->typeless = true;
    return word;
}

static Expr *build_words(Parser *parser, const Call *call) {
    Expr *expr = word_of(parser, call->arguments.items[0]);
    for (size_t i = 1; i < call->arguments.count; i++) {
        Expr *next = word_of(parser, call->arguments.items[i]);
        Type type = type_common(expr->type, next->type);
        expr = expr_operation(parser, call->row->operation, type, expr_convert(parser, expr, type),
                              expr_convert(parser, next, type));
    }
    Type first = call->arguments.items[0]->type;
    return type_is_logical(first) ? expr_convert(parser, expr, first) : typeless(parser, expr);
}

static Expr *text_function(Parser *parser, ExprKind kind, Type type, Expr *operand, int64_t length) {
    Expr *expr = expr_add(parser, expr_new(parser, kind, type, operand->place), operand);
    expr->length = length;
    return expr;
}

static Expr *build_text(Parser *parser, const Call *call) {
    const char *name = call->row->operation;
    Type integer = parser->machine->integer;
    Expr *first = argument_as(parser, call, 0, call->type);
    if (strcmp(name, "char") == 0) {
        return text_function(parser, EXPR_CHAR, TYPE_CHARACTER, first, 1);
    }
    if (strcmp(name, "ichar") == 0) {
        return text_function(parser, EXPR_ICHAR, integer, first, 0);
    }
    if (strcmp(name, "trim") == 0 || strcmp(name, "len_trim") == 0) {
        first = text_function(parser, EXPR_TRIM, TYPE_CHARACTER, first, LENGTH_UNKNOWN);
    }
    if (name[0] == 't') {
        return first;
    }
    if (strncmp(name, "len", strlen("len")) == 0) {
        return first->length != LENGTH_UNKNOWN ? expr_integer(parser, integer, first->length, call->place)
                                               : text_function(parser, EXPR_LENGTH, integer, first, 0);
    }
    bool index = strcmp(name, "index") == 0;
    Expr *expr = expr_operation(parser, index ? name : "lexical", integer, first, call->arguments.items[1]);
    expr->kind = EXPR_TEXT_OPERATION;
    return index ? expr : expr_compare(parser, name, expr, expr_integer(parser, integer, 0, call->place), call->place);
}

static Expr *build_address(Parser *parser, const Call *call) {
    Expr *argument = call->arguments.items[0];
    if (!expr_is_storage(argument) || expr_variable(argument)->statement_dummy) {
        return NULL;
    }
    expr_variable(argument)->escapes = true;
    return expr_add(parser, expr_new(parser, EXPR_ADDRESS, parser->machine->integer, call->place), argument);
}

/* The period machines saturate; on the host the largest value is the one whose bits come just before infinity's. */
static Expr *build_largest(Parser *parser, const Call *call) {
    const Machine *machine = parser->machine;
    Type type = call->type;
    if (type_is_integer(type)) {
        return expr_integer(parser, type, INT64_MAX >> (64 - machine->types[type].bits), call->place);
    }
    alignas(16) char storage[MACHINE_VALUE_BYTES] = {0};
    machine->pack(type, storage, (Float){.significand = 1, .exponent = INT16_MAX});
    if (machine->unpack(type, storage).kind == FLOAT_INFINITE) {
        Uint128 bits =
            ((Uint128)machine->load_bits(type, storage, 64) << 64 | machine->load_bits(type, storage, 0)) - 1;
        machine->store_bits(type, storage,
                            (const uint64_t[BIT_CONSTANT_WORDS]){(uint64_t)bits, (uint64_t)(bits >> 64)});
    }
    return constant_from_storage(parser, type, storage, call->place);
}

/* The first argument may be an array or an element of one; a second is a count. */
static Expr *build_library_call(Parser *parser, const Call *call) {
    Expr *first = call->arguments.items[0];
    if (first->kind == EXPR_PROCEDURE || strchr(call->row->generic, class_of(first->type)) == NULL) {
        return NULL;
    }
    Type type = call->row->result != 0 ? intrinsic_type(parser->machine, call->row->result) : first->type;
    Expr *expr = expr_add(parser, expr_new(parser, EXPR_CALL, type, call->place), first);
    expr->symbol = intrinsic_library_symbol(parser, call->row->name, first->type, call->place);
    if (call->arguments.count == 2) {
        expr_add(parser, expr, expr_convert(parser, expr_index(parser, call->arguments.items[1], "a count"), TYPE_I4));
    }
    return expr;
}

static Expr *build_service(Parser *parser, const Call *call) {
    Expr *expr = expr_new(parser, EXPR_SERVICE, intrinsic_type(parser->machine, call->row->result), call->place);
    expr->operation = call->row->operation;
    for (size_t i = 0; i < call->arguments.count; i++) {
        expr_add(parser, expr, call->arguments.items[i]);
    }
    return expr;
}

/* The shapes whose arguments are all of one type. */
static Expr *build_typed(Parser *parser, const Call *call) {
    Type result = intrinsic_type(parser->machine, call->row->result);
    switch (call->row->shape) {
    case SHAPE_CONVERT:
        /* Built by hand, so that a typeless word is converted too: FLOAT(AND(I,7)) is a small number. */
        return expr_add(parser, expr_new(parser, EXPR_CONVERT, result, call->place),
                        argument_as(parser, call, 0, call->type));
    case SHAPE_PART:
        return build_part(parser, call);
    case SHAPE_COMPLEX:
        return build_complex(parser, call);
    case SHAPE_BITS:
        return build_bits(parser, call, word_of(parser, call->arguments.items[0]), 1, call->arguments.count);
    case SHAPE_TEXT:
        return build_text(parser, call);
    case SHAPE_LARGEST:
        return build_largest(parser, call);
    case SHAPE_SERVICE:
        return build_service(parser, call);
    default: {
        Expr *expr = build_operation(parser, call);
        return result != TYPE_NONE ? expr_convert(parser, expr, result) : expr;
    }
    }
}

static Expr *build(Parser *parser, Call *call, const Expr **unsuitable) {
    ExprList arguments = call->arguments;
    switch (call->row->shape) {
    case SHAPE_WORDS:
        return build_words(parser, call);
    case SHAPE_WORD_BITS:
        return typeless(parser, build_bits(parser, call, word_of(parser, arguments.items[0]), 1, arguments.count));
    case SHAPE_FIELD:
        return typeless(parser, build_bits(parser, call, word_of(parser, arguments.items[2]), 0, 2));
    case SHAPE_ADDRESS:
        return build_address(parser, call);
    case SHAPE_LIBRARY:
        return build_library_call(parser, call);
    default:
        *unsuitable = match_arguments(parser, call);
        return *unsuitable == NULL ? build_typed(parser, call) : NULL;
    }
}

Expr *intrinsic_call(Parser *parser, const char *name, ExprList arguments, Place place) {
    Call call = {.row = intrinsic_find(name), .arguments = arguments, .place = place};
    const Intrinsic *row = call.row;
    const Symbol *symbol = name_find(parser, name, strlen(name));
    /* A name that FORTRAN 66 did not reserve may be the user's own function, compiled elsewhere. */
    bool replaceable = (row->vintage == EXTENSION ||
                        (row->vintage == SINCE_77 && parser->options->rules_66 && row->shape != SHAPE_OPERATION)) &&
                       symbol != NULL && symbol->kind != SYMBOL_INTRINSIC;
    if (arguments.count < row->least || (row->most != ANY_NUMBER && arguments.count > row->most)) {
        if (replaceable) {
            return NULL;
        }
        parser_fail(parser, place, "%s takes %s%d argument%s, not %zu", name,
                    row->least == row->most   ? ""
                    : row->most == ANY_NUMBER ? "at least "
                                              : "at most ",
                    row->most == ANY_NUMBER ? row->least : row->most, row->most == 1 ? "" : "s", arguments.count);
    }
    const char letters[] = {row->argument, row->result};
    for (size_t i = 0; i < sizeof letters; i++) {
        if (letters[i] != 0) {
            type_need(parser, intrinsic_type(parser->machine, letters[i]), place);
        }
    }
    const Expr *unsuitable = arguments.count > 0 ? arguments.items[0] : NULL;
    Expr *expr = build(parser, &call, &unsuitable);
    if (expr == NULL && !replaceable && unsuitable != NULL) {
        parser_fail(parser, unsuitable->place,
                    "%s cannot take %s%s; convert the argument, or declare %s EXTERNAL if it is your own",
                    name[0] == '_' ? "a complex constant" : name,
                    unsuitable->kind == EXPR_PROCEDURE ? "a subprogram"
                    : expr_is_whole_array(unsuitable)  ? "a whole array"
                                                       : "an argument of type ",
                    unsuitable->kind == EXPR_PROCEDURE || expr_is_whole_array(unsuitable) ? ""
                                                                                          : type_name(unsuitable->type),
                    name);
    }
    if (expr != NULL && expr_is_storage(expr)) {
        expr = expr_add(parser, expr_new(parser, EXPR_PARENTHESES, expr->type, place), expr);
    }
    return expr;
}
