/* The statements that hold others: groups, blocks, procedures and ON-units. */
#include "engine/pli/attributes.h"
#include "engine/pli/parser.h"
#include "engine/pli/symbols.h"
#include "engine/runtime/pli/conditions.h"

#include <string.h>

/* end: END [label]. Gives the null statement that carries its own labels. */
static Statement *parse_end(Parser *parser) {
    Statement *end = pli_parse_heading(parser);
    pli_expect(parser, "END");
    if (pli_peek(parser, 0)->kind == TOKEN_NAME) {
        const Token *label = &parser->tokens[parser->at++];
        const Opener *opener = parser->opener;
        while (opener != NULL && !pli_has_label(opener->statement, label->text)) {
            opener = opener->outer;
        }
        if (opener == NULL) {
            pli_error(parser->program, label->place, "%s is not the label of a group or a block that is open here",
                      label->text);
        }
    }
    pli_end_statement(parser);
    return end;
}

/* Whether the END that is next names an outer group. Its labels then belong to that one. */
static bool end_closes_outer(const Parser *parser, const Statement *opening) {
    const Token *token = pli_peek(parser, 0);
    while (!pli_token_is(token, ";") && token->kind != TOKEN_END) {
        token++;
    }
    token--;
    if (token == pli_peek(parser, 0) || !pli_token_is(token - 1, "END") || pli_has_label(opening, token->text)) {
        return false;
    }
    for (const Opener *opener = parser->opener; opener != NULL; opener = opener->outer) {
        if (pli_has_label(opener->statement, token->text)) {
            return true;
        }
    }
    return false;
}

/* Reads up to and including the END of `opening`. An END with an outer group's label is left for that group. */
static void parse_until_end(Parser *parser, const Statement *opening, Statements *body,
                            Statement *(*parse_item)(Parser *parser)) {
    Opener opener = {parser->opener, opening};
    parser->opener = &opener;
    while (pli_peek(parser, 0)->kind != TOKEN_END && !pli_keyword_is_next(parser, "END")) {
        Statement *statement = parse_item(parser);
        LIST_ADD(parser->arena, *body, statement);
    }
    if (pli_peek(parser, 0)->kind == TOKEN_END) {
        if (parser->program->errors == parser->program->contained) {
            pli_error(parser->program, opening->place, "this has no END");
        }
    } else if (!end_closes_outer(parser, opening)) {
        Statement *end = parse_end(parser);
        LIST_ADD(parser->arena, *body, end);
    }
    parser->opener = opener.outer;
}

void pli_parse_do(Parser *parser, Statement *statement) {
    Checkpoint start = pli_checkpoint(parser);
    statement->loop = pli_at(parser, ";") ? NULL : pli_parse_loop(parser);
    pli_end_statement(parser);
    if (pli_contain_errors(parser, start)) {
        statement->loop = ARENA_NEW(parser->arena, Loop);
        LIST_ADD(parser->arena, statement->loop->ranges, (Range){0});
    }
    parser->group = statement;
    parse_until_end(parser, statement, &statement->body, pli_parse_statement);
    parser->group = statement->group;
}

/* when: WHEN ( expression, ... ) unit | OTHERWISE unit */
static Statement *parse_when(Parser *parser) {
    Statement *when = pli_new_statement(parser, STATEMENT_WHEN, pli_peek(parser, 0)->place);
    const Statements *earlier = &parser->group->body;
    if (earlier->count > 0 && earlier->items[earlier->count - 1]->list.count == 0 && parser->program->errors == 0) {
        pli_expected(parser, "END after OTHERWISE");
    } else if (pli_accept(parser, "WHEN")) {
        pli_expect(parser, "(");
        do {
            Expr *value = pli_parse_expression(parser);
            LIST_ADD(parser->arena, when->list, value);
        } while (pli_accept(parser, ","));
        pli_expect(parser, ")");
    } else if (!pli_accept(parser, "OTHERWISE OTHER")) {
        pli_expected(parser, "WHEN, OTHERWISE or END");
    }
    when->then = pli_parse_unit(parser);
    return when;
}

/* select: SELECT [( expression )] ; when... END */
void pli_parse_select(Parser *parser, Statement *statement) {
    statement->value = pli_at(parser, "(") ? pli_parse_parenthesised(parser) : NULL;
    pli_end_statement(parser);
    parser->group = statement;
    parse_until_end(parser, statement, &statement->body, parse_when);
    parser->group = statement->group;
}

/* ---- Blocks ---- */

static Block *open_block(Parser *parser, const Statement *statement, Procedure *procedure) {
    Block *block = ARENA_NEW(parser->arena, Block);
    *block = (Block){.id = ++parser->program->last_id,
                     .parent = parser->block,
                     .procedure = procedure,
                     .prefixes = statement->prefixes,
                     .place = statement->place};
    LIST_ADD(parser->arena, parser->program->blocks, block);
    parser->block = block;
    return block;
}

static Procedure *open_procedure(Parser *parser, const Statement *statement) {
    Procedure *procedure = ARENA_NEW(parser->arena, Procedure);
    *procedure =
        (Procedure){.id = ++parser->program->last_id, .parent = parser->block->procedure, .library = parser->library};
    procedure->block = open_block(parser, statement, procedure);
    LIST_ADD(parser->arena, parser->program->procedures, procedure);
    parser->group = NULL;
    return procedure;
}

static void close_block(Parser *parser, const Statement *statement) {
    parser->block->procedure->last_site = parser->tokens[parser->at - 1].place.site;
    parser->block = statement->block;
    parser->group = statement->group;
}

void pli_parse_begin(Parser *parser, Statement *statement) {
    while (pli_accept(parser, "ORDER REORDER OPTIONS")) {
        pli_skip_parentheses(parser);
    }
    pli_end_statement(parser);
    statement->inner = open_block(parser, statement, parser->block->procedure);
    parse_until_end(parser, statement, &statement->inner->body, pli_parse_statement);
    close_block(parser, statement);
}

static void parse_procedure_options(Parser *parser, Procedure *procedure) {
    pli_expect(parser, "(");
    while (pli_peek(parser, 0)->kind == TOKEN_NAME) {
        if (pli_at(parser, "TASK")) {
            pli_refuse(parser, "multitasking");
            return;
        }
        procedure->main |= pli_at(parser, "MAIN");
        parser->at++;
        pli_skip_parentheses(parser);
        pli_accept(parser, ",");
    }
    pli_expect(parser, ")");
}

/* entry: [( name, ... )] {OPTIONS (...) | RECURSIVE | RETURNS (attributes) | attributes of the result} */
static void parse_entry_heading(Parser *parser, Symbol *entry) {
    if (pli_accept(parser, "(") && !pli_accept(parser, ")")) {
        do {
            Place place = pli_peek(parser, 0)->place;
            Symbol *parameter = pli_new_symbol(parser->program, pli_expect_name(parser, "a parameter"), place);
            LIST_ADD(parser->arena, entry->parameters, parameter);
        } while (pli_accept(parser, ","));
        pli_expect(parser, ")");
    }
    Symbol *result = pli_new_symbol(parser->program, entry->name, entry->place);
    for (bool more = true; more;) {
        if (pli_accept(parser, "OPTIONS")) {
            parse_procedure_options(parser, entry->procedure);
        } else {
            more = pli_accept(parser, "RECURSIVE ORDER REORDER") || pli_parse_attribute(parser, result);
        }
    }
    entry->returns = result->returns != NULL ? result->returns : (result->attributes & DATA_ATTRIBUTES) ? result : NULL;
    entry->described = true;
}

/* Turns the statement's labels into the procedure's names, which belong to the block around it. */
static void name_entry(Parser *parser, Statement *statement, Procedure *procedure) {
    Symbol *first = statement->labels.count > 0 ? statement->labels.items[0] : NULL;
    if (first == NULL || first->name[0] == '\0') {
        pli_error(parser->program, statement->place, "a procedure needs a name before it, as in NAME: PROCEDURE;");
        first = pli_new_symbol(parser->program, "", statement->place);
    }
    first->kind = SYMBOL_PROCEDURE;
    first->procedure = procedure;
    parse_entry_heading(parser, first);
    LIST_ADD(parser->arena, procedure->entries, first);
    for (size_t i = 1; i < statement->labels.count; i++) {
        Symbol *alias = statement->labels.items[i];
        alias->kind = SYMBOL_NAMED_VALUE;
        alias->base = pli_new_name(parser->program, first->name, alias->place);
        alias->procedure = procedure;
    }
}

void pli_parse_procedure(Parser *parser, Statement *statement) {
    Procedure *procedure = open_procedure(parser, statement);
    name_entry(parser, statement, procedure);
    pli_end_statement(parser);
    parse_until_end(parser, statement, &procedure->block->body, pli_parse_statement);
    close_block(parser, statement);
    statement->labels = (Symbols){0};
}

void pli_parse_entry(Parser *parser, Statement *statement) {
    Procedure *procedure = parser->block->procedure;
    bool looping = false;
    for (const Statement *group = parser->group; group != NULL; group = group->group) {
        looping = looping || group->loop != NULL;
    }
    if (looping || parser->block != procedure->block || procedure->entries.count == 0) {
        pli_error(parser->program, statement->place, "ENTRY cannot stand in a loop, a BEGIN block or an ON-unit");
        parser->lost = true;
        return;
    }
    name_entry(parser, statement, procedure);
    for (size_t i = 0; i < statement->labels.count; i++) {
        pli_move_outwards(parser->program, statement->labels.items[i]);
    }
}

/* ---- Conditions ---- */

static PlCondition condition_here(Parser *parser) {
    const char *word = pli_peek(parser, 0)->text;
    for (int32_t i = 0; i < PL_CONDITION_COUNT; i++) {
        if (strcmp(word, pl_conditions[i].name) == 0 || strcmp(word, pl_conditions[i].abbreviation) == 0) {
            parser->at++;
            return (PlCondition)i;
        }
    }
    if (pli_at(parser, "AREA")) {
        pli_refuse(parser, "AREA storage");
    }
    pli_expected(parser, "a condition; one of your own is CONDITION(NAME)");
    return PL_ERROR;
}

/* conditions: condition [( reference, ... )], ... */
void pli_parse_conditions(Parser *parser, Statement *statement) {
    do {
        Condition condition = {condition_here(parser), NULL};
        if (pl_conditions[condition.condition].key == KEYED_BY_NOTHING) {
            LIST_ADD(parser->arena, statement->conditions, condition);
            continue;
        }
        pli_expect(parser, "(");
        do {
            condition.key = pli_parse_reference(parser);
            LIST_ADD(parser->arena, statement->conditions, condition);
        } while (pli_accept(parser, ","));
        pli_expect(parser, ")");
    } while (pli_accept(parser, ","));
}

/* on: ON conditions [SNAP] {SYSTEM; | unit} */
void pli_parse_on(Parser *parser, Statement *statement) {
    pli_parse_conditions(parser, statement);
    if (pli_keyword_is_next(parser, "SNAP")) {
        pli_accept(parser, "SNAP");
    }
    parser->block->procedure->has_units = true;
    if (parser->lost || (pli_keyword_is_next(parser, "SYSTEM") && pli_accept(parser, "SYSTEM"))) {
        pli_end_statement(parser);
        return;
    }
    for (size_t i = 0; i < statement->conditions.count; i++) {
        parser->program->handled |= 1U << statement->conditions.items[i].condition;
    }
    statement->unit = open_procedure(parser, statement);
    parser->block->prefixes = statement->block->prefixes;
    Statement *unit = pli_parse_unit(parser);
    LIST_ADD(parser->arena, parser->block->body, unit);
    close_block(parser, statement);
}
