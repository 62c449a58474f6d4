#include "engine/fortran/link.h"

#include "engine/fortran/library.h"
#include "engine/fortran/parse.h"

#include <string.h>

typedef struct {
    Program *program;
    LIST(Unit *) reached;
    Table commons; /* that the reached units have */
    Unit *unit;    /* whose calls are being listed */
} Linker;

static void reach(Linker *linker, Unit *unit) {
    if (!unit->linked) {
        unit->linked = unit->initialises = true;
        LIST_ADD(&linker->program->arena, linker->reached, unit);
    }
}

static Entry *find_entry(Program *program, const char *name, const Origin *caller) {
    Entry *entry = table_get(&program->entries, name, strlen(name));
    const FortranSource *source =
        entry == NULL && !dialect_lacks(caller->dialect, name) ? library_source(&program->arena, name, caller) : NULL;
    if (source != NULL) {
        parse_sources(program, source, 1, true);
        entry = table_get(&program->entries, name, strlen(name));
    }
    return entry;
}

static void report_missing(Program *program, const Unit *unit, const Symbol *symbol) {
    const Dialect *dialect = unit->origin->dialect;
    const char *name = symbol->name;
    if (dialect_lacks(dialect, name)) {
        program_report(program, SEVERITY_ERROR, symbol->place, "%s does not have %s; supply a subprogram of that name",
                       dialect->compiler, name);
    } else if (library_knows_only_name(name)) {
        program_report(
            program, SEVERITY_ERROR, symbol->place,
            "%s was a routine of the period system, of which only the name is known; supply a subprogram of that name",
            name);
    } else {
        program_report(program, SEVERITY_ERROR, symbol->place,
                       "the %s %s is not defined; compile it with the program or name a LIBRARY that has it%s",
                       symbol->called_as_subroutine ? "subroutine" : "function", name,
                       symbol->called_as_subroutine ? "" : ", or if it is an array give it a DIMENSION");
    }
}

/* FORTRAN 66 passes SIN as an argument by declaring it EXTERNAL, so a missing function may be an intrinsic one. */
static void resolve(Linker *linker, Unit *unit, Symbol *symbol) {
    Program *program = linker->program;
    const char *name = symbol->link_name != NULL ? symbol->link_name : symbol->name;
    Entry *entry =
        symbol->used ? find_entry(program, name, unit->origin) : table_get(&program->entries, name, strlen(name));
    if (entry == NULL && symbol->used && !symbol->called_as_subroutine && symbol->declared_external &&
        !dialect_lacks(unit->origin->dialect, symbol->name)) {
        entry = find_entry(program, library_intrinsic_name(&program->arena, symbol->name, TYPE_NONE), unit->origin);
    }
    if (entry == NULL && symbol->used) {
        report_missing(program, unit, symbol);
    } else if (entry != NULL && entry->unit->kind == UNIT_BLOCK_DATA) {
        entry->unit->initialises = true;
        if (symbol->used) {
            program_report(program, SEVERITY_ERROR, symbol->place, "%s is BLOCK DATA, so it cannot be called",
                           symbol->name);
        }
    } else if (entry != NULL && symbol->used) {
        symbol->target = entry;
        reach(linker, entry->unit);
    }
}

/* Arguments may differ as they like; but a character function has hidden ones, which cannot be made up. */
static void check_call(Program *program, const Expr *call) {
    const Entry *target = call->symbol->target;
    bool gives_text = target != NULL && target->result != NULL && target->result->type == TYPE_CHARACTER;
    if (target != NULL && gives_text != (call->type == TYPE_CHARACTER)) {
        program_report(program, SEVERITY_ERROR, call->place,
                       "%s is %sa CHARACTER function, but this unit takes it for %s; declare it alike in both",
                       target->name, gives_text ? "" : "not ", gives_text ? "something else" : "one");
    }
}

static void list_calls(void *context, Expr *expr) {
    Linker *linker = context;
    if (expr->kind == EXPR_CALL) {
        LIST_ADD(&linker->program->arena, linker->unit->calls, expr);
        check_call(linker->program, expr);
    } else if (expr->kind == EXPR_PROCEDURE && expr->symbol->target != NULL) {
        expr->symbol->target->passed = true;
    }
    for (size_t i = 0; i < expr->operands.count; i++) {
        list_calls(context, expr_operand(expr, i));
    }
}

/* HEX code that was compiled with ACCOM can live with BIN code. Values still pass between them as bits. */
static void check_machine(Program *program, const Unit *unit) {
    const Origin *own = unit->origin;
    const Origin *main = program->main->origin;
    if (own->machine == main->machine) {
        return;
    }
    program->mixed = true;
    bool same_family = own->options->family == main->options->family;
    bool both_acos = own->machine->word_size > 1 && main->machine->word_size > 1;
    const Origin *hex = strcmp(own->options->family, "HEX") == 0 ? own : main;
    bool same_characters = own->machine->word_characters == main->machine->word_characters;
    if (own->built_in || (same_characters && (same_family || (both_acos && hex->options->accom)))) {
        return;
    }
    program_report(program, SEVERITY_ERROR, unit->place,
                   "%s was compiled for %s, but the main program for %s; compile both for one machine%s", unit->name,
                   own->machine->name, main->machine->name,
                   both_acos && same_characters ? ", or the HEX one with ACCOM" : "");
}

static void link_unit(Linker *linker, Unit *unit) {
    check_machine(linker->program, unit);
    for (size_t i = 0; i < unit->symbols.count; i++) {
        Symbol *symbol = unit->symbols.items[i];
        if (symbol->kind == SYMBOL_EXTERNAL && !symbol->dummy) {
            resolve(linker, unit, symbol);
        }
    }
    linker->unit = unit;
    for (size_t i = 0; i < unit->symbols.count; i++) {
        if (unit->symbols.items[i]->kind == SYMBOL_STATEMENT_FUNCTION) {
            list_calls(linker, unit->symbols.items[i]->value);
        }
    }
    for (size_t i = 0; i < unit->statements.count; i++) {
        stmt_each_expr(&unit->statements.items[i], list_calls, linker);
    }
    for (size_t i = 0; i < unit->blocks.count; i++) {
        Block *block = unit->blocks.items[i];
        if (block->name != NULL) {
            table_put(&linker->commons, &linker->program->arena, block->name, strlen(block->name), block);
        }
    }
}

void link_check_mains(Program *program) {
    for (size_t i = 0; i < program->units.count; i++) {
        Unit *unit = program->units.items[i];
        if (unit->kind != UNIT_MAIN || unit->origin->source->library) {
            continue;
        }
        if (program->main != NULL) {
            const Card *card = program_card(program, program->main->place.site);
            program_report(program, SEVERITY_ERROR, unit->place,
                           "a second main program begins here, after the one at %s:%u; is a SUBROUTINE card missing, "
                           "or an END too many?",
                           card->file, card->number);
        } else {
            program->main = unit;
        }
    }
}

/* The job's own units give COMMON its DATA whether or not they are called. A library's BLOCK DATA does so when the
 * program has one of its blocks. */
static bool gives_data(const Linker *linker, const Unit *unit) {
    for (size_t i = 0; unit->initials.count > 0 && i < unit->blocks.count; i++) {
        const char *name = unit->blocks.items[i]->name;
        if (name != NULL && table_get(&linker->commons, name, strlen(name)) != NULL) {
            return !unit->origin->source->library || unit->kind == UNIT_BLOCK_DATA;
        }
    }
    return false;
}

void link_program(Program *program) {
    Linker linker = {.program = program};
    link_check_mains(program);
    if (program->main == NULL) {
        Place place = program->units.count > 0 ? program->units.items[0]->place : (Place){0};
        program_report(program, SEVERITY_ERROR, place,
                       "there is no main program to run; compile one before the execution");
        return;
    }
    reach(&linker, program->main);
    for (size_t i = 0; i < linker.reached.count; i++) {
        link_unit(&linker, linker.reached.items[i]);
    }
    for (size_t i = 0; i < program->units.count; i++) {
        Unit *unit = program->units.items[i];
        if (!unit->linked && (unit->initialises || gives_data(&linker, unit))) {
            unit->initialises = true;
            check_machine(program, unit);
        }
    }
}
