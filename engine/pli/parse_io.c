/* The statements of input and output, with their data lists and formats. */
#include "engine/pli/parser.h"
#include "fileio/base/memory.h"

#define IN(kind) (1U << STATEMENT_##kind)

/* ---- Formats ---- */

static const struct {
    const char *keywords;
    PlEditKind kind;
    uint8_t least, most; /* arguments */
    uint8_t digit_bits;
} edits[] = {
    {"A", PL_EDIT_A, 0, 1, 0},       {"B B1", PL_EDIT_B, 0, 1, 1},    {"B2", PL_EDIT_B, 0, 1, 2},
    {"B3", PL_EDIT_B, 0, 1, 3},      {"B4", PL_EDIT_B, 0, 1, 4},      {"C", PL_EDIT_C, 0, 0, 0},
    {"E", PL_EDIT_E, 1, 3, 0},       {"F", PL_EDIT_F, 1, 3, 0},       {"L", PL_EDIT_L, 0, 0, 0},
    {"P", PL_EDIT_P, 0, 0, 0},       {"X", PL_EDIT_X, 0, 1, 0},       {"COLUMN COL", PL_EDIT_COLUMN, 1, 1, 0},
    {"SKIP", PL_EDIT_SKIP, 0, 1, 0}, {"LINE", PL_EDIT_LINE, 1, 1, 0}, {"PAGE", PL_EDIT_PAGE, 0, 0, 0},
    {"R", PL_EDIT_REMOTE, 1, 1, 0},
};

static Formats parse_formats(Parser *parser);

static void parse_complex_parts(Parser *parser, Format *format) {
    format->inner = parse_formats(parser);
    bool good = format->inner.count <= 2;
    for (size_t i = 0; i < format->inner.count; i++) {
        PlEditKind kind = format->inner.items[i]->kind;
        good = good && (kind == PL_EDIT_E || kind == PL_EDIT_F || kind == PL_EDIT_P);
    }
    if (!good && !parser->lost) {
        pli_error(parser->program, format->place, "a C format holds one or two of E, F and P");
    }
}

/* edit: letter [( expression, ... )] | P picture | C formats */
static void parse_edit(Parser *parser, Format *format) {
    size_t row = 0;
    while (row < COUNT_OF(edits) && !pli_accept(parser, edits[row].keywords)) {
        row++;
    }
    if (row == COUNT_OF(edits)) {
        pli_expected(parser, "a format item, such as A, F(w,d), E(w,d), X(n) or SKIP");
        return;
    }
    format->kind = edits[row].kind;
    format->digit_bits = edits[row].digit_bits;
    if (format->kind == PL_EDIT_P) {
        format->picture = pli_parse_picture(parser);
    } else if (format->kind == PL_EDIT_C) {
        parse_complex_parts(parser, format);
    } else if (edits[row].least > 0 || (edits[row].most > 0 && pli_at(parser, "("))) {
        pli_expect(parser, "(");
        do {
            Expr *argument = pli_parse_expression(parser);
            LIST_ADD(parser->arena, format->arguments, argument);
        } while (format->arguments.count < edits[row].most && pli_accept(parser, ","));
        pli_expect(parser, ")");
    }
}

/* format: [count | ( expression )] {edit | formats} */
static Format *parse_format(Parser *parser) {
    Format *format = ARENA_NEW(parser->arena, Format);
    const Token *token = pli_peek(parser, 0);
    Expr *count = NULL;
    format->place = token->place;
    if (token->kind == TOKEN_CONSTANT && token->constant->kind == EXPR_NUMBER) {
        count = token->constant;
        parser->at++;
    } else if (pli_at(parser, "(") && !pli_token_is(pli_after_parentheses(parser), ", )")) {
        count = pli_parse_parenthesised(parser);
    } else if (!pli_at(parser, "(")) {
        parse_edit(parser, format);
        return format;
    }
    format->kind = PL_EDIT_GROUP;
    LIST_ADD(parser->arena, format->arguments,
             count != NULL ? count : pli_new_integer(parser->program, 1, token->place));
    if (pli_at(parser, "(")) {
        format->inner = parse_formats(parser);
    } else {
        Format *only = ARENA_NEW(parser->arena, Format);
        only->place = pli_peek(parser, 0)->place;
        parse_edit(parser, only);
        LIST_ADD(parser->arena, format->inner, only);
    }
    return format;
}

static Formats parse_formats(Parser *parser) {
    Formats formats = {0};
    pli_nest(parser);
    pli_expect(parser, "(");
    do {
        Format *format = parse_format(parser);
        LIST_ADD(parser->arena, formats, format);
    } while (pli_accept(parser, ","));
    pli_expect(parser, ")");
    parser->depth--;
    return formats;
}

void pli_parse_format(Parser *parser, Statement *statement) {
    DataList list = {.formats = parse_formats(parser)};
    LIST_ADD(parser->arena, statement->data, list);
    if (statement->labels.count == 0) {
        pli_error(parser->program, statement->place, "a FORMAT statement needs a label");
    }
}

/* ---- Data lists ---- */

/* Whether the parenthesis here holds a DO of its own. As a keyword, that comes after an operand. */
static bool repetition_is_next(const Parser *parser) {
    const Token *open = pli_peek(parser, 0);
    for (size_t i = parser->at + 1; i < open->match;
         i = parser->tokens[i].match != 0 ? parser->tokens[i].match : i + 1) {
        const Token *token = &parser->tokens[i];
        if (pli_token_is(token, "DO") && (token[-1].kind != TOKEN_MARK || pli_token_is(token - 1, ")"))) {
            return true;
        }
    }
    return false;
}

/* items: {expression | ( items DO loop )}, ... */
static Exprs parse_items(Parser *parser) {
    Exprs items = {0};
    pli_nest(parser);
    do {
        Expr *item = NULL;
        if (repetition_is_next(parser)) {
            item = pli_new_expr(parser->program, EXPR_REPETITION, parser->tokens[parser->at++].place);
            item->items = parse_items(parser);
            pli_expect(parser, "DO");
            item->loop = pli_parse_loop(parser);
            pli_expect(parser, ")");
        } else {
            item = pli_parse_expression(parser);
        }
        LIST_ADD(parser->arena, items, item);
    } while (pli_accept(parser, ","));
    parser->depth--;
    return items;
}

/* data: [LIST] ( items ) | DATA [( items )] | EDIT {( items ) formats}... */
static void parse_data(Parser *parser, Statement *statement) {
    statement->directed = pli_at(parser, "EDIT")   ? DIRECTED_EDIT
                          : pli_at(parser, "DATA") ? DIRECTED_DATA
                                                   : DIRECTED_LIST;
    pli_accept(parser, "LIST DATA EDIT");
    if (statement->directed == DIRECTED_DATA && !pli_at(parser, "(")) {
        return;
    }
    do {
        pli_expect(parser, "(");
        DataList list = {.items = parse_items(parser)};
        pli_expect(parser, ")");
        list.formats = statement->directed == DIRECTED_EDIT ? parse_formats(parser) : (Formats){0};
        LIST_ADD(parser->arena, statement->data, list);
    } while (statement->directed == DIRECTED_EDIT && pli_at(parser, "("));
}

/* ---- Options ---- */

static const struct {
    const char *keyword;
    uint32_t statements;
    bool may_be_bare;
} clauses[CLAUSE_COUNT] = {
    [CLAUSE_FILE] = {"FILE", UINT32_MAX, false},
    [CLAUSE_STRING] = {"STRING", IN(GET) | IN(PUT), false},
    [CLAUSE_PAGE] = {"PAGE", IN(PUT), true},
    [CLAUSE_LINE] = {"LINE", IN(PUT), false},
    [CLAUSE_SKIP] = {"SKIP", IN(GET) | IN(PUT), true},
    [CLAUSE_TITLE] = {"TITLE", IN(OPEN), false},
    [CLAUSE_LINESIZE] = {"LINESIZE", IN(OPEN), false},
    [CLAUSE_PAGESIZE] = {"PAGESIZE", IN(OPEN), false},
    [CLAUSE_INTO] = {"INTO", IN(READ), false},
    [CLAUSE_FROM] = {"FROM", IN(WRITE) | IN(REWRITE), false},
    [CLAUSE_SET] = {"SET", IN(READ) | IN(LOCATE), false},
    [CLAUSE_IGNORE] = {"IGNORE", IN(READ), false},
    [CLAUSE_COPY] = {"COPY", IN(GET), true},
};

static bool parse_clause(Parser *parser, Statement *statement) {
    Place place = pli_peek(parser, 0)->place;
    for (size_t i = 0; i < CLAUSE_COUNT; i++) {
        if ((clauses[i].statements >> statement->kind & 1) != 0 && statement->clauses[i] == NULL &&
            pli_accept(parser, clauses[i].keyword)) {
            bool bare = clauses[i].may_be_bare && (i == CLAUSE_PAGE || !pli_at(parser, "("));
            statement->clauses[i] = bare ? pli_new_integer(parser->program, 1, place) : pli_parse_parenthesised(parser);
            return true;
        }
    }
    if (pli_at(parser, "KEY KEYTO KEYFROM NOLOCK")) {
        pli_refuse(parser, "keyed files");
    } else if (pli_at(parser, "EVENT")) {
        pli_refuse(parser, "multitasking");
    }
    return false;
}

static void require(Parser *parser, bool given, const char *what) {
    if (!given) {
        pli_expected(parser, what);
    }
}

void pli_parse_transfer(Parser *parser, Statement *statement) {
    StatementKind kind = statement->kind;
    bool stream = kind == STATEMENT_GET || kind == STATEMENT_PUT;
    statement->value = kind == STATEMENT_LOCATE ? pli_parse_reference(parser) : NULL;
    for (bool more = true; more;) {
        if (stream && statement->directed == DIRECTED_NOT && pli_at(parser, "LIST DATA EDIT (")) {
            parse_data(parser, statement);
        } else {
            more = parse_clause(parser, statement);
        }
    }
    Expr *const *given = statement->clauses;
    require(parser, stream || given[CLAUSE_FILE] != NULL, "FILE(name)");
    require(parser, kind != STATEMENT_WRITE || given[CLAUSE_FROM] != NULL, "FROM(variable)");
    require(parser,
            kind != STATEMENT_READ ||
                (given[CLAUSE_INTO] != NULL) + (given[CLAUSE_SET] != NULL) + (given[CLAUSE_IGNORE] != NULL) <= 1,
            "only one of INTO, SET and IGNORE");
    if (given[CLAUSE_STRING] != NULL && (given[CLAUSE_FILE] != NULL || given[CLAUSE_SKIP] != NULL ||
                                         given[CLAUSE_PAGE] != NULL || given[CLAUSE_LINE] != NULL)) {
        pli_error(parser->program, statement->place, "STRING cannot go with FILE, SKIP, PAGE or LINE");
    }
}

/* open: OPEN {FILE ( name ) | attribute | option}..., ... and likewise CLOSE */
void pli_parse_files(Parser *parser, Statement *statement) {
    StatementKind kind = statement->kind;
    do {
        Statement *step = pli_add_step(parser, statement, kind);
        Symbol attributes = {.name = ""};
        while (parse_clause(parser, step) ||
               (pli_at(parser, "INPUT OUTPUT UPDATE STREAM PRINT RECORD SEQUENTIAL SEQL ENVIRONMENT ENV BUFFERED BUF "
                               "UNBUFFERED UNBUF KEYED DIRECT BACKWARDS EXCLUSIVE") &&
                pli_parse_attribute(parser, &attributes))) {
        }
        step->file_attributes = attributes.file_attributes;
        require(parser, step->clauses[CLAUSE_FILE] != NULL, "FILE(name)");
    } while (pli_accept(parser, ","));
}
