/* The names and labels of a program unit. */
#include "engine/fortran/parser.h"

#include <inttypes.h>
#include <string.h>

enum { MAX_LABEL = 99999, MAX_NAME_LENGTH = 255 };

static const char *describe(const Symbol *symbol) {
    static const char *const kinds[] = {[SYMBOL_VARIABLE] = "a variable",
                                        [SYMBOL_PARAMETER] = "a PARAMETER",
                                        [SYMBOL_EXTERNAL] = "a subprogram",
                                        [SYMBOL_INTRINSIC] = "an intrinsic function",
                                        [SYMBOL_STATEMENT_FUNCTION] = "a statement function",
                                        [SYMBOL_NAMELIST] = "a NAMELIST group"};
    return symbol_is_array(symbol)                            ? "an array"
           : symbol->result                                   ? "this function's own name"
           : symbol->dummy && symbol->kind == SYMBOL_VARIABLE ? "a dummy argument"
                                                              : kinds[symbol->kind];
}

Symbol *name_find(const Parser *parser, const char *name, size_t length) {
    const Symbol *function = parser->statement_function;
    for (size_t i = 0; function != NULL && i < function->members.count; i++) {
        Symbol *dummy = function->members.items[i];
        if (strncmp(dummy->name, name, length) == 0 && dummy->name[length] == '\0') {
            return dummy;
        }
    }
    return table_get(&parser->unit->names, name, length);
}

Symbol *name_declare(Parser *parser, const char *name, Place place) {
    size_t length = strlen(name);
    Unit *unit = parser->unit;
    Symbol *symbol = table_get(&unit->names, name, length);
    if (symbol != NULL) {
        return symbol;
    }
    if (length > MAX_NAME_LENGTH) {
        parser_fail(parser, place, "a name has at most %d characters", MAX_NAME_LENGTH);
    }
    if (parser->dialect->name_length != 0 && !parser->unit->origin->built_in &&
        (int64_t)length > parser->dialect->name_length) {
        parser_warn(parser, place, "%s allowed names of at most %" PRId64 " characters", parser->dialect->compiler,
                    parser->dialect->name_length);
    }
    return name_add(parser, (Symbol){.name = name, .place = place});
}

Symbol *name_add(Parser *parser, Symbol symbol) {
    Unit *unit = parser->unit;
    Symbol *added = ARENA_NEW(parser->arena, Symbol);
    *added = symbol;
    added->number = (uint32_t)unit->symbols.count;
    added->elements = 1;
    table_put(&unit->names, parser->arena, symbol.name, strlen(symbol.name), added);
    LIST_ADD(parser->arena, unit->symbols, added);
    return added;
}

Symbol *name_hidden(Parser *parser, Type type, Place place) {
    const char *name = arena_printf(parser->arena, "_%zu", parser->unit->symbols.count);
    return name_add(parser, (Symbol){.name = name,
                                     .place = place,
                                     .type = type,
                                     .settled = true,
                                     .hidden = true,
                                     .used = true,
                                     .assigned = true});
}

Symbol *name_read(Parser *parser, const char *what) {
    Place place = scan_place(parser);
    size_t length = scan_name_length(parser, scan_rest(parser));
    Symbol *symbol = name_find(parser, scan_rest(parser), length);
    if (symbol != NULL) {
        parser->at += length;
    } else {
        symbol = name_declare(parser, scan_name(parser, what), place);
    }
    name_refer(parser, &symbol->references, place, false);
    return symbol;
}

/* variable-length: name | (expression), from after the parenthesis */
static Expr *parse_variable_length(Parser *parser, bool bare) {
    if (bare) {
        Place place = scan_place(parser);
        return expr_index(parser, expr_of_symbol(parser, name_read(parser, "a length"), place), "a length");
    }
    scan_accept(parser, "LEN=");
    Expr *expr = parse_index(parser, "a length");
    scan_expect(parser, ")");
    return expr;
}

/* length: integer | (*) | variable-length, where LEN= may follow the parenthesis */
static void parse_length(Parser *parser) {
    Symbol *symbol = parser->subject;
    Place place = scan_place(parser);
    int64_t length = 0;
    bool bare = is_letter(scan_peek(parser));
    if (!bare && !scan_accept(parser, "(")) {
        length = scan_integer(parser, "a length");
    } else if (scan_accept(parser, "*)") || scan_accept(parser, "LEN=*)")) {
        symbol->length = LENGTH_UNKNOWN;
        return;
    } else {
        Expr *expr = parse_variable_length(parser, bare);
        if (!fold_integer(parser, expr, &length)) {
            symbol->length = LENGTH_UNKNOWN;
            symbol->length_expr = expr;
            return;
        }
    }
    int64_t limit = parser->dialect->text_length != 0 ? parser->dialect->text_length : INT32_MAX;
    if (length < 1 || length > limit) {
        parser_fail(parser, place, "the length of %s is %" PRId64 ", but %s allows 1 to %" PRId64, symbol->name, length,
                    parser->dialect->compiler, limit);
    }
    symbol->length = length;
}

void name_settle(Parser *parser, Symbol *symbol) {
    if (symbol->settled) {
        return;
    }
    char first = symbol->name[0];
    TypeSpec spec = symbol->declared;
    if (spec.type == TYPE_NONE) {
        spec = parser->implicit[is_letter(first) ? first - 'A' : LETTERS - 1];
    }
    symbol->settled = true;
    symbol->type = spec.type;
    symbol->length = spec.type == TYPE_CHARACTER;
    if (spec.type == TYPE_CHARACTER && spec.length.text != NULL) {
        Symbol *outer = parser->subject;
        parser->subject = symbol;
        parser_run(parser, spec.length, parse_length);
        parser->subject = outer;
    }
}

void name_need_type(Parser *parser, Symbol *symbol, Place place) {
    name_settle(parser, symbol);
    if (symbol->type == TYPE_NONE) {
        parser_error(parser, place, "%s has no type, and IMPLICIT NONE is in force; declare it", symbol->name);
        symbol->type =
            symbol->name[0] >= 'I' && symbol->name[0] <= 'N' ? parser->machine->integer : parser->machine->real;
    }
}

void name_need_variable(Parser *parser, const Symbol *symbol, Place place) {
    if (symbol->kind != SYMBOL_VARIABLE) {
        parser_fail(parser, place, "%s is %s, but a variable is needed here", symbol->name, describe(symbol));
    }
}

void name_classify(Parser *parser, Symbol *symbol, SymbolKind kind, Place place) {
    if (symbol->kind == kind && (kind == SYMBOL_EXTERNAL || kind == SYMBOL_INTRINSIC || kind == SYMBOL_NAMELIST)) {
        return;
    }
    if (symbol->kind != SYMBOL_VARIABLE || symbol_is_array(symbol) || symbol->block != NULL || symbol->used ||
        symbol->result || symbol->statement_dummy || (symbol->dummy && kind != SYMBOL_EXTERNAL)) {
        parser_fail(parser, place, "%s is %s in this unit, so it cannot also be %s%s", symbol->name, describe(symbol),
                    describe(&(Symbol){.kind = kind}),
                    kind == SYMBOL_EXTERNAL && symbol->kind == SYMBOL_VARIABLE && !symbol_is_array(symbol) &&
                            !symbol->result
                        ? "; if it is an array, give it a DIMENSION"
                        : "");
    }
    symbol->kind = kind;
}

void name_refer(Parser *parser, ReferenceList *references, Place place, bool defines) {
    if (!parser->options->xref) {
        return;
    }
    if (references->count > 0 && references->items[references->count - 1].site == place.site) {
        references->items[references->count - 1].defines |= defines;
    } else {
        LIST_ADD(parser->arena, *references, (Reference){place.site, defines});
    }
}

void name_define(Parser *parser, const Expr *target, const char *role) {
    Symbol *symbol = expr_variable(target);
    if (symbol == NULL) {
        parser_fail(parser, target->place, "%s must be a variable or an array element", role);
    }
    symbol->assigned = true;
    name_refer(parser, &symbol->references, target->place, true);
    for (size_t i = 0; i < parser->constructs.count; i++) {
        const Construct *construct = &parser->constructs.items[i];
        if (construct->variable == symbol) {
            parser->unit->statements.items[construct->statement].adjusted = true;
            parser_warn(parser, target->place, "%s is changed inside the DO loop that it controls", symbol->name);
        }
    }
}

Label *label_make(Parser *parser) {
    Label *label = ARENA_NEW(parser->arena, Label);
    label->id = (uint32_t)parser->unit->labels.count + 1;
    LIST_ADD(parser->arena, parser->unit->labels, label);
    return label;
}

Label *label_find(Parser *parser, int32_t number) {
    Label *label = table_get(&parser->unit->label_numbers, &number, sizeof number);
    if (label == NULL) {
        label = label_make(parser);
        label->number = number;
        table_put(&parser->unit->label_numbers, parser->arena, &label->number, sizeof number, label);
    }
    return label;
}

Label *label_read(Parser *parser) {
    Place place = scan_place(parser);
    int64_t number = scan_integer(parser, "a statement label");
    if (number < 1 || number > MAX_LABEL) {
        parser_fail(parser, place, "a label is a number from 1 to %d", MAX_LABEL);
    }
    Label *label = label_find(parser, (int32_t)number);
    name_refer(parser, &label->references, place, false);
    return label;
}

Label *label_read_target(Parser *parser) {
    Place place = scan_place(parser);
    Label *label = label_read(parser);
    if (label->first_jump.site == 0) {
        label->first_jump = place;
    }
    return label;
}

void labels_check(Parser *parser) {
    for (size_t i = 0; i < parser->unit->labels.count; i++) {
        const Label *label = parser->unit->labels.items[i];
        Place use = label->first_jump.site != 0         ? label->first_jump
                    : label->first_format_use.site != 0 ? label->first_format_use
                                                        : label->first_assign;
        if (use.site == 0) {
            continue;
        }
        if (label->place.site == 0) {
            parser_error(parser, use, "no statement in this unit has the label %d; add it or correct the number",
                         label->number);
        } else if (label->first_format_use.site != 0 && label->format == NULL) {
            parser_error(parser, label->first_format_use, "statement %d is not a FORMAT", label->number);
        } else if (!label->executable && (label->first_jump.site != 0 || label->format == NULL)) {
            parser_error(parser, use, "statement %d is not executable, so control cannot pass to it", label->number);
        }
    }
}
