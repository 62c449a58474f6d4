#include "engine/pli/tree.h"

#include <inttypes.h>
#include <string.h>

static void find(Program *program, Severity severity, Place place, const char *format, va_list arguments) {
    if (program->findings.count > 2 * (size_t)DIAGNOSTICS_KEPT) {
        program->errors += severity == SEVERITY_ERROR;
        if (severity != SEVERITY_ERROR || program->errors > DIAGNOSTICS_KEPT) {
            return;
        }
    }
    Buffer key = {0};
    buffer_append(&key, &place, sizeof place);
    buffer_vprintf(&key, format, arguments);
    if (table_get(&program->reported, key.bytes, key.length) == NULL) {
        char *kept = arena_copy(&program->arena, key.bytes, key.length);
        table_put(&program->reported, &program->arena, kept, key.length, kept);
        size_t order = program->findings.count;
        LIST_ADD(&program->arena, program->findings, (Finding){severity, place, order, kept + sizeof place});
        program->errors += severity == SEVERITY_ERROR;
    }
    buffer_free(&key);
}

void pli_error(Program *program, Place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    find(program, SEVERITY_ERROR, place, format, arguments);
    va_end(arguments);
}

void pli_warning(Program *program, Place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    find(program, SEVERITY_WARNING, place, format, arguments);
    va_end(arguments);
}

void pli_left_out(Program *program, Place place, const char *word, const char *feature) {
    pli_error(program, place, "%s belongs to %s, which this compiler leaves out", word, feature);
}

Expr *pli_new_expr(Program *program, ExprKind kind, Place place) {
    Expr *expr = ARENA_NEW(&program->arena, Expr);
    *expr = (Expr){.kind = kind, .place = place};
    return expr;
}

Expr *pli_new_name(Program *program, const char *name, Place place) {
    Expr *expr = pli_new_expr(program, EXPR_REFERENCE, place);
    LIST_ADD(&program->arena, expr->parts, (Part){.name = name});
    return expr;
}

Expr *pli_new_integer(Program *program, int64_t value, Place place) {
    Expr *expr = pli_new_expr(program, EXPR_NUMBER, place);
    expr->value = value;
    expr->text = arena_printf(&program->arena, "%" PRId64 ".", value);
    expr->type = (PlType){.kind = PL_FIXED, .precision = (int32_t)strlen(expr->text) - 1 - (value < 0)};
    return expr;
}

const char *pli_plain_name(const Expr *expr) {
    bool plain =
        expr->kind == EXPR_REFERENCE && expr->left == NULL && expr->parts.count == 1 && !expr->parts.items[0].listed;
    return plain ? expr->parts.items[0].name : NULL;
}
