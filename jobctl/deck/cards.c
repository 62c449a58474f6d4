/* The table of control cards, and the cards that only describe the job. */
#include "fileio/base/memory.h"
#include "fileio/base/spelling.h"
#include "jobctl/deck/parser.h"

#include <ctype.h>
#include <string.h>

/* snumb: SNUMB id [, urgency] */
static void card_snumb(Parser *parser, const Statement *statement) {
    enum { LONGEST = 32, MOST_URGENT = 63 };
    Operand id = statement_operand(statement, 0), urgency = statement_operand(statement, 1);
    uint64_t number = JOB_USUAL_URGENCY;
    parser->job->snumb = id.text;
    if (id.text[0] == '\0') {
        parser->job->snumb = parser_snumb_for(id.card->file, parser->arena);
        parser_say(parser, SEVERITY_WARNING, id, "SNUMB gives no name; the job is called %s", parser->job->snumb);
    } else if (strlen(id.text) > LONGEST) {
        parser_say(parser, SEVERITY_ERROR, id, "a SNUMB has at most %d characters", LONGEST);
    }
    if (urgency.text[0] != '\0' && !parser_number(urgency.text, 1, MOST_URGENT, &number)) {
        parser_say(parser, SEVERITY_ERROR, urgency, "the urgency must be a number from 1 to %d", MOST_URGENT);
    }
    parser->job->urgency = (uint32_t)number;
    statement_expect_at_most(parser, statement, 2, "id,urgency");
}

static void add_to_account(Parser *parser, const char *text, size_t length) {
    enum { LONGEST = 400 };
    const char *account = parser->job->account;
    if (length > 0 && strlen(account) + length < LONGEST) {
        parser->job->account =
            arena_printf(parser->arena, "%s%s%.*s", account, *account ? "  " : "", (int)length, text);
    }
    parser->state.has_account = true;
}

static void card_account(Parser *parser, const Statement *statement) {
    add_to_account(parser, statement->control->rest, strlen(statement->control->rest));
}

/* userid: USERID name [$password] */
static void card_userid(Parser *parser, const Statement *statement) {
    const char *text = statement->control->rest;
    parser->state.user = arena_copy(parser->arena, text, strcspn(text, "$ "));
    add_to_account(parser, parser->state.user, strlen(parser->state.user));
}

/* param: PARAM value {, value} */
static void card_param(Parser *parser, const Statement *statement) {
    ParserState *state = &parser->state;
    for (size_t i = 0; i < statement->operands.count && i < JOB_PARAMETERS; i++) {
        const char *value = statement->operands.items[i].text;
        if (!state->given[i] && (value[0] != '\0' || state->parameters[i] == NULL)) {
            state->parameters[i] = value;
        }
    }
    statement_expect_at_most(parser, statement, JOB_PARAMETERS, "at most 32 values");
}

static void card_endjob(Parser *parser, const Statement *statement) {
    (void)statement;
    parser->state.ended = true;
}

/* The report shows every control card, which is all that these ask for. */
static void card_remark(Parser *parser, const Statement *statement) {
    (void)parser, (void)statement;
}

static void card_stray_etc(Parser *parser, const Statement *statement) {
    parser_say(parser, SEVERITY_ERROR, statement_name(statement), "ETC must come straight after the card it continues");
}

static void card_meaningless(Parser *parser, const Statement *statement) {
    parser_say(parser, SEVERITY_NOTE, statement_name(statement), "%s has no effect here", statement->name);
}

static void card_unsupported(Parser *parser, const Statement *statement) {
    parser_say(parser, SEVERITY_ERROR, statement_name(statement),
               "jobctl cannot run %s cards; remove this one, with the cards that belong to it", statement->name);
    parser->state.stray_reported = true;
}

typedef struct {
    const char *name;
    CardReader *read;
    bool free_text;
} CardKind;

static const CardKind kinds[] = {
    {"SNUMB", card_snumb, false},   {"JOB", card_account, true},      {"IDENT", card_account, true},
    {"USERID", card_userid, true},  {"GO", card_execute, false},      {"EXECUTE", card_execute, false},
    {"FORMAT", card_format, false}, {"CONVER", card_conver, false},   {"PROGRAM", card_program, false},
    {"LIMITS", card_limits, false}, {"LIBRARY", card_library, false}, {"PRMFL", card_prmfl, false},
    {"FILE", card_file, false},     {"TAPE", card_tape, false},       {"TAPE7", card_tape, false},
    {"TAPE9", card_tape, false},    {"DATA", card_data, false},       {"ENDCOPY", card_endcopy, true},
    {"SYSOUT", card_sysout, false}, {"PRINT", card_sysout, false},    {"PUNCH", card_punch, false},
    {"SELECT", card_select, false}, {"PARAM", card_param, false},     {"SET", card_set, false},
    {"IF", card_if, false},         {"GOTO", card_goto, false},       {"BREAK", card_break, true},
    {"OPTION", card_remark, true},  {"COMMENT", card_remark, true},   {"MSG1", card_remark, true},
    {"MSG2", card_remark, true},    {"MSG3", card_remark, true},      {"ETC", card_stray_etc, true},
    {"ENDJOB", card_endjob, true},  {"DISC", card_file, false},       {"DRUM", card_file, false},
    {"MASS", card_file, false},     {"REMOTE", card_sysout, false},
};

/* GCOS cards for the loader, the operator and devices that do not exist here. */
static const char *const meaningless[] = {"FFILE", "LOWLOAD", "NDECK",  "DECK",    "DUMP",  "INCODE",
                                          "USE",   "NOLIB",   "SOURCE", "FORM",    "INPUT", "OUTPUT",
                                          "MULTI", "REPORT",  "NEED",   "PRIVITY", "ALTER", "RELCOM"};
/* GCOS cards that would change what the job does. */
static const char *const unsupported[] = {"GMAP",   "COBOL", "ALGOL", "JOVIAL", "FILEDIT", "FILSYS", "UTILITY", "FUTIL",
                                          "OBJECT", "DKEND", "LINK",  "ENTRY",  "EQUATE",  "UPDATE", "WHEN"};

static const char *find_name(const char *name, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (control_names_match(name, names[i])) {
            return names[i];
        }
    }
    return NULL;
}

/* Its reader is null if there is no such card. */
static CardKind find_kind(const char *name) {
    if (name[0] != '\0' && name[strlen(name) - 1] == '.') {
        return (CardKind){name, card_label, true};
    }
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (control_names_match(name, kinds[i].name)) {
            return kinds[i];
        }
    }
    const char *known = NULL;
    if (language_card(name) != NULL) {
        return (CardKind){language_card(name)->name, card_compiler, false};
    }
    if ((known = find_name(name, meaningless, COUNT_OF(meaningless))) != NULL) {
        return (CardKind){known, card_meaningless, true};
    }
    known = find_name(name, unsupported, COUNT_OF(unsupported));
    return (CardKind){known, known != NULL ? card_unsupported : NULL, true};
}

bool card_takes_operands(const char *name) {
    return !find_kind(name).free_text;
}

bool card_is_known(const char *name) {
    CardReader *read = find_kind(name).read;
    return read != NULL && read != card_label && read != card_meaningless && read != card_unsupported;
}

static const char *nearest_name(const char *name) {
    Spelling spelling = {.typed = name};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        spelling_offer(&spelling, kinds[i].name);
    }
    for (size_t i = 0; language_card_at(i) != NULL; i++) {
        spelling_offer(&spelling, language_card_at(i)->name);
    }
    return spelling.nearest;
}

static void refuse_unknown(Parser *parser, const Statement *statement) {
    Operand name = statement_name(statement);
    const char *nearest = nearest_name(name.text);
    if (nearest != NULL) {
        parser_say(parser, SEVERITY_ERROR, name, "there is no %.40s card; did you mean %s?", name.text, nearest);
    } else {
        parser_say(parser, SEVERITY_ERROR, name,
                   "there is no %.40s card; a label ends with a full stop, and data that begins with `$ ` goes between"
                   " `$      DATA    I*,COPY` and `$      ENDCOPY`",
                   name.text);
    }
    /* It may have been an activity's card, and then the cards after it are not at fault. */
    parser->state.stray_reported = parser->job->lost = true;
}

void statement_dispatch(Parser *parser, Statement *statement) {
    CardKind kind = find_kind(statement->control->name);
    statement->name = kind.name;
    if (kind.read != card_select) {
        parser->state.plain = parser->state.activity != NULL ? &parser->state.activity->cards : NULL;
    }
    if (kind.read != NULL) {
        kind.read(parser, statement);
    } else {
        refuse_unknown(parser, statement);
    }
    /* Remarks after an activity's last card are shown after its outcome. */
    if (kind.read != card_remark && kind.read != card_endjob && kind.read != card_set && kind.read != card_select &&
        kind.read != card_library) {
        parser->state.activity_end_control = parser->job->controls.count;
    }
}
