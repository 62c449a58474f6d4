/* Statements other than input and output. */
#include "engine/fortran/emitter.h"

#include <inttypes.h>
#include <string.h>

const char *emit_label(Emitter *emitter, const Label *label) {
    return label->number != 0 ? c_printf(emitter, "s%" PRId32, label->number)
                              : c_printf(emitter, "next%" PRIu32, label->id);
}

static void assignment(Emitter *emitter, const Expr *target, const Expr *source) {
    if (target->type == TYPE_CHARACTER) {
        const char *value = emit_text(emitter, source);
        const char *place = emit_text(emitter, target);
        c_step(emitter, "text_assign(%s, %s);", place, value);
    } else {
        const char *store = emit_store(emitter, target, emit_value(emitter, source));
        c_step(emitter, "%s;", store);
    }
}

/* ---- Jumps ---- */

/* A switch with a case for each target, by its place in the list; `otherwise` is its default. */
static void jump_by_number(Emitter *emitter, const char *index, const LabelList *targets, const char *otherwise) {
    c_step(emitter, "switch (%s) {", index);
    for (size_t i = 0; i < targets->count; i++) {
        c_step(emitter, "case %zu: goto %s;", i + 1, emit_label(emitter, targets->items[i]));
    }
    c_step(emitter, "%s}", otherwise);
}

static void computed_goto(Emitter *emitter, const Stmt *stmt) {
    const char *index = c_hold(emitter, "int64_t", emit_value(emitter, stmt->operands.items[0]));
    const char *otherwise = c_printf(
        emitter,
        "default: jrt_fail(__LINE__, \"the index of a computed GO TO is %%lld, outside 1 to %zu\", (long long)%s); ",
        stmt->targets.count, index);
    jump_by_number(emitter, index, &stmt->targets, emitter->unit->origin->options->rules_66 ? otherwise : "");
}

static void assigned_goto(Emitter *emitter, const Stmt *stmt) {
    const Expr *variable = stmt->operands.items[0];
    const char *value = emit_value(emitter, variable);
    for (size_t i = 0; i < stmt->targets.count; i++) {
        const Label *label = stmt->targets.items[i];
        c_step(emitter, "if (%s == %" PRId64 ") goto %s;", value, label_value(emitter->machine, label),
               emit_label(emitter, label));
    }
    c_step(emitter, "jrt_fail(__LINE__, \"%%s does not hold a label that this GO TO can reach\", %s);",
           c_string(emitter, variable->symbol->name, strlen(variable->symbol->name)));
}

/* A NaN takes the last branch. On the host, IF (I - J) compares I with J, which differs only if it would overflow. */
static void arithmetic_if(Emitter *emitter, const Stmt *stmt) {
    const Expr *expr = stmt->operands.items[0];
    Type type = expr->type;
    bool compares = type_is_integer(type) && emitter->machine->host && expr_is_operation(expr, "sub");
    const char *value = c_hold(emitter, c_type(type), emit_value(emitter, compares ? expr_operand(expr, 0) : expr));
    const char *pivot = compares ? c_hold(emitter, c_type(type), emit_value(emitter, expr_operand(expr, 1)))
                        : type_is_integer(type) ? "0"
                                                : c_printf(emitter, "%s_from_int(0)", c_suffix(type));
    Label *const *targets = stmt->targets.items;
    if (targets[0] != targets[1] && targets[0] != targets[2]) {
        c_step(emitter, "if (%s) goto %s;", emit_operation(emitter, "lt", type, value, pivot),
               emit_label(emitter, targets[0]));
    }
    if (targets[1] != targets[2]) {
        const char *relation = targets[0] == targets[1] ? "le" : "eq";
        c_step(emitter, "if (%s) goto %s;", emit_operation(emitter, relation, type, value, pivot),
               emit_label(emitter, targets[1]));
    }
    c_step(emitter, "goto %s;", emit_label(emitter, targets[2]));
}

/* ---- Loops ---- */

/* A value that the loop needs on every trip. */
static const char *keep(Emitter *emitter, const char *type, const char *value, bool lasting) {
    if (!lasting) {
        return c_hold(emitter, type, value);
    }
    const char *name = c_temporary(emitter);
    c_step(emitter, "static %s %s; %s = %s;", type, name, name, value);
    return name;
}

static const char *keep_operand(Emitter *emitter, const Expr *expr, bool lasting) {
    const char *value = emit_value(emitter, expr);
    return expr->kind == EXPR_CONSTANT ? value : keep(emitter, c_type(expr->type), value, lasting);
}

static const char *trip_count(Emitter *emitter, const ExprList *control, const char *first, const char *last,
                              const char *step) {
    Type type = control->items[DO_VARIABLE]->type;
    if (type_is_integer(type)) {
        return c_printf(emitter, "trips(%s, %s, %s, __LINE__)", first, last, step);
    }
    c_step(emitter, "if (%s) zero_step(__LINE__);",
           emit_operation(emitter, "eq", type, step, c_printf(emitter, "%s_from_int(0)", c_suffix(type))));
    const char *span = emit_operation(emitter, "add", type, emit_operation(emitter, "sub", type, last, first), step);
    const char *quotient = emit_operation(emitter, "div", type, span, step);
    return emitter->machine->host ? c_printf(emitter, "(int64_t)%s", quotient)
                                  : c_printf(emitter, "int_from_%s(%s)", c_suffix(type), quotient);
}

/* The step is added with no wrapping where C allows it, so that `cc` can count the trips. */
static const char *advance(Emitter *emitter, const Expr *variable, const char *step) {
    const char *now = emit_load(emitter, variable);
    bool plain = type_is_integer(variable->type) && (emitter->machine->host || symbol_is_private(variable->symbol));
    return emit_store(emitter, variable,
                      plain ? c_printf(emitter, "%s + %s", now, step)
                            : emit_operation(emitter, "add", variable->type, now, step));
}

/* FORTRAN 77 counts the trips beforehand. FORTRAN 66 tests the variable after each one, which comes to the same, but
 * for the first trip, unless the loop changes the variable. */
void emit_loop_head(Emitter *emitter, const ExprList *control, const Stmt *loop) {
    const Expr *variable = control->items[DO_VARIABLE];
    bool rules_66 = emitter->unit->origin->options->rules_66 && !variable->symbol->hidden;
    bool lasting = loop != NULL && loop->entered;
    const char *first = keep_operand(emitter, control->items[DO_FIRST], false);
    const char *last = keep_operand(emitter, control->items[DO_LAST], lasting);
    const char *step = keep_operand(emitter, control->items[DO_STEP], lasting);
    c_step(emitter, "%s;", emit_store(emitter, variable, first));
    if (rules_66 && loop != NULL && loop->adjusted && type_is_integer(variable->type)) {
        const char *going = keep(emitter, "int", "1", lasting);
        const char *now = emit_load(emitter, variable);
        c_step(emitter, "for (; %s; %s, %s = %s > 0 ? %s <= %s : %s < 0 && %s >= %s) {", going,
               advance(emitter, variable, step), going, step, now, last, step, now, last);
        return;
    }
    const char *trips = trip_count(emitter, control, first, last, step);
    const char *left =
        keep(emitter, "int64_t", rules_66 ? c_printf(emitter, "at_least_one(%s)", trips) : trips, lasting);
    const char *opening = emit_period_loop(emitter, loop, first, step, left);
    c_step(emitter, "for (; %s > 0; %s--, %s) {%s", left, left, advance(emitter, variable, step), opening);
}

/* ---- Blocks ---- */

/* A condition that needs steps of its own opens one brace more. Gives whether it did. */
static bool else_if(Emitter *emitter, const Stmt *stmt) {
    size_t mark = emitter->body.length;
    c_step(emitter, "} else {");
    size_t opened = emitter->body.length;
    const char *condition = emit_condition(emitter, stmt->operands.items[0]);
    bool nested = emitter->body.length > opened;
    if (!nested) {
        buffer_truncate(&emitter->body, mark);
    }
    c_step(emitter, "%sif (%s) {", nested ? "" : "} else ", condition);
    return nested;
}

static void return_statement(Emitter *emitter, const Stmt *stmt) {
    const Unit *unit = emitter->unit;
    Symbol *result = unit->entries.count == 1 ? unit->entries.items[0]->result : NULL;
    const char *value = "0";
    if (stmt->operands.count > 0) {
        value = c_printf(emitter, "(int32_t)%s", emit_value(emitter, stmt->operands.items[0]));
    } else if (result != NULL && result->type != TYPE_CHARACTER) {
        value = emit_load(emitter, &(Expr){.kind = EXPR_VARIABLE, .type = result->type, .symbol = result});
    }
    c_step(emitter, "return %s;", value);
}

static void simple_statement(Emitter *emitter, const Stmt *stmt) {
    const Expr *first = stmt->operands.count > 0 ? stmt->operands.items[0] : NULL;
    if (stmt->kind == STMT_ASSIGN) {
        assignment(emitter, stmt->operands.items[0], stmt->operands.items[1]);
    } else if (stmt->kind == STMT_GOTO) {
        c_step(emitter, "goto %s;", emit_label(emitter, stmt->targets.items[0]));
    } else if (stmt->kind == STMT_COMPUTED_GOTO) {
        computed_goto(emitter, stmt);
    } else if (stmt->kind == STMT_ASSIGNED_GOTO) {
        assigned_goto(emitter, stmt);
    } else if (stmt->kind == STMT_ARITHMETIC_IF) {
        arithmetic_if(emitter, stmt);
    } else if (stmt->kind == STMT_RETURN) {
        return_statement(emitter, stmt);
    } else if (stmt->kind == STMT_IO) {
        emit_io(emitter, stmt);
    } else if (stmt->kind == STMT_CALL) {
        const char *taken = emit_call(emitter, stmt->operands.items[0]);
        if (stmt->targets.count > 0) {
            jump_by_number(emitter, taken, &stmt->targets, "");
        }
    } else if (first != NULL) {
        c_step(emitter, "jrt_%s(%s, %" PRId64 ", __LINE__);", stmt->kind == STMT_STOP ? "stop" : "pause",
               c_string(emitter, first->bytes, (size_t)first->length), first->length);
    }
}

/* Braces around a statement with temporaries let `cc` use their room again. */
static void scoped_statement(Emitter *emitter, const Stmt *stmt) {
    Buffer *body = &emitter->body;
    size_t mark = body->length;
    uint32_t temporaries = emitter->temporaries;
    c_step(emitter, "{");
    size_t opened = body->length;
    simple_statement(emitter, stmt);
    if (emitter->temporaries > temporaries) {
        c_step(emitter, "}");
    } else {
        memmove(body->bytes + mark, body->bytes + opened, body->length - opened);
        buffer_truncate(body, body->length - (opened - mark));
    }
}

/* `braces` counts those that the innermost block IF has open. */
static void statement(Emitter *emitter, const Stmt *stmt, size_t *braces) {
    switch (stmt->kind) {
    case STMT_LABEL:
        c_step(emitter, "%s:;", emit_label(emitter, stmt->label));
        break;
    case STMT_ENTRY:
        c_step(emitter, "entry%" PRIu32 ":;", stmt->entry->number);
        break;
    case STMT_IF:
        *braces = 1;
        c_step(emitter, "if (%s) {", emit_condition(emitter, stmt->operands.items[0]));
        break;
    case STMT_ELSE_IF:
        *braces += else_if(emitter, stmt);
        break;
    case STMT_ELSE:
        c_step(emitter, "} else {");
        break;
    case STMT_END_IF:
        buffer_fill(&emitter->body, '}', *braces);
        break;
    case STMT_DO:
        emit_bounds_begin(emitter, stmt);
        emit_loop_head(emitter, &stmt->operands, stmt);
        break;
    case STMT_DO_WHILE:
        c_step(emitter, "for (;;) {");
        c_step(emitter, "if (!%s) break;", emit_condition(emitter, stmt->operands.items[0]));
        break;
    case STMT_END_DO:
        c_step(emitter, "}");
        emit_bounds_end(emitter);
        break;
    default:
        scoped_statement(emitter, stmt);
    }
}

static bool *find_jump_targets(Emitter *emitter) {
    const Unit *unit = emitter->unit;
    bool *targeted = ARENA_ARRAY(&emitter->arena, bool, unit->labels.count + 1);
    for (size_t i = 0; i < unit->statements.count; i++) {
        const LabelList *targets = &unit->statements.items[i].targets;
        for (size_t k = 0; k < targets->count; k++) {
            targeted[targets->items[k] != NULL ? targets->items[k]->id : 0] = true;
        }
    }
    return targeted;
}

void emit_statements(Emitter *emitter) {
    const Unit *unit = emitter->unit;
    const bool *targeted = find_jump_targets(emitter);
    size_t *braces = ARENA_ARRAY(&emitter->arena, size_t, MAX_NESTING + 2);
    bool line_open = false;
    for (size_t i = 0; i < unit->statements.count; i++) {
        const Stmt *stmt = &unit->statements.items[i];
        if (stmt->kind == STMT_LABEL && !targeted[stmt->label->id]) {
            continue;
        }
        bool clause = stmt->kind == STMT_ELSE || stmt->kind == STMT_ELSE_IF;
        emitter->depth -= clause || stmt->kind == STMT_END_IF || stmt->kind == STMT_END_DO;
        if (line_open && stmt->site != emitter->line) {
            c_end_line(emitter);
            line_open = false;
        }
        if (!line_open) {
            c_begin_line(emitter, stmt->site);
            line_open = true;
        }
        statement(emitter, stmt, &braces[emitter->depth]);
        emitter->depth += clause || stmt->kind == STMT_IF || stmt->kind == STMT_DO || stmt->kind == STMT_DO_WHILE;
    }
    c_end_line(emitter);
}
