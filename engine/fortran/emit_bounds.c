/* Tells `cc` the bounds of arrays in COMMON and EQUIVALENCE, for the length of one innermost loop.
 *
 * Programs run past the end of such an array on purpose, most often to clear a whole block, so in general any element
 * may be any variable of the block. That costs a loop a load and a store of each variable on every trip. But a loop
 * that overruns an array does not also use the variables beyond it by name. So inside a simple loop each array is a
 * member of a structure, which bounds it, and a fence on each side of the loop keeps that belief from spreading. */
#include "engine/fortran/emitter.h"

#include <inttypes.h>

typedef struct {
    Emitter *emitter;
    LIST(const Block *) blocks;
    bool calls;
} Survey;

/* An array whose last bound is 1 is a way into the block, whatever lies there. */
static bool can_be_bounded(const Symbol *array) {
    return array->block != NULL && array->type != TYPE_CHARACTER &&
           array->dimensions.items[array->dimensions.count - 1].upper->integer != 1;
}

static void survey_expr(void *context, Expr *expr) {
    Survey *survey = context;
    survey->calls |= expr->kind == EXPR_CALL;
    if (expr->kind == EXPR_STATEMENT_CALL) {
        survey_expr(survey, expr->symbol->value);
    } else if (expr->kind == EXPR_ELEMENT && can_be_bounded(expr->symbol)) {
        size_t known = 0;
        while (known < survey->blocks.count && survey->blocks.items[known] != expr->symbol->block) {
            known++;
        }
        if (known == survey->blocks.count) {
            LIST_ADD(&survey->emitter->arena, survey->blocks, expr->symbol->block);
        }
    }
    for (size_t i = 0; i < expr->operands.count; i++) {
        survey_expr(survey, expr_operand(expr, i));
    }
}

/* Whether control stays in the loop until its last trip, and runs no other unit's code. */
static bool is_simple(Survey *survey, const Stmt *loop) {
    const Stmt *statements = survey->emitter->unit->statements.items;
    const Stmt *end = &statements[loop->partner];
    for (const Stmt *stmt = loop + 1; stmt < end; stmt++) {
        if (stmt->kind == STMT_DO || stmt->kind == STMT_DO_WHILE || stmt->kind == STMT_RETURN ||
            stmt->kind == STMT_IO) {
            return false;
        }
        for (size_t i = 0; i < stmt->targets.count; i++) {
            const Stmt *target = &statements[stmt->targets.items[i]->statement];
            if (target < loop || target > end) {
                return false;
            }
        }
        stmt_each_expr(stmt, survey_expr, survey);
    }
    return !loop->entered && !survey->calls;
}

void emit_bounds_begin(Emitter *emitter, const Stmt *loop) {
    const Origin *origin = emitter->unit->origin;
    Survey survey = {.emitter = emitter};
    if (origin->options->optimisation < 2 || emitter->checks_subscripts || !is_simple(&survey, loop)) {
        return;
    }
    for (size_t i = 0; i < survey.blocks.count; i++) {
        emitter->fence = c_printf(emitter, "%s%sFENCE(%s);", i > 0 ? emitter->fence : "", i > 0 ? " " : "",
                                  emit_block(emitter, survey.blocks.items[i]));
    }
    if (emitter->fence != NULL) {
        c_step(emitter, "%s", emitter->fence);
    }
}

void emit_bounds_end(Emitter *emitter) {
    if (emitter->fence != NULL) {
        c_step(emitter, "%s", emitter->fence);
    }
    emitter->fence = NULL;
}

const char *emit_bounded_array(Emitter *emitter, const Symbol *array) {
    const char *name = emit_symbol(emitter, array);
    return emitter->fence != NULL && can_be_bounded(array)
               ? c_printf(emitter, "BOUNDED(%s, %" PRId64 ", %s)", c_type(array->type), array->elements, name)
               : name;
}
