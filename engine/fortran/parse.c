/* Which statement is which, and how statements make program units. */
#include "engine/fortran/parse.h"

#include "engine/fortran/parser.h"
#include "engine/fortran/statements.h"
#include "fileio/base/memory.h"

#include <inttypes.h>
#include <string.h>

typedef enum {
    ROLE_HEADING,     /* begins a unit */
    ROLE_DECLARATION, /* parsed in the first pass */
    ROLE_ENTRY,       /* parsed in the first pass, and a point in the second */
    ROLE_STATIC,      /* DATA and FORMAT */
    ROLE_ASSIGNMENT,  /* or a statement function */
    ROLE_ACTION,
    ROLE_CONSTRUCT, /* executable, but not under a logical IF */
    ROLE_END
} Role;

struct Keyword {
    const char *word;
    Rule *rule;
    Role role;
};

static Rule parse_program, parse_subroutine, parse_function, parse_block_data, parse_entry, parse_end, parse_unknown;

/* The first that matches is taken, so a word stands before its prefixes. */
static const Keyword keywords[] = {
    {"IF", parse_if, ROLE_ACTION},
    {"CONTINUE", parse_continue, ROLE_ACTION},
    {"CALL", parse_call, ROLE_ACTION},
    {"GOTO", parse_goto, ROLE_ACTION},
    {"WRITE", parse_write, ROLE_ACTION},
    {"READ", parse_read, ROLE_ACTION},
    {"PRINT", parse_print, ROLE_ACTION},
    {"TYPE", parse_print, ROLE_ACTION},
    {"ACCEPT", parse_read, ROLE_ACTION},
    {"PUNCH", parse_punch, ROLE_ACTION},
    {"ENCODE", parse_encode, ROLE_ACTION},
    {"DECODE", parse_decode, ROLE_ACTION},
    {"OPEN", parse_open, ROLE_ACTION},
    {"CLOSE", parse_close, ROLE_ACTION},
    {"INQUIRE", parse_inquire, ROLE_ACTION},
    {"REWIND", parse_rewind, ROLE_ACTION},
    {"BACKSPACE", parse_backspace, ROLE_ACTION},
    {"ENDFILE", parse_endfile, ROLE_ACTION},
    {"RETURN", parse_return, ROLE_ACTION},
    {"STOP", parse_stop, ROLE_ACTION},
    {"PAUSE", parse_pause, ROLE_ACTION},
    {"ASSIGN", parse_assign, ROLE_ACTION},
    {"EXIT", parse_exit, ROLE_ACTION},
    {"CYCLE", parse_cycle, ROLE_ACTION},
    {"ELSE", parse_else, ROLE_CONSTRUCT},
    {"ENDIF", parse_end_if, ROLE_CONSTRUCT},
    {"ENDDO", parse_end_do, ROLE_CONSTRUCT},
    {"FORMAT", parse_format, ROLE_STATIC},
    {"DATA", parse_data, ROLE_STATIC},
    {"COMMON", parse_common, ROLE_DECLARATION},
    {"DIMENSION", parse_dimension, ROLE_DECLARATION},
    {"EQUIVALENCE", parse_equivalence, ROLE_DECLARATION},
    {"IMPLICIT", parse_implicit, ROLE_DECLARATION},
    {"PARAMETER", parse_parameter, ROLE_DECLARATION},
    {"EXTERNAL", parse_external, ROLE_DECLARATION},
    {"ABNORMAL", parse_abnormal, ROLE_DECLARATION},
    {"INTRINSIC", parse_intrinsic, ROLE_DECLARATION},
    {"NAMELIST", parse_namelist, ROLE_DECLARATION},
    {"SAVE", parse_save, ROLE_DECLARATION},
    {"ENTRY", parse_entry, ROLE_ENTRY},
    {"PROGRAM", parse_program, ROLE_HEADING},
    {"SUBROUTINE", parse_subroutine, ROLE_HEADING},
    {"BLOCKDATA", parse_block_data, ROLE_HEADING},
    {"CONTAINS", parse_continue, ROLE_END},
    {"ENDPROGRAM", parse_end, ROLE_END},
    {"ENDSUBROUTINE", parse_end, ROLE_END},
    {"ENDFUNCTION", parse_end, ROLE_END},
    {"ENDBLOCKDATA", parse_end, ROLE_END},
};

static const Keyword assignment = {"", parse_assignment, ROLE_ASSIGNMENT};
static const Keyword do_statement = {"DO", parse_do, ROLE_CONSTRUCT};
static const Keyword type_statement = {"", parse_type_statement, ROLE_DECLARATION};
static const Keyword function_statement = {"", parse_function, ROLE_HEADING};
static const Keyword end_statement = {"END", parse_end, ROLE_END};
static const Keyword unknown_statement = {"", parse_unknown, ROLE_CONSTRUCT};

/* A unit between its two passes. */
typedef struct {
    Parser parser;
    const Text *texts;
    const Keyword **keywords;
    size_t count;
} Pending;

typedef LIST(Pending *) PendingList;

/* ---- Telling statements apart ---- */

/* Just after the `=` of `name [(...)] [(...)] =`, or null. */
static const char *after_equals(const Parser *parser) {
    size_t length = scan_name_length(parser, scan_rest(parser));
    const char *code = scan_rest(parser) + length;
    for (int i = 0; i < 2 && code != NULL && *code == '('; i++) {
        code = scan_after_parentheses(code);
    }
    return length > 0 && code != NULL && *code == '=' ? code + 1 : NULL;
}

/* REAL FUNCTION F(X) is an array FUNCTIONF anywhere but at the start of a unit. */
static bool sees_typed_function(const Parser *parser) {
    const char *code = scan_rest(parser);
    const char *word = strstr(code, "FUNCTION");
    if (word == NULL || scan_name_length(parser, word + strlen("FUNCTION")) == 0) {
        return false;
    }
    const char *comma = scan_find(code, ",:/");
    const char *open = strchr(word, '(');
    return comma == NULL && open != NULL && !is_digit(open[1]) && scan_after_parentheses(open) != NULL &&
           *scan_after_parentheses(open) == '\0';
}

static const Keyword *classify(const Parser *parser, bool first, bool executing) {
    const char *value = after_equals(parser);
    bool bare_parameter =
        scan_sees(parser, "PARAMETER") && !executing && is_letter(scan_rest(parser)[strlen("PARAMETER")]);
    if (value != NULL && !bare_parameter) {
        return scan_sees(parser, "DO") && scan_find(value, ",") != NULL ? &do_statement : &assignment;
    }
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        if (scan_sees(parser, keywords[i].word)) {
            return &keywords[i];
        }
    }
    if (sees_type(parser)) {
        return first && sees_typed_function(parser) ? &function_statement : &type_statement;
    }
    const char *code = scan_rest(parser);
    bool loop = scan_sees(parser, "DO") &&
                (code[2] == '\0' || code[2] == ',' || is_digit(code[2]) || scan_sees(parser, "DOWHILE("));
    return scan_sees(parser, "FUNCTION") ? &function_statement
           : loop                        ? &do_statement
           : strcmp(code, "END") == 0    ? &end_statement
                                         : &unknown_statement;
}

/* Whether `word` and the start of `code` differ by one letter: changed, missing, added or swapped with the next. */
static bool is_near(const char *word, const char *code) {
    while (*word != '\0' && *word == *code) {
        word++;
        code++;
    }
    size_t rest = strlen(word);
    return rest > 0 &&
           (strncmp(word + 1, code, rest - 1) == 0 ||
            (*code != '\0' &&
             (strncmp(word + 1, code + 1, rest - 1) == 0 || strncmp(word, code + 1, rest) == 0 ||
              (rest > 1 && word[0] == code[1] && word[1] == code[0] && strncmp(word + 2, code + 2, rest - 2) == 0))));
}

static void parse_unknown(Parser *parser) {
    static const char *const others[] = {"INTEGER", "LOGICAL", "COMPLEX", "CHARACTER", "FUNCTION", "DOUBLEPRECISION"};
    const char *code = scan_rest(parser);
    const char *open = code + scan_name_length(parser, code);
    if (*open == '(' && scan_after_parentheses(open) == NULL) {
        parser->at += (size_t)(open - code);
        scan_skip_parentheses(parser);
    }
    const char *nearest = NULL;
    for (size_t i = 0; i < COUNT_OF(keywords) + COUNT_OF(others); i++) {
        const char *word = i < COUNT_OF(keywords) ? keywords[i].word : others[i - COUNT_OF(keywords)];
        if (strlen(word) > (nearest != NULL ? strlen(nearest) : strlen("END")) && is_near(word, code)) {
            nearest = word;
        }
    }
    if (nearest != NULL) {
        parser_fail(parser, scan_place(parser), "this is no FORTRAN statement; is %s meant?", nearest);
    }
    parser_fail(parser, scan_place(parser),
                "this is no FORTRAN statement; check its spelling, and that it starts in column 7");
}

static void parse_keyword(Parser *parser, const Keyword *keyword) {
    parser->at += strlen(keyword->word);
    keyword->rule(parser);
    scan_expect_end(parser);
}

static void parse_current(Parser *parser) {
    parse_keyword(parser, parser->keyword);
}

void parse_action(Parser *parser) {
    if (scan_peek(parser) == '\0') {
        parser_expected(parser, "THEN or a statement");
    }
    const Keyword *keyword = classify(parser, false, true);
    if (keyword->role != ROLE_ACTION && keyword->role != ROLE_ASSIGNMENT && keyword != &unknown_statement) {
        parser_fail(parser, scan_place(parser), "a logical IF cannot govern this statement; use IF ... THEN");
    }
    parse_keyword(parser, keyword);
}

/* ---- Headings ---- */

static Entry *add_entry(Parser *parser, const char *name, Place place) {
    Unit *unit = parser->unit;
    Entry *entry = ARENA_NEW(parser->arena, Entry);
    *entry = (Entry){.name = name, .place = place, .unit = unit, .number = (uint32_t)unit->entries.count};
    if (unit->kind == UNIT_FUNCTION) {
        entry->result = name_declare(parser, name, place);
        if (entry->result->dummy || entry->result->block != NULL || entry->result->kind != SYMBOL_VARIABLE ||
            symbol_is_array(entry->result)) {
            parser_fail(parser, place, "%s is already something else in this unit, so it cannot name an entry", name);
        }
        entry->result->result = entry->result->used = true;
    }
    unit->name = unit->entries.count == 0 ? name : unit->name;
    if (unit->host != NULL) {
        name = entry->name = arena_printf(parser->arena, "%s.%" PRIu32, name, unit->host->number);
    }
    LIST_ADD(parser->arena, unit->entries, entry);

    const Entry *earlier = table_get(&parser->program->entries, name, strlen(name));
    bool in_library = unit->origin->source->library;
    if (earlier == NULL || (earlier->unit->origin->source->library && !in_library)) {
        table_put(&parser->program->entries, parser->arena, name, strlen(name), entry);
    } else if (!in_library) {
        const Card *card = program_card(parser->program, earlier->place.site);
        parser_error(parser, place, "there is already a subprogram %s, at %s:%u; remove or rename one", name,
                     card->file, card->number);
    }
    return entry;
}

static bool accept_alternate_return(Parser *parser) {
    const char *code = scan_rest(parser);
    bool found = (*code == '*' || *code == '$' || *code == '&') && (code[1] == ',' || code[1] == ')');
    parser->at += found;
    return found;
}

/* dummies: [( [dummy {, dummy}] )], where a dummy is a name, IBM's /name/, or * for an alternate return */
static void parse_dummies(Parser *parser, Entry *entry) {
    if (!scan_accept(parser, "(") || scan_accept(parser, ")")) {
        return;
    }
    do {
        Place place = scan_place(parser);
        if (entry->result == NULL && accept_alternate_return(parser)) {
            continue;
        }
        bool slashes = scan_accept(parser, "/");
        Symbol *dummy = name_read(parser, "the name of a dummy argument");
        if (slashes) {
            scan_expect(parser, "/");
        }
        if (dummy->listed_by == entry || dummy->result || dummy->block != NULL ||
            (dummy->kind != SYMBOL_VARIABLE && dummy->kind != SYMBOL_EXTERNAL)) {
            parser_fail(parser, place, "%s is already %s, so it cannot be a dummy argument here", dummy->name,
                        dummy->listed_by == entry ? "in this list" : "something else in this unit");
        }
        dummy->dummy = true;
        dummy->listed_by = entry;
        LIST_ADD(parser->arena, entry->dummies, dummy);
    } while (scan_accept(parser, ","));
    scan_expect(parser, ")");
}

/* program: PROGRAM name [( files )] */
static void parse_program(Parser *parser) {
    parser->unit->name = scan_name(parser, "the program's name");
    if (scan_peek(parser) == '(') {
        scan_skip_parentheses(parser);
    }
}

static void parse_entry(Parser *parser) {
    Place place = scan_place(parser);
    if (parser->unit->kind != UNIT_SUBROUTINE && parser->unit->kind != UNIT_FUNCTION) {
        parser_fail(parser, parser->text->places[0], "only a subroutine or a function can have an ENTRY");
    }
    parse_dummies(parser, add_entry(parser, scan_name(parser, "a name"), place));
}

static void parse_subroutine(Parser *parser) {
    parser->unit->kind = UNIT_SUBROUTINE;
    parse_entry(parser);
}

/* function: [type] FUNCTION name [* length] dummies */
static void parse_function(Parser *parser) {
    parser->unit->kind = UNIT_FUNCTION;
    TypeSpec spec = sees_type(parser) ? parse_type(parser) : (TypeSpec){0};
    scan_expect(parser, "FUNCTION");
    Place place = scan_place(parser);
    Entry *entry = add_entry(parser, scan_name(parser, "the function's name"), place);
    if (spec.type != TYPE_NONE) {
        declare_type(parser, entry->result, parse_own_length(parser, spec), place);
    }
    parse_dummies(parser, entry);
}

static void parse_block_data(Parser *parser) {
    const char *given = parser->options->block_data_name;
    parser->unit->kind = UNIT_BLOCK_DATA;
    parser->unit->name = given[0] != '\0' ? given : parser->dialect->block_data_name;
    Place place = scan_place(parser);
    if (scan_peek(parser) != '\0') {
        add_entry(parser, scan_name(parser, "a name"), place);
    }
}

static void parse_end(Parser *parser) {
    parser->at += scan_name_length(parser, scan_rest(parser));
}

/* ---- The first pass ---- */

static Pending *begin_unit(Program *program, const Origin *origin, const Text *first) {
    Arena *arena = &program->arena;
    const FortranOptions *options = origin->options;
    Unit *unit = ARENA_NEW(arena, Unit);
    *unit = (Unit){.name = options->main_name[0] != '\0' ? options->main_name : origin->dialect->main_name,
                   .place = first->places[0],
                   .number = (uint32_t)program->units.count + 1,
                   .origin = origin};
    LIST_ADD(arena, program->units, unit);
    Pending *pending = ARENA_NEW(arena, Pending);
    pending->texts = first;
    pending->parser = (Parser){.program = program,
                               .arena = arena,
                               .options = options,
                               .machine = origin->machine,
                               .dialect = origin->dialect,
                               .unit = unit};
    for (size_t letter = 0; letter < LETTERS; letter++) {
        bool integer = letter >= 'I' - 'A' && letter <= 'N' - 'A';
        pending->parser.implicit[letter].type = integer ? origin->machine->integer : origin->machine->real;
    }
    return pending;
}

static void run_statement(Parser *parser, const Text *text, const Keyword *keyword) {
    parser->keyword = keyword;
    parser_run(parser, (Span){text, 0}, parse_current);
}

/* Takes the statements of one unit from the `count` that are left, and parses its declarations. */
static void declare_unit(Pending *pending, size_t count) {
    Parser *parser = &pending->parser;
    LIST(const Keyword *) found = {0};
    bool executing = false;
    bool ended = false;
    while (!ended && found.count < count) {
        const Text *text = parser->text = &pending->texts[found.count];
        const Keyword *keyword = classify(parser, found.count == 0, executing);
        if (keyword->role == ROLE_HEADING && found.count > 0) {
            parser_error(parser, text->places[0], "a new program unit begins here, but the one before it has no END");
            break;
        }
        LIST_ADD(parser->arena, found, keyword);
        executing |= keyword->role >= ROLE_ACTION;
        ended = keyword->role == ROLE_END;
        if (keyword->role <= ROLE_ENTRY) {
            run_statement(parser, text, keyword);
        }
    }
    pending->keywords = found.items;
    pending->count = found.count;
    const Text *last = &pending->texts[found.count - 1];
    parser->unit->last_site = last->places[last->length].site;
    if (!ended && found.count == count) {
        parser_error(parser, last->places[last->length],
                     "the source ends here, but this program unit has no END; add one");
    }
    declarations_settle(parser);
    storage_lay_out(parser);
}

static void introduce_internal(Parser *parser) {
    const Entry *entry = parser->subject_entry;
    Symbol *symbol = name_declare(parser, entry->unit->name, entry->place);
    if (symbol->result || symbol->dummy) {
        return;
    }
    name_classify(parser, symbol, SYMBOL_EXTERNAL, entry->place);
    symbol->link_name = entry->name;
    if (entry->result != NULL) {
        symbol->settled = true;
        symbol->type = entry->result->type;
        symbol->length = entry->result->length;
    }
}

/* Takes the subprograms after CONTAINS, and the host's END, from the `count` statements that are left. Each is an
 * ordinary subprogram that only the host and the others know. Gives the number of statements. */
static size_t declare_internal_units(Pending *host, const Text *texts, size_t count, PendingList *units) {
    Program *program = host->parser.program;
    size_t family = units->count - 1;
    size_t at = 0;
    for (; at < count; at += units->items[units->count - 1]->count) {
        host->parser.text = &texts[at];
        if (classify(&host->parser, true, false)->role != ROLE_HEADING) {
            break;
        }
        Pending *pending = begin_unit(program, host->parser.unit->origin, &texts[at]);
        pending->parser.unit->host = host->parser.unit;
        memcpy(pending->parser.implicit, host->parser.implicit, sizeof host->parser.implicit);
        declare_unit(pending, count - at);
        LIST_ADD(&program->arena, *units, pending);
    }
    for (size_t i = family; i < units->count; i++) {
        for (size_t k = family + 1; k < units->count; k++) {
            const Unit *internal = units->items[k]->parser.unit;
            units->items[i]->parser.subject_entry = internal->entries.count > 0 ? internal->entries.items[0] : NULL;
            if (internal->entries.count > 0 && k != i) {
                parser_run(&units->items[i]->parser, (Span){0}, introduce_internal);
            }
        }
    }
    if (at == count || classify(&host->parser, true, false)->role != ROLE_END) {
        const Text *last = at < count ? &texts[at] : &texts[at] - 1;
        parser_error(&host->parser, last->places[0], "after CONTAINS come subprograms, and then the END of their host");
        return at;
    }
    return at + 1;
}

static void declare_source(Program *program, const FortranSource *source, bool built_in, PendingList *units) {
    Buffer why = {0};
    Origin *origin = ARENA_NEW(&program->arena, Origin);
    *origin = (Origin){source,
                       &source->options,
                       fortran_options_machine(&source->options, &why),
                       dialect_find(&source->options),
                       program->sites + 1,
                       built_in};
    program->sites += (uint32_t)source->count;
    LIST_ADD(&program->arena, program->origins, origin);
    if (origin->machine == NULL) {
        program_report(program, SEVERITY_ERROR, (Place){origin->first_site, 0}, "%s", buffer_text(&why));
        buffer_free(&why);
        return;
    }
    TextList texts = statements_read(program, origin);
    for (size_t at = 0; at < texts.count;) {
        Pending *pending = begin_unit(program, origin, &texts.items[at]);
        declare_unit(pending, texts.count - at);
        LIST_ADD(&program->arena, *units, pending);
        at += pending->count;
        if (strcmp(texts.items[at - 1].code, "CONTAINS") == 0) {
            at += declare_internal_units(pending, &texts.items[at], texts.count - at, units);
        }
    }
}

/* ---- The second pass ---- */

static Label *define_label(Parser *parser, const Text *text, bool executable) {
    Label *label = text->label != 0 ? label_find(parser, text->label) : NULL;
    if (label == NULL) {
        return NULL;
    }
    if (label->place.site != 0) {
        const Card *card = program_card(parser->program, label->place.site);
        parser_error(parser, text->label_place, "the label %d is already on card %u; give this statement another",
                     label->number, card->number);
        return NULL;
    }
    label->place = text->label_place;
    label->executable = executable;
    name_refer(parser, &label->references, label->place, true);
    return label;
}

static void add_entry_point(Parser *parser, const Text *text) {
    const Unit *unit = parser->unit;
    if (parser->constructs.count > 0 && !parser->options->rules_66) {
        parser_error(parser, text->places[0], "an ENTRY cannot stand inside a DO loop or an IF block");
    }
    Entry *entry = parser->entries_placed < unit->entries.count ? unit->entries.items[parser->entries_placed++] : NULL;
    stmt_add(parser, STMT_ENTRY)->entry = entry;
}

static void parse_statement(Parser *parser, const Text *text, const Keyword *keyword) {
    parser->text = text;
    bool executable = keyword->role >= ROLE_ASSIGNMENT;
    /* A jump to ELSE leaves the block before it, and one to END IF stays in the last; either way it goes past END IF.
     */
    Label *label = define_label(parser, text, executable);
    if (label != NULL && executable) {
        stmt_add_label(parser, label);
    }
    if (executable && keyword->role != ROLE_END && parser->unit->kind == UNIT_BLOCK_DATA) {
        parser_error(parser, text->places[0], "BLOCK DATA holds only declarations and DATA");
    } else if (keyword->role == ROLE_ENTRY) {
        add_entry_point(parser, text);
    } else if (keyword->role > ROLE_ENTRY) {
        parser->executing |= keyword->role >= ROLE_ACTION && keyword != &unknown_statement;
        run_statement(parser, text, keyword);
    }
    if (label != NULL) {
        constructs_reach(parser, label, keyword->rule == parse_continue);
    }
}

/* Taking such a name for a new local variable would silently change the program. */
static void check_host_names(Parser *parser) {
    const Unit *unit = parser->unit;
    for (size_t i = 0; i < unit->symbols.count; i++) {
        const Symbol *symbol = unit->symbols.items[i];
        const Symbol *outer = table_get(&unit->host->names, symbol->name, strlen(symbol->name));
        bool own = symbol->dummy || symbol->result || symbol->hidden || symbol->declared.type != TYPE_NONE ||
                   symbol_is_array(symbol) || symbol->block != NULL || symbol->kind == SYMBOL_PARAMETER;
        if (outer != NULL && !own && symbol->used &&
            (outer->kind != SYMBOL_EXTERNAL || outer->dummy ||
             (outer->declared.type != TYPE_NONE && outer->type != symbol->type))) {
            parser_error(parser, symbol->place,
                         "an internal subprogram cannot use its host's %s; pass it as an argument, or declare it here",
                         symbol->name);
        }
    }
}

static void parse_body(Pending *pending) {
    Parser *parser = &pending->parser;
    for (size_t i = 0; i < parser->initialisers.count; i++) {
        parser->subject = parser->initialisers.items[i].symbol;
        parser_run(parser, parser->initialisers.items[i].span, parse_initialiser);
    }
    parser->subject = NULL;
    parser->entries_placed = 1;
    for (size_t i = 0; i < pending->count; i++) {
        parse_statement(parser, &pending->texts[i], pending->keywords[i]);
    }
    constructs_finish(parser);
    stmt_add(parser, STMT_RETURN);
    control_finish(parser);
    labels_check(parser);
    if (parser->unit->host != NULL) {
        check_host_names(parser);
    }
}

void parse_sources(Program *program, const FortranSource *sources, size_t count, bool built_in) {
    PendingList units = {0};
    for (size_t i = 0; i < count; i++) {
        declare_source(program, &sources[i], built_in, &units);
    }
    for (size_t i = 0; i < units.count; i++) {
        parse_body(units.items[i]);
    }
}
