#include "engine/formac/syntax.h"

#include "fileio/base/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef FormacSyntax Syntax;

/* After an error the parser stands at the end, so every loop stops, and what it goes on to build is thrown away. */
typedef struct {
    Arena *arena;
    FormacText text;
    size_t at;
    int depth;
    FormacClause *clause; /* null where there may be no splice */
    FormacSyntaxError *error;
} Parser;

#define SWITCH(name, field, value) \
    { name, OPTION_SWITCH, offsetof(Settings, field), value }
static const Option options[] = {
    SWITCH("TRANS", trans, true),
    SWITCH("NOTRANS", trans, false),
    SWITCH("INT", integers, true),
    SWITCH("NOINT", integers, false),
    SWITCH("EXPND", expand, true),
    SWITCH("NOEXPND", expand, false),
    SWITCH("PROPER", proper, true),
    SWITCH("IMPROPER", proper, false),
    SWITCH("PRINT", print, true),
    SWITCH("NOPRINT", print, false),
    SWITCH("EDIT", style, STYLE_EDIT),
    SWITCH("NOEDIT", style, STYLE_NOEDIT),
    SWITCH("FORTRAN", style, STYLE_FORTRAN),
    SWITCH("NOFORTRAN", style, STYLE_EDIT),
    SWITCH("LATEX", style, STYLE_LATEX),
    SWITCH("NOLATEX", style, STYLE_EDIT),
    {"LINELENGTH", OPTION_NUMBER, offsetof(Settings, line_length), 0},
    {"FILE", OPTION_FILE, 0, 0},
};

/* ---- Characters ---- */

static void fail_at(Parser *p, size_t offset, const char *message) {
    if (p->error->message == NULL) {
        *p->error = (FormacSyntaxError){offset, message};
    }
    p->at = p->text.length;
}

static int character_at(const Parser *p, size_t offset) {
    return offset < p->text.length ? (unsigned char)p->text.bytes[offset] : -1;
}

/* Passes over blanks and comments. Gives -1 at the end. */
static int peek(Parser *p) {
    for (;;) {
        int next = character_at(p, p->at);
        if (isspace(next)) {
            p->at++;
        } else if (next == '/' && character_at(p, p->at + 1) == '*') {
            const char *end = memmem(p->text.bytes + p->at + 2, p->text.length - p->at - 2, "*/", 2);
            if (end == NULL) {
                fail_at(p, p->at, "this comment has no end");
            } else {
                p->at = (size_t)(end + 2 - p->text.bytes);
            }
        } else {
            return next;
        }
    }
}

static bool accept(Parser *p, const char *token) {
    size_t length = strlen(token);
    if (peek(p) != token[0] || length > p->text.length - p->at || memcmp(p->text.bytes + p->at, token, length) != 0) {
        return false;
    }
    p->at += length;
    return true;
}

static bool starts_name(int character) {
    return isalpha(character) || character == '$' || character == '#' || character == '@';
}

static void fail_expecting(Parser *p, const char *wanted) {
    int next = peek(p);
    const char *found = next < 0        ? "the text ends"
                        : isgraph(next) ? arena_printf(p->arena, "found %c", next)
                                        : "found a character that FORMAC does not use";
    fail_at(p, p->at, arena_printf(p->arena, "expected %s, but %s", wanted, found));
}

/* For what may follow an expression. */
static void expect(Parser *p, const char *token) {
    if (!accept(p, token)) {
        bool operand = starts_name(peek(p)) || isdigit(peek(p)) || peek(p) == '(' || peek(p) == '"';
        fail_expecting(p, operand && token[0] != '=' ? "an operator such as *" : token);
    }
}

static const char *take_upper(Parser *p, size_t end) {
    char *text = arena_copy(p->arena, p->text.bytes + p->at, end - p->at);
    for (char *letter = text; *letter != '\0'; letter++) {
        *letter = (char)toupper((unsigned char)*letter);
    }
    p->at = end;
    return text;
}

/* "" if there is none. */
static const char *take_name(Parser *p) {
    bool named = starts_name(peek(p));
    size_t end = p->at;
    for (int next; named && (starts_name(next = character_at(p, end)) || isdigit(next) || next == '_');) {
        end++;
    }
    return take_upper(p, end);
}

static size_t past_digits(const Parser *p, size_t offset) {
    while (isdigit(character_at(p, offset))) {
        offset++;
    }
    return offset;
}

/* ---- Expressions ---- */

static Syntax *make(Parser *p, Syntax model) {
    Syntax *syntax = ARENA_NEW(p->arena, Syntax);
    *syntax = model;
    return syntax;
}

static Syntax *parse_sum(Parser *p);

static bool enter(Parser *p) {
    if (++p->depth > FORMAC_NESTING_LIMIT) {
        fail_at(p, p->at, arena_printf(p->arena, "this is nested more than %d deep", FORMAC_NESTING_LIMIT));
    }
    return p->depth <= FORMAC_NESTING_LIMIT;
}

/* list: sum {, sum} ), after its opening parenthesis */
static Syntax *parse_list(Parser *p) {
    Syntax *first = enter(p) ? parse_sum(p) : make(p, (Syntax){0});
    for (Syntax *last = first; accept(p, ","); last = last->next) {
        last->next = parse_sum(p);
    }
    expect(p, ")");
    p->depth--;
    return first;
}

/* number: digits [. digits] [E [sign] digits] */
static Syntax *parse_number(Parser *p) {
    size_t start = p->at, end = past_digits(p, start), whole_end = end;
    end = character_at(p, end) == '.' ? past_digits(p, end + 1) : end;
    if (toupper(character_at(p, end)) == 'E') {
        size_t digits = end + 1 + (character_at(p, end + 1) == '+' || character_at(p, end + 1) == '-');
        end = past_digits(p, digits) > digits ? past_digits(p, digits) : end;
    }
    const char *text = take_upper(p, end);
    if (end != whole_end && isinf(strtod(text, NULL))) {
        fail_at(p, start, "this number is beyond 1.8E308, the largest that has a point or an exponent");
    }
    return make(p, (Syntax){.kind = SYNTAX_NUMBER, .text = text});
}

/* splice: " text " */
static Syntax *parse_splice(Parser *p) {
    const char *inside = p->text.bytes + p->at + 1, *end = memchr(inside, '"', p->text.length - p->at - 1);
    if (p->clause == NULL || end == NULL || end == inside) {
        fail_at(p, p->at,
                p->clause == NULL ? "a value that is spliced in cannot hold double quotes"
                                  : "expected a variable and then a closing double quote");
        return make(p, (Syntax){0});
    }
    p->at = (size_t)(end + 1 - p->text.bytes);
    LIST_ADD(p->arena, p->clause->splices, (FormacText){inside, (size_t)(end - inside)});
    return make(p, (Syntax){.kind = SYNTAX_SPLICE, .index = p->clause->splices.count - 1});
}

/* reference: (name | splice) [( list] [.( list] */
static Syntax *parse_reference(Parser *p, Syntax *head) {
    if (accept(p, "(")) {
        head->next = parse_list(p);
        head = make(p, (Syntax){.kind = SYNTAX_INDEXED, .first = head});
    }
    if (accept(p, ".")) {
        if (!accept(p, "(")) {
            fail_expecting(p, "the arguments of a function variable, as in F.(X)");
        }
        head->next = parse_list(p);
        head = make(p, (Syntax){.kind = SYNTAX_APPLY, .first = head});
    }
    return head;
}

/* Chains can make up for too few arguments, so here only too many are an error. */
static Syntax *parse_routine(Parser *p, const Routine *routine, size_t start) {
    Syntax *call = make(p, (Syntax){.kind = SYNTAX_ROUTINE, .routine = routine, .first = parse_list(p)});
    size_t count = 0;
    for (const Syntax *argument = call->first; argument != NULL; argument = argument->next) {
        count++;
    }
    if (count > routine->most) {
        fail_at(p, start,
                arena_printf(p->arena, "%s has %zu arguments, but takes no more than %zu", routine->name, count,
                             routine->most));
    }
    return call;
}

/* named: #E | #I | #P | $ [( sum )] | routine ( list | reference */
static Syntax *parse_named(Parser *p) {
    static const char *const constants[] = {[CONSTANT_E] = "#E", [CONSTANT_I] = "#I", [CONSTANT_PI] = "#P"};
    size_t start = p->at;
    const char *name = take_name(p);
    for (size_t i = 0; i < COUNT_OF(constants); i++) {
        if (strcmp(name, constants[i]) == 0) {
            return make(p, (Syntax){.kind = SYNTAX_CONSTANT, .index = i});
        }
    }
    if (strcmp(name, "$") == 0) {
        Syntax *position = accept(p, "(") ? parse_list(p) : NULL;
        if (position != NULL && position->next != NULL) {
            fail_at(p, start, "$ takes one position, as in $(1)");
        }
        return make(p, (Syntax){.kind = SYNTAX_PARAMETER, .first = position});
    }
    const Routine *routine = peek(p) == '(' ? fm_routine_named(name) : NULL;
    if (routine != NULL && accept(p, "(")) {
        return parse_routine(p, routine, start);
    }
    return parse_reference(p, make(p, (Syntax){.kind = SYNTAX_NAME, .text = name}));
}

/* primary: number | named | reference | ( list, which is a chain if it has a comma */
static Syntax *parse_primary(Parser *p) {
    int next = peek(p);
    if (isdigit(next) || (next == '.' && isdigit(character_at(p, p->at + 1)))) {
        return parse_number(p);
    }
    if (starts_name(next)) {
        return parse_named(p);
    }
    if (next == '"') {
        return parse_reference(p, parse_splice(p));
    }
    if (!accept(p, "(")) {
        fail_expecting(p, "a number, a variable or (");
        return make(p, (Syntax){0});
    }
    Syntax *first = parse_list(p);
    return first->next == NULL
               ? first
               : make(p, (Syntax){.kind = SYNTAX_ROUTINE, .routine = fm_routine_named("CHAIN"), .first = first});
}

static bool parse_signs(Parser *p) {
    bool negative = false;
    while (peek(p) == '+' || peek(p) == '-') {
        negative ^= p->text.bytes[p->at++] == '-';
    }
    return negative;
}

/* power: primary [** {sign} power] */
static Syntax *parse_power(Parser *p) {
    Syntax *base = parse_primary(p);
    if (!accept(p, "**") || !enter(p)) {
        return base;
    }
    bool negative = parse_signs(p);
    Syntax *exponent = parse_power(p);
    p->depth--;
    base->next = negative ? make(p, (Syntax){.kind = SYNTAX_PRODUCT, .negative = true, .first = exponent}) : exponent;
    return make(p, (Syntax){.kind = SYNTAX_POWER, .first = base});
}

/* product: {sign} power {(* | /) {sign} power}
 * The signs belong to the whole, so that -(A+B)*C keeps its factor A+B. */
static Syntax *parse_product(Parser *p) {
    bool negative = parse_signs(p);
    Syntax *first = parse_power(p);
    for (Syntax *last = first; peek(p) == '*' || peek(p) == '/'; last = last->next) {
        bool divisor = p->text.bytes[p->at++] == '/';
        negative ^= parse_signs(p);
        last->next = parse_power(p);
        last->next->divisor = divisor;
    }
    if (first->next == NULL && !negative) {
        return first;
    }
    return make(p, (Syntax){.kind = SYNTAX_PRODUCT, .negative = negative, .first = first});
}

/* sum: product {product}, each after the first beginning with a sign */
static Syntax *parse_sum(Parser *p) {
    Syntax *first = parse_product(p);
    for (Syntax *last = first; peek(p) == '+' || peek(p) == '-'; last = last->next) {
        last->next = parse_product(p);
    }
    return first->next == NULL ? first : make(p, (Syntax){.kind = SYNTAX_SUM, .first = first});
}

FormacSyntax *fm_parse_expression(Arena *arena, FormacText text, FormacSyntaxError *error) {
    Parser p = {.arena = arena, .text = text, .error = error};
    *error = (FormacSyntaxError){0};
    Syntax *syntax = parse_sum(&p);
    if (peek(&p) >= 0) {
        fail_expecting(&p, "an operator such as *");
    }
    return error->message == NULL ? syntax : NULL;
}

/* ---- Clauses ---- */

bool fm_names_variable(const FormacSyntax *syntax) {
    return syntax->kind == SYNTAX_NAME || syntax->kind == SYNTAX_INDEXED || syntax->kind == SYNTAX_SPLICE;
}

static void check_variable(Parser *p, const Syntax *syntax, size_t start) {
    if (syntax->kind == SYNTAX_ROUTINE) {
        fail_at(p, start, arena_printf(p->arena, "expected a variable, but %s is reserved", syntax->routine->name));
    } else if (!fm_names_variable(syntax)) {
        fail_at(p, start, "expected a variable");
    }
}

static Syntax *parse_variable(Parser *p) {
    peek(p);
    size_t start = p->at;
    Syntax *syntax = parse_primary(p);
    check_variable(p, syntax, start);
    return syntax;
}

/* assignment: (variable | FNC( variable ) | DIFF( variable )) = sum; in PRINT_OUT, also a sum alone */
static void parse_assignment(Parser *p, FormacClause *clause) {
    size_t start = p->at;
    const char *name = take_name(p);
    if ((strcmp(name, "FNC") == 0 || strcmp(name, "DIFF") == 0) && accept(p, "(")) {
        clause->left = make(p, (Syntax){.kind = name[0] == 'F' ? SYNTAX_FNC : SYNTAX_DIFF, .first = parse_variable(p)});
        expect(p, ")");
    } else {
        p->at = p->error->message == NULL ? start : p->at;
        clause->left = parse_sum(p);
        if (clause->verb == FORMAC_PRINT_OUT && peek(p) != '=') {
            return;
        }
        check_variable(p, clause->left, start);
    }
    if (clause->left->kind == SYNTAX_SPLICE) {
        clause->receiver = clause->splices.items[0];
    }
    expect(p, "=");
    clause->right = parse_sum(p);
}

/* option: name [= sum] | FILE = name */
static void parse_option(Parser *p, FormacClause *clause) {
    size_t start = p->at, row = 0;
    const char *name = take_name(p);
    while (row < COUNT_OF(options) && strcmp(options[row].name, name) != 0) {
        row++;
    }
    if (row == COUNT_OF(options)) {
        fail_at(p, start,
                "expected an option: [NO]TRANS, [NO]INT, [NO]EXPND, [NO]EDIT, [IM]PROPER, [NO]PRINT, LINELENGTH=n, "
                "FORTRAN, LATEX or FILE=name");
        return;
    }
    clause->left = make(p, (Syntax){.kind = SYNTAX_OPTION, .option = &options[row]});
    if (options[row].form != OPTION_SWITCH) {
        expect(p, "=");
    }
    if (options[row].form == OPTION_NUMBER) {
        clause->right = parse_sum(p);
    } else if (options[row].form == OPTION_FILE) {
        const char *file = take_name(p);
        clause->file = (FormacText){p->text.bytes + p->at - strlen(file), strlen(file)};
        if (file[0] == '\0') {
            fail_expecting(p, "the name of a file");
        }
    }
}

/* charex: text = variable, where the text is the host's */
static void parse_charex(Parser *p, FormacClause *clause) {
    const char *start = p->text.bytes + p->at, *equals = memchr(start, '=', p->text.length - p->at);
    if (equals == NULL || equals == start) {
        fail_at(p, p->at, "expected a character variable, = and a FORMAC variable");
        return;
    }
    clause->receiver = (FormacText){start, (size_t)(equals - start)};
    p->at += clause->receiver.length + 1;
    clause->left = parse_variable(p);
}

static void parse_clause(Parser *p, FormacClause *clause) {
    switch (clause->verb) {
    case FORMAC_LET:
    case FORMAC_PRINT_OUT:
        parse_assignment(p, clause);
        break;
    case FORMAC_SAVE:
    case FORMAC_ATOMIZE:
        clause->left = parse_variable(p);
        break;
    case FORMAC_OPTSET:
        parse_option(p, clause);
        break;
    case FORMAC_CHAREX:
        parse_charex(p, clause);
        break;
    default:
        clause->left = parse_sum(p);
        if (clause->verb == FORMAC_IDENT) {
            expect(p, peek(p) == ',' ? "," : ";");
            clause->right = parse_sum(p);
        }
    }
}

/* statement: clause {; clause} [;] */
FormacClause *formac_parse(Arena *arena, FormacVerb verb, FormacText text, FormacSyntaxError *error) {
    Parser p = {.arena = arena, .text = text, .error = error};
    FormacClause *first = NULL, **link = &first;
    *error = (FormacSyntaxError){0};
    do {
        peek(&p);
        size_t start = p.at;
        FormacClause *clause = *link = p.clause = ARENA_NEW(arena, FormacClause);
        clause->verb = verb;
        parse_clause(&p, clause);
        clause->text = (FormacText){text.bytes + start, p.at - start};
        link = &clause->next;
        if (peek(&p) >= 0 && verb >= FORMAC_IDENT) {
            fail_expecting(&p, "an operator or the closing parenthesis");
        } else if (peek(&p) >= 0) {
            expect(&p, peek(&p) == ',' ? "," : ";");
        }
    } while (peek(&p) >= 0);
    return error->message == NULL ? first : NULL;
}
