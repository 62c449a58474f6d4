/* The statements that begin and end a program unit, and ENTRY. */
#include "engine/fortran/parser.h"

#include <inttypes.h>
#include <string.h>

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
void parse_program(Parser *parser) {
    parser->unit->name = scan_name(parser, "the program's name");
    if (scan_peek(parser) == '(') {
        scan_skip_parentheses(parser);
    }
}

void parse_entry(Parser *parser) {
    Place place = scan_place(parser);
    if (parser->unit->kind != UNIT_SUBROUTINE && parser->unit->kind != UNIT_FUNCTION) {
        parser_fail(parser, parser->text->places[0], "only a subroutine or a function can have an ENTRY");
    }
    parse_dummies(parser, add_entry(parser, scan_name(parser, "a name"), place));
}

void parse_subroutine(Parser *parser) {
    parser->unit->kind = UNIT_SUBROUTINE;
    parse_entry(parser);
}

/* function: [type] FUNCTION name [* length] dummies */
void parse_function(Parser *parser) {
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

void parse_block_data(Parser *parser) {
    const char *given = parser->options->block_data_name;
    parser->unit->kind = UNIT_BLOCK_DATA;
    parser->unit->name = given[0] != '\0' ? given : parser->dialect->block_data_name;
    Place place = scan_place(parser);
    if (scan_peek(parser) != '\0') {
        add_entry(parser, scan_name(parser, "a name"), place);
    }
}

void parse_end(Parser *parser) {
    parser->at += scan_name_length(parser, scan_rest(parser));
}
