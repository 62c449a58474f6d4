#include "engine/fortran/tree.h"

#include <string.h>

bool expr_is_storage(const Expr *expr) {
    return expr_variable(expr) != NULL;
}

bool expr_is_whole_array(const Expr *expr) {
    return expr->kind == EXPR_VARIABLE && symbol_is_array(expr->symbol);
}

Symbol *expr_variable(const Expr *expr) {
    if (expr->kind == EXPR_SUBSTRING) {
        expr = expr_operand(expr, 0);
    }
    return expr->kind == EXPR_VARIABLE || expr->kind == EXPR_ELEMENT ? expr->symbol : NULL;
}

bool expr_is_operation(const Expr *expr, const char *operation) {
    return expr->kind == EXPR_OPERATION && strcmp(expr->operation, operation) == 0;
}

int64_t symbol_element_size(const Machine *machine, const Symbol *symbol) {
    return symbol->type == TYPE_CHARACTER ? symbol->length : machine->types[symbol->type].characters;
}

int64_t storage_host_offset(const Machine *machine, int64_t offset) {
    return offset / machine->word_characters * machine->word_size + offset % machine->word_characters;
}

int64_t storage_host_size(const Machine *machine, int64_t size) {
    return (size + machine->word_characters - 1) / machine->word_characters * machine->word_size;
}

int64_t label_value(const Machine *machine, const Label *label) {
    return machine->types[machine->integer].bits > 16 ? label->number : (int16_t)label->id;
}

const char *type_name(Type type) {
    static const char *const names[TYPE_COUNT] = {
        "no type",   "INTEGER*1", "INTEGER*2", "INTEGER*4", "INTEGER*8", "LOGICAL*1",  "LOGICAL*2",  "LOGICAL*4",
        "LOGICAL*8", "REAL*4",    "REAL*8",    "REAL*16",   "COMPLEX*8", "COMPLEX*16", "COMPLEX*32", "CHARACTER"};
    return names[type];
}

void stmt_each_expr(const Stmt *stmt, void (*visit)(void *context, Expr *expr), void *context) {
    for (size_t i = 0; stmt->io != NULL && i < SPECIFIERS; i++) {
        if (stmt->io->specifiers[i] != NULL) {
            visit(context, stmt->io->specifiers[i]);
        }
    }
    for (size_t i = 0; i < stmt->operands.count; i++) {
        visit(context, stmt->operands.items[i]);
    }
}

const Card *program_card(const Program *program, uint32_t site) {
    for (size_t i = 0; i < program->origins.count; i++) {
        const Origin *origin = program->origins.items[i];
        if (site >= origin->first_site && site - origin->first_site < origin->source->count) {
            return origin->built_in ? NULL : &origin->source->cards[site - origin->first_site];
        }
    }
    return NULL;
}

void program_report(Program *program, Severity severity, Place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    program_vreport(program, severity, place, format, arguments);
    va_end(arguments);
}

void program_vreport(Program *program, Severity severity, Place place, const char *format, va_list arguments) {
    Buffer message = {0};
    buffer_vprintf(&message, format, arguments);
    Finding finding = {severity, place, program->findings.count,
                       arena_copy(&program->arena, message.bytes, message.length)};
    buffer_free(&message);
    LIST_ADD(&program->arena, program->findings, finding);
    program->errors += severity == SEVERITY_ERROR;
}
