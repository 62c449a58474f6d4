/* DO loops and IF statements, and how they nest. */
#include "engine/fortran/parser.h"

#include <string.h>

Stmt *stmt_add(Parser *parser, StmtKind kind) {
    Unit *unit = parser->unit;
    LIST_ADD(parser->arena, unit->statements, (Stmt){.kind = kind, .site = parser->text->places[0].site});
    return &unit->statements.items[unit->statements.count - 1];
}

void stmt_add_label(Parser *parser, Label *label) {
    label->statement = parser->unit->statements.count;
    stmt_add(parser, STMT_LABEL)->label = label;
}

static Stmt *statement_at(const Parser *parser, size_t index) {
    return &parser->unit->statements.items[index];
}

static Construct *innermost(const Parser *parser) {
    return parser->constructs.count > 0 ? &parser->constructs.items[parser->constructs.count - 1] : NULL;
}

/* Opens a construct at the statement that is added next. */
static Stmt *open_construct(Parser *parser, StmtKind kind, Construct construct) {
    construct.statement = parser->unit->statements.count;
    construct.place = parser->text->places[0];
    if (parser->constructs.count == MAX_NESTING) {
        parser_error(parser, construct.place, "DO loops and IF blocks are nested more than %d deep", MAX_NESTING);
    }
    if (construct.loop) {
        construct.next = label_make(parser);
        construct.exit = label_make(parser);
    }
    LIST_ADD(parser->arena, parser->constructs, construct);
    return stmt_add(parser, kind);
}

/* Adds the statement that follows the construct's latest one. */
static Stmt *add_partner(Parser *parser, Construct *construct, StmtKind kind) {
    size_t before = construct->statement;
    construct->statement = statement_at(parser, before)->partner = parser->unit->statements.count;
    Stmt *stmt = stmt_add(parser, kind);
    stmt->partner = before;
    return stmt;
}

static void close_construct(Parser *parser) {
    Construct *construct = innermost(parser);
    if (construct->loop) {
        stmt_add_label(parser, construct->next);
        add_partner(parser, construct, STMT_END_DO);
        stmt_add_label(parser, construct->exit);
    } else {
        add_partner(parser, construct, STMT_END_IF);
    }
    parser->constructs.count--;
}

static void close_unfinished(Parser *parser) {
    const Construct *construct = innermost(parser);
    if (construct->terminal != NULL && construct->terminal->place.site == 0) {
        parser_error(parser, construct->place,
                     "this DO does not reach its terminal statement, %d, within its block or unit",
                     construct->terminal->number);
    } else {
        parser_error(parser, construct->place, "this %s has no END %s of its own", construct->loop ? "DO" : "IF",
                     construct->loop ? "DO" : "IF");
    }
    close_construct(parser);
}

/* The innermost construct of the kind, after closing, with an error each, those that are open inside it. */
static Construct *enclosing(Parser *parser, bool loop, const char *statement) {
    size_t count = parser->constructs.count;
    while (count > 0 && parser->constructs.items[count - 1].loop != loop) {
        count--;
    }
    if (count == 0) {
        parser_fail(parser, parser->text->places[0], "this %s is not inside %s", statement,
                    loop ? "a DO loop" : "a block IF");
    }
    while (parser->constructs.count > count) {
        close_unfinished(parser);
    }
    return innermost(parser);
}

void constructs_finish(Parser *parser) {
    while (parser->constructs.count > 0) {
        close_unfinished(parser);
    }
}

/* ---- IF ---- */

/* ( expression ) */
static Expr *parse_parenthesised(Parser *parser, Expr *(*inside)(Parser *parser)) {
    scan_expect(parser, "(");
    Expr *expr = inside(parser);
    if (scan_peek(parser) == '=') {
        parser_fail(parser, scan_place(parser), "'=' does not compare; write .EQ.");
    }
    scan_expect(parser, ")");
    return expr;
}

/* The statement is added before its condition is parsed, so that an error there does not orphan its END. */
static void add_condition(Parser *parser) {
    Expr *condition = parse_parenthesised(parser, parse_condition);
    LIST_ADD(parser->arena, statement_at(parser, innermost(parser)->statement)->operands, condition);
}

/* arithmetic-if: IF ( expression ) label , label , label
 * A label that is left out stands for the next statement. */
static void parse_arithmetic_if(Parser *parser) {
    Expr *value = parse_parenthesised(parser, parse_expression);
    if (!type_is_integer(value->type) && !type_is_real(value->type)) {
        parser_fail(parser, value->place, "an arithmetic IF needs an integer or a real, but this is %s",
                    type_name(value->type));
    }
    Label *next = label_make(parser);
    LabelList targets = {0};
    for (int i = 0; i < 3; i++) {
        LIST_ADD(parser->arena, targets, is_digit(scan_peek(parser)) ? label_read_target(parser) : next);
        if (i < 2) {
            scan_expect(parser, ",");
        }
    }
    Stmt *stmt = stmt_add(parser, STMT_ARITHMETIC_IF);
    stmt->targets = targets;
    LIST_ADD(parser->arena, stmt->operands, value);
    stmt_add_label(parser, next);
}

static void parse_logical_if(Parser *parser) {
    add_condition(parser);
    parse_action(parser);
}

/* if: IF ( condition ) THEN | IF ( condition ) statement | arithmetic-if */
void parse_if(Parser *parser) {
    const char *after = scan_peek(parser) == '(' ? scan_after_parentheses(scan_rest(parser)) : "";
    size_t length = strlen(scan_rest(parser));
    bool block = after != NULL
                     ? strcmp(after, "THEN") == 0
                     : length > strlen("THEN") && strcmp(scan_rest(parser) + length - strlen("THEN"), "THEN") == 0;
    if (after != NULL && (is_digit(*after) || *after == ',')) {
        parse_arithmetic_if(parser);
        return;
    }
    if (parser->in_logical_if) {
        parser_fail(parser, scan_place(parser), "a logical IF cannot govern another; join the conditions with .AND.");
    }
    open_construct(parser, STMT_IF, (Construct){0});
    if (block) {
        add_condition(parser);
        scan_expect(parser, "THEN");
        return;
    }
    parser->in_logical_if = true;
    parser_run(parser, scan_span(parser), parse_logical_if);
    parser->in_logical_if = false;
    close_construct(parser);
    parser->at = parser->text->length;
}

/* else: ELSE [IF ( condition ) THEN] */
void parse_else(Parser *parser) {
    Construct *construct = enclosing(parser, false, "ELSE");
    if (construct->has_else) {
        parser_fail(parser, parser->text->places[0], "this block IF has had its ELSE; is an END IF missing?");
    }
    construct->has_else = !scan_accept(parser, "IF");
    add_partner(parser, construct, construct->has_else ? STMT_ELSE : STMT_ELSE_IF);
    if (!construct->has_else) {
        add_condition(parser);
        scan_expect(parser, "THEN");
    }
}

void parse_end_if(Parser *parser) {
    enclosing(parser, false, "END IF");
    close_construct(parser);
}

/* ---- DO ---- */

static Expr *parse_do_value(Parser *parser, Type type) {
    Expr *expr = parse_expression(parser);
    if (!type_is_real(expr->type)) {
        expr = type_is_complex(expr->type) && parser->dialect->complex_indexes
                   ? expr
                   : expr_index(parser, expr, "the control of a DO");
    }
    return expr_convert(parser, expr, type);
}

void parse_do_control(Parser *parser, ExprList *operands) {
    Place place = scan_place(parser);
    Expr *variable = expr_of_symbol(parser, name_read(parser, "the DO variable"), place);
    if (variable->kind != EXPR_VARIABLE || expr_is_whole_array(variable) ||
        (!type_is_integer(variable->type) && !type_is_real(variable->type))) {
        parser_fail(parser, place, "a DO needs an integer or real variable");
    }
    scan_expect(parser, "=");
    Expr *first = parse_do_value(parser, variable->type);
    scan_expect(parser, ",");
    Expr *last = parse_do_value(parser, variable->type);
    Expr *step = scan_accept(parser, ",")
                     ? parse_do_value(parser, variable->type)
                     : expr_convert(parser, expr_integer(parser, parser->machine->integer, 1, place), variable->type);
    if (step->kind == EXPR_CONSTANT && type_is_integer(step->type) && step->integer == 0) {
        parser_fail(parser, step->place, "the step of a DO cannot be zero");
    }
    Expr *control[] = {[DO_VARIABLE] = variable, [DO_FIRST] = first, [DO_LAST] = last, [DO_STEP] = step};
    for (size_t i = 0; i < IMPLIED_DO_ITEMS; i++) {
        LIST_ADD(parser->arena, *operands, control[i]);
    }
}

/* do: DO [label [,]] [variable = first, last [, step] | WHILE ( condition )] */
void parse_do(Parser *parser) {
    Construct construct = {.loop = true};
    if (is_digit(scan_peek(parser))) {
        Place place = scan_place(parser);
        construct.terminal = label_read(parser);
        if (construct.terminal->place.site != 0) {
            parser_fail(parser, place, "statement %d comes before this DO, so it cannot end it",
                        construct.terminal->number);
        }
        scan_accept(parser, ",");
    }
    bool counted = scan_peek(parser) != '\0' && !scan_sees(parser, "WHILE(");
    open_construct(parser, counted ? STMT_DO : STMT_DO_WHILE, construct);
    if (counted) {
        ExprList control = {0};
        parse_do_control(parser, &control);
        name_define(parser, control.items[DO_VARIABLE], "a DO variable");
        innermost(parser)->variable = control.items[DO_VARIABLE]->symbol;
        statement_at(parser, innermost(parser)->statement)->operands = control;
    } else if (scan_accept(parser, "WHILE")) {
        add_condition(parser);
    } else {
        Expr *always = expr_integer(parser, parser->machine->logical, parser->machine->true_value, scan_place(parser));
        LIST_ADD(parser->arena, statement_at(parser, innermost(parser)->statement)->operands, always);
    }
}

void parse_end_do(Parser *parser) {
    const Construct *construct = enclosing(parser, true, "END DO");
    if (construct->terminal == NULL) {
        close_construct(parser);
    } else if (construct->terminal->number != parser->text->label) {
        parser_fail(parser, parser->text->places[0],
                    "the innermost DO ends at statement %d, so this END DO needs that label",
                    construct->terminal->number);
    }
}

static void leave_loop(Parser *parser, bool exit) {
    for (size_t i = parser->constructs.count; i > 0; i--) {
        const Construct *construct = &parser->constructs.items[i - 1];
        if (construct->loop) {
            Stmt *stmt = stmt_add(parser, STMT_GOTO);
            LIST_ADD(parser->arena, stmt->targets, exit ? construct->exit : construct->next);
            return;
        }
    }
    parser_fail(parser, parser->text->places[0], "this %s is not inside a DO loop%s", exit ? "EXIT" : "CYCLE",
                exit ? "; to end the program, write STOP or CALL EXIT" : "");
}

void parse_exit(Parser *parser) {
    leave_loop(parser, true);
}

void parse_cycle(Parser *parser) {
    leave_loop(parser, false);
}

/* The standard lets only the innermost loop jump to a shared terminal statement, but programs do it from the outer
 * ones too, and mean "go on with this loop". */
static void redirect_to_next_trip(Parser *parser, const Construct *outer, size_t inner_statement) {
    for (size_t i = outer->statement; i < inner_statement; i++) {
        LabelList *targets = &statement_at(parser, i)->targets;
        for (size_t k = 0; k < targets->count; k++) {
            targets->items[k] = targets->items[k] == outer->terminal ? outer->next : targets->items[k];
        }
    }
}

void constructs_reach(Parser *parser, const Label *label, bool plain_continue) {
    size_t outermost = 0;
    while (outermost < parser->constructs.count && parser->constructs.items[outermost].terminal != label) {
        outermost++;
    }
    size_t inner_statement = 0;
    while (parser->constructs.count > outermost) {
        const Construct *construct = innermost(parser);
        if (construct->terminal != label) {
            close_unfinished(parser);
            continue;
        }
        if (plain_continue) {
            redirect_to_next_trip(parser, construct, inner_statement);
        }
        inner_statement = construct->statement;
        close_construct(parser);
    }
}
