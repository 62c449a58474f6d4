/* The table, and the functions of strings, which are templates of C. */
#include "engine/pli/builtins.h"

#include "engine/pli/formac.h"

#include "engine/pli/parser.h"
#include "fileio/base/memory.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_ARGUMENTS = 4, MANY = 255 };

static const PlType small_integer = {.kind = PL_FIXED, .binary = true, .precision = 15};

static const char *argument_code(Generator *g, char letter, const Expr *expr, Value value, bool bits) {
    g->place = expr->place;
    switch (letter) {
    case 'i':
        return pli_integer(g, value);
    case 'f':
        return pli_file(g, expr);
    case 'p':
        return pli_convert(g, value, (PlType){.kind = PL_POINTER}).code;
    default:
        return letter == 'b' || (letter == 's' && bits) ? pli_bits(g, value) : pli_characters(g, value);
    }
}

/* In a template, $1 is the first argument, and $2{text} is the second, or the text if that is not given. */
static const char *expand(Generator *g, const char *template, const char *const *arguments) {
    Buffer out = {0};
    for (const char *at = template; *at != '\0'; at++) {
        if (*at != '$') {
            buffer_putc(&out, *at);
            continue;
        }
        const char *argument = arguments[*++at - '1'];
        size_t otherwise = at[1] == '{' ? strcspn(at + 2, "}") : 0;
        buffer_append(&out, argument != NULL ? argument : at + 2, argument != NULL ? strlen(argument) : otherwise);
        at += otherwise > 0 ? otherwise + 2 : 0;
    }
    const char *code = pli_code(g, "(%s)", out.bytes);
    buffer_free(&out);
    return code;
}

static Value typed(Generator *g, char letter, const char *code, bool bits) {
    switch (letter) {
    case 'i':
    case 'h':
        return pli_value(g, letter == 'i' ? pli_integer_type : small_integer, pli_code(g, "(int64_t)%s", code));
    case 't':
        return pli_truth_value(code);
    case 'p':
        return pli_value(g, (PlType){.kind = PL_POINTER}, code);
    case 'd':
        return pli_value(g, (PlType){.kind = PL_FLOAT, .binary = true, .precision = 53}, code);
    default:
        return pli_value(g, letter == 'b' || (letter == 's' && bits) ? pli_bit_type : pli_character_type, code);
    }
}

/* The signature is the result, a colon, and the arguments: characters, bits, a string of either kind, an integer, a
 * half-word integer, a truth value, a double, a pointer, a file. */
static Value from_template(Generator *g, const Invocation *call) {
    const char *letters = call->builtin->detail + 2;
    Value values[MOST_ARGUMENTS] = {0};
    const char *codes[MOST_ARGUMENTS] = {0};
    bool bits = true;
    for (size_t i = 0; i < call->count; i++) {
        values[i] = letters[i] != 'f' ? pli_evaluate(g, call->arguments[i]) : values[i];
        bits = bits && (letters[i] != 's' || values[i].type.kind == PL_BIT);
    }
    for (size_t i = 0; i < call->count; i++) {
        codes[i] = argument_code(g, letters[i], call->arguments[i], values[i], bits);
    }
    return typed(g, call->builtin->detail[0], expand(g, call->builtin->code, codes), bits);
}

static Value from_row(Generator *g, const Invocation *call, const char *code, const char *signature) {
    Invocation changed = *call;
    changed.builtin = &(Builtin){.code = code, .detail = signature};
    return from_template(g, &changed);
}

Value pli_substring(Generator *g, const Expr *reference) {
    const Exprs *arguments = &reference->parts.items[0].arguments;
    const char *site = pli_enabled(g, PL_STRINGRANGE) ? "HERE" : "0";
    return from_row(g, &(Invocation){NULL, reference, arguments->items, arguments->count},
                    pli_code(g, arguments->count == 3 ? "pl_substr($1, $2, $3, %s)" : "pl_rest($1, $2, %s)", site),
                    "s:sii");
}

static Value substr(Generator *g, const Invocation *call) {
    Value value = pli_substring(g, call->reference);
    int64_t length = 0;
    bool one = value.type.kind == PL_BIT && call->count == 3 &&
               pli_constant(g, call->arguments[2], g->scope, &length) && length == 1;
    return one ? pli_truth_value(pli_code(g, "(pl_first(%s, 0) != 0)", value.code)) : value;
}

/* CHAR and BIT: the template is for the form with a length. */
static Value to_string(Generator *g, const Invocation *call) {
    return call->count == 1 ? from_row(g, call, "$1", call->builtin->detail) : from_template(g, call);
}

/* The name of the procedure that holds the card at which the condition was raised. */
static Value onloc(Generator *g, const Invocation *call) {
    (void)call;
    const char *code = "PL_TEXT(\"\")";
    for (size_t i = 0; i < g->program->procedures.count; i++) {
        const Procedure *procedure = g->program->procedures.items[i];
        if (procedure->entries.count > 0) {
            code = pli_code(g, "site >= %" PRIu32 " && site <= %" PRIu32 " ? PL_TEXT(%s) : %s",
                            procedure->block->place.site, procedure->last_site,
                            pli_quote_name(g, procedure->entries.items[0]->name), code);
        }
    }
    return pli_value(g, pli_character_type, pli_code(g, "({ uint32_t site = jrt_pli_onsite(); %s; })", code));
}

static Value procedure_name(Generator *g, const Invocation *call) {
    (void)call;
    const Procedure *procedure = g->scope->procedure;
    while (procedure->entries.count == 0) {
        procedure = procedure->parent;
    }
    return pli_value(g, pli_character_type,
                     pli_code(g, "PL_TEXT(%s)", pli_quote_name(g, procedure->entries.items[0]->name)));
}

#define BLANK "PL_TEXT(\" \")"
#define STAMP "PL_TEXT(\"YYYYMMDDHHMISS999\")"
#define NOW "jrt_pli_clock(" STAMP ")"
#define TEMPLATE(signature, template) from_template, .code = (template), .detail = (signature)
#define FUNCTION(name, domain) 1, 1, pli_builtin_function, .code = (name), .detail = (domain)
#define WHOLE .takes_aggregates = true
#define ALONE .stands_alone = true

/* Of a mathematical function: a leading c says that it takes complex values too; > that it takes degrees, and < that it
 * gives them. Its domain is a test of x. */
static const Builtin builtins[] = {
    {"ABS", 1, 1, .evaluate = pli_builtin_abs},
    {"SIGN", 1, 1, .evaluate = pli_builtin_sign},
    {"MAX", 1, MANY, pli_builtin_extreme, .code = ">"},
    {"MIN", 1, MANY, pli_builtin_extreme, .code = "<"},
    {"MOD", 2, 2, pli_builtin_mod, .code = "mod"},
    {"REM", 2, 2, pli_builtin_mod, .code = "rem"},
    {"FLOOR", 1, 1, pli_builtin_whole, .code = "floor"},
    {"CEIL", 1, 1, pli_builtin_whole, .code = "ceil"},
    {"TRUNC", 1, 1, pli_builtin_whole, .code = "trunc"},
    {"ROUND", 1, 2, .evaluate = pli_builtin_round},
    {"ADD", 3, 4, pli_builtin_operation, .code = "+"},
    {"SUBTRACT", 3, 4, pli_builtin_operation, .code = "-"},
    {"MULTIPLY", 3, 4, pli_builtin_operation, .code = "*"},
    {"DIVIDE", 3, 4, pli_builtin_operation, .code = "/"},
    {"FIXED", 1, 3, pli_builtin_retype, .code = "x"},
    {"FLOAT", 1, 2, pli_builtin_retype, .code = "f"},
    {"BINARY BIN", 1, 3, pli_builtin_retype, .code = "b"},
    {"DECIMAL DEC", 1, 3, pli_builtin_retype, .code = "d"},
    {"PRECISION PREC", 2, 3, pli_builtin_retype, .code = "p"},
    {"REAL", 1, 1, pli_builtin_part, .code = "r", .assign = pli_assign_real},
    {"IMAG", 1, 1, pli_builtin_part, .code = "i", .assign = pli_assign_imaginary},
    {"COMPLEX CPLX", 2, 2, pli_builtin_complex, .assign = pli_assign_complex},
    {"CONJG", 1, 1, .evaluate = pli_builtin_conjg},
    {"IAND", 2, MANY, pli_builtin_bitwise, .code = "&"},
    {"IOR", 2, MANY, pli_builtin_bitwise, .code = "|"},
    {"IEOR", 2, 2, pli_builtin_bitwise, .code = "^"},
    {"INOT", 1, 1, pli_builtin_bitwise, .code = "~"},
    {"ISLL", 2, 2, pli_builtin_bitwise, .code = "<"},
    {"ISRL", 2, 2, pli_builtin_bitwise, .code = ">"},
    {"HUGE", 1, 1, pli_builtin_model, .code = "MAX"},
    {"TINY", 1, 1, pli_builtin_model, .code = "MIN"},
    {"EPSILON", 1, 1, pli_builtin_model, .code = "EPSILON"},

    {"SQRT", FUNCTION("csqrt", "x >= 0")},
    {"EXP", FUNCTION("cexp", NULL)},
    {"LOG", FUNCTION("clog", "x > 0")},
    {"LOG2", FUNCTION(" log2", "x > 0")},
    {"LOG10", FUNCTION(" log10", "x > 0")},
    {"SIN", FUNCTION("csin", NULL)},
    {"COS", FUNCTION("ccos", NULL)},
    {"TAN", FUNCTION("ctan", NULL)},
    {"SIND", FUNCTION(">sin", NULL)},
    {"COSD", FUNCTION(">cos", NULL)},
    {"TAND", FUNCTION(">tan", "pl_cosd(x) != 0")},
    {"ASIN", FUNCTION(" asin", "x >= -1 && x <= 1")},
    {"ACOS", FUNCTION(" acos", "x >= -1 && x <= 1")},
    {"ATAN", 1, 2, pli_builtin_function, .code = "catan"},
    {"ATAND", 1, 2, pli_builtin_function, .code = "<atan"},
    {"SINH", FUNCTION("csinh", NULL)},
    {"COSH", FUNCTION("ccosh", NULL)},
    {"TANH", FUNCTION("ctanh", NULL)},
    {"ATANH", FUNCTION("catanh", "x > -1 && x < 1")},
    {"ERF", FUNCTION(" erf", NULL)},
    {"ERFC", FUNCTION(" erfc", NULL)},
    {"GAMMA", FUNCTION(" tgamma", "x > 0")},
    {"LOGGAMMA", FUNCTION(" lgamma", "x > 0")},
    {"RANDOM", 0, 1, TEMPLATE("d:i", "jrt_pli_random($1{0})")},

    {"SUBSTR", 2, 3, substr, .assign = pli_assign_in_place},
    {"LENGTH", 1, 1, TEMPLATE("h:s", "$1.length")},
    {"INDEX", 2, 3, TEMPLATE("h:ssi", "jrt_pli_index($1, $2, $3{1})")},
    {"VERIFY", 2, 3, TEMPLATE("h:ssi", "jrt_pli_search($1, $2, $3{1}, false)")},
    {"SEARCH", 2, 3, TEMPLATE("h:ssi", "jrt_pli_search($1, $2, $3{1}, true)")},
    {"TALLY", 2, 2, TEMPLATE("i:ss", "jrt_pli_tally($1, $2)")},
    {"REPEAT", 2, 2, TEMPLATE("s:si", "jrt_pli_copy($1, pl_not_negative($2) + 1)")},
    {"COPY", 2, 2, TEMPLATE("s:si", "jrt_pli_copy($1, $2)")},
    {"REVERSE", 1, 1, TEMPLATE("s:s", "jrt_pli_reverse($1)")},
    {"TRANSLATE", 2, 3, TEMPLATE("c:ccc", "jrt_pli_translate($1, $2, $3{jrt_pli_collate()})")},
    {"TRIM", 1, 3, TEMPLATE("c:ccc", "jrt_pli_trim($1, $2{" BLANK "}, $3{" BLANK "})")},
    {"LEFT", 2, 3, TEMPLATE("c:cic", "jrt_pli_justify($1, $2, $3{" BLANK "}, PL_LEFT)")},
    {"RIGHT", 2, 3, TEMPLATE("c:cic", "jrt_pli_justify($1, $2, $3{" BLANK "}, PL_RIGHT)")},
    {"CENTER CENTRE CENTERLEFT CENTRELEFT", 2, 3, TEMPLATE("c:cic", "jrt_pli_justify($1, $2, $3{" BLANK "}, PL_BOTH)")},
    {"UPPERCASE", 1, 1, TEMPLATE("c:c", "jrt_pli_change_case($1, true)")},
    {"LOWERCASE", 1, 1, TEMPLATE("c:c", "jrt_pli_change_case($1, false)")},
    {"BOOL", 3, 3, TEMPLATE("b:bbb", "jrt_pli_bool($1, $2, jrt_pli_integer_of_bits(pl_padded($3, 4, 0)))")},
    {"CHAR CHARACTER", 1, 2, to_string, .code = "pl_padded($1, pl_not_negative($2), ' ')", .detail = "c:ci"},
    {"BIT", 1, 2, to_string, .code = "pl_padded($1, pl_not_negative($2), 0)", .detail = "b:bi"},
    {"HIGH", 1, 1, TEMPLATE("c:i", "jrt_pli_copy(PL_TEXT(\"\\377\"), $1)")},
    {"LOW", 1, 1, TEMPLATE("c:i", "jrt_pli_copy(PL_TEXT(\"\\0\"), $1)")},
    {"RANK", 1, 1, TEMPLATE("h:c", "(uint8_t)pl_first($1, ' ')")},
    {"BYTE CHARVAL ASCII", 1, 1, TEMPLATE("c:i", "pl_substr(jrt_pli_collate(), ($1 & 255) + 1, 1, 0)")},
    {"COLLATE", 0, 0, TEMPLATE("c:", "jrt_pli_collate()")},
    {"STRING", 1, 1, pli_builtin_string, .assign = pli_assign_string, WHOLE},
    {"UNSPEC", 1, 1, pli_builtin_unspec, .assign = pli_assign_unspec},

    {"LBOUND", 1, 2, pli_builtin_bound, .code = "l", WHOLE},
    {"HBOUND", 1, 2, pli_builtin_bound, .code = "h", WHOLE},
    {"DIM DIMENSION", 1, 2, pli_builtin_bound, .code = "d", WHOLE},
    {"SUM", 1, 1, pli_builtin_reduce, .code = "+", WHOLE},
    {"PROD", 1, 1, pli_builtin_reduce, .code = "*", WHOLE},
    {"ALL", 1, 1, pli_builtin_reduce, .code = "&", WHOLE},
    {"ANY", 1, 1, pli_builtin_reduce, .code = "|", WHOLE},
    {"POLY", 2, 2, pli_builtin_poly, WHOLE},

    {"ADDR", 1, 1, pli_builtin_addr, WHOLE},
    {"NULL SYSNULL", 0, 0, TEMPLATE("p:", "(char *)0"), ALONE},
    {"POINTERADD PTRADD", 2, 2, TEMPLATE("p:pi", "$1 + $2")},
    {"ALLOCATION ALLOCN", 1, 1, pli_builtin_allocation, WHOLE},
    {"STORAGE STG SIZE CURRENTSTORAGE CSTG", 1, 1, pli_builtin_storage, .code = "s", WHOLE},
    {"MAXLENGTH", 1, 1, pli_builtin_storage, .code = "l", WHOLE},

    {"ONCODE", 0, 0, TEMPLATE("h:", "jrt_pli_oncode()"), ALONE},
    {"ONLOC", 0, 0, onloc, ALONE},
    {"ONFILE", 0, 0, TEMPLATE("c:", "jrt_pli_onfile()"), ALONE},
    {"ONSOURCE DATAFIELD", 0, 0, TEMPLATE("c:", "jrt_pli_onsource()"), .assign = pli_assign_in_place, ALONE},
    {"ONCHAR", 0, 0, TEMPLATE("c:", "jrt_pli_onchar()"), .assign = pli_assign_in_place, ALONE},
    {"LINENO", 1, 1, TEMPLATE("h:f", "jrt_pli_lineno($1)"), WHOLE},
    {"PAGENO", 1, 1, TEMPLATE("h:f", "jrt_pli_pageno($1)"), WHOLE},
    {"COUNT", 1, 1, TEMPLATE("h:f", "jrt_pli_count($1)"), WHOLE},
    {"ENDFILE", 1, 1, TEMPLATE("t:f", "jrt_pli_endfile($1)"), WHOLE},
    {"DATE", 0, 0, TEMPLATE("c:", "jrt_pli_clock(PL_TEXT(\"YYMMDD\"))"), ALONE},
    {"TIME", 0, 0, TEMPLATE("c:", "jrt_pli_clock(PL_TEXT(\"HHMISS999\"))"), ALONE},
    {"DATETIME", 0, 1, TEMPLATE("c:c", "jrt_pli_clock($1{" STAMP "})")},
    {"DAYS", 0, 2, TEMPLATE("i:cc", "jrt_pli_days($1{" NOW "}, $2{" STAMP "}, HERE)")},
    {"DAYSTODATE", 1, 2, TEMPLATE("c:ic", "jrt_pli_date_of_days($1, $2{" STAMP "}, HERE)")},
    {"WEEKDAY", 0, 1, TEMPLATE("i:i", "pl_mod($1{jrt_pli_days(" NOW ", " STAMP ", HERE)} + 4, 7) + 1")},
    {"PROCEDURENAME PROCNAME", 0, 0, .evaluate = procedure_name},

    {"IDENT LOP NARGS INTEGER ARITH", 0, 0, pli_builtin_formac, .takes_raw = true},
};

static const Builtin *builtin_named(const char *name, bool raw) {
    Token token = {.kind = TOKEN_NAME, .text = name};
    for (size_t i = 0; i < COUNT_OF(builtins); i++) {
        if (builtins[i].takes_raw == raw && pli_token_is(&token, builtins[i].names)) {
            return &builtins[i];
        }
    }
    return NULL;
}

bool pli_builtin_takes_raw(const char *name) {
    return builtin_named(name, true) != NULL;
}

bool pli_builtin_stands_alone(const char *name) {
    const Builtin *builtin = builtin_named(name, false);
    return builtin != NULL && builtin->stands_alone;
}

const char *pli_builtin_c_function(const char *name) {
    const Builtin *builtin = builtin_named(name, false);
    bool plain = builtin != NULL && builtin->evaluate == pli_builtin_function && strchr("<>", builtin->code[0]) == NULL;
    return plain ? builtin->code + 1 : NULL;
}

const Builtin *pli_builtin_of(Generator *g, const Expr *reference) {
    if (reference->parts.count != 1 || reference->left != NULL) {
        return NULL;
    }
    const Symbol *symbol = pli_symbol_of(g, reference);
    bool built_in = symbol == NULL || symbol->kind == SYMBOL_BUILTIN;
    return built_in ? builtin_named(reference->parts.items[0].name, reference->raw != NULL) : NULL;
}

bool pli_check_arguments(Generator *g, const Builtin *builtin, const Expr *reference) {
    const Part *part = &reference->parts.items[0];
    size_t count = part->arguments.count;
    g->place = reference->place;
    if (count < builtin->least || (count > builtin->most && builtin->most != MANY)) {
        pli_fault(g, "%s takes %s%d argument%s, not %zu", part->name,
                  builtin->least == builtin->most ? ""
                  : count < builtin->least        ? "at least "
                                                  : "at most ",
                  count < builtin->least ? builtin->least : builtin->most,
                  (count < builtin->least ? builtin->least : builtin->most) == 1 ? "" : "s", count);
        return false;
    }
    return true;
}

Value pli_call_builtin(Generator *g, const Builtin *builtin, const Expr *reference) {
    const Exprs *arguments = &reference->parts.items[0].arguments;
    if (!pli_check_arguments(g, builtin, reference)) {
        return (Value){.code = "0"};
    }
    size_t start = pli_begin_inline(g);
    Value value = builtin->evaluate(g, &(Invocation){builtin, reference, arguments->items, arguments->count});
    if (g->function->body.length != start) {
        value.known = false;
        value.digits = NULL;
    }
    value.code = pli_end_inline(g, start, value.code);
    return value;
}
