/* Control flow within a unit.
 *
 * A variable need not be static if every path from an entry assigns it before it is used, for then no call can see what
 * an earlier one left. That is found by the usual forward data flow over the set of variables surely assigned. */
#include "engine/fortran/analysis.h"

#include "fileio/base/memory.h"

#include <stdlib.h>
#include <string.h>

/* Variables past this many stay static, which keeps the work linear in the size of the unit. */
enum { MAX_WORDS = 16, UNTRACKED = -1 };

typedef struct {
    uint64_t words[MAX_WORDS];
} Set;

typedef struct {
    const Unit *unit;
    int32_t *bits; /* of each symbol in a Set, or UNTRACKED */
    size_t words;
    uint64_t *before; /* a set for each statement */
    bool *seen, *queued;
    size_t *queue, queue_length;
    Set assigned; /* at the statement whose uses are being checked */
} Flow;

static int32_t bit_of(const Flow *flow, const Expr *expr) {
    return expr != NULL && expr->kind == EXPR_VARIABLE && !expr->symbol->statement_dummy
               ? flow->bits[expr->symbol->number]
               : UNTRACKED;
}

static void set_add(Set *set, int32_t bit) {
    if (bit != UNTRACKED) {
        set->words[bit / 64] |= (uint64_t)1 << bit % 64;
    }
}

static Set set_before(const Flow *flow, size_t statement) {
    Set set = {{0}};
    memcpy(set.words, &flow->before[statement * flow->words], flow->words * sizeof set.words[0]);
    return set;
}

/* Control can come to the statement with only these variables assigned. */
static void arrive(Flow *flow, size_t statement, const Set *set) {
    uint64_t *before = &flow->before[statement * flow->words];
    bool changed = !flow->seen[statement];
    for (size_t i = 0; i < flow->words; i++) {
        uint64_t met = flow->seen[statement] ? before[i] & set->words[i] : set->words[i];
        changed |= met != before[i];
        before[i] = met;
    }
    flow->seen[statement] = true;
    if (changed && !flow->queued[statement]) {
        flow->queued[statement] = true;
        flow->queue[flow->queue_length++] = statement;
    }
}

static size_t end_of_block_if(const Stmt *statements, size_t clause) {
    while (statements[clause].kind != STMT_END_IF) {
        clause = statements[clause].partner;
    }
    return clause;
}

/* Running off the end of a block leads past the clauses that follow it. */
static void fall_through(Flow *flow, size_t index, const Set *set) {
    const Stmt *statements = flow->unit->statements.items;
    StmtKind next = statements[index + 1].kind;
    arrive(flow, next == STMT_ELSE || next == STMT_ELSE_IF ? end_of_block_if(statements, index + 1) : index + 1, set);
}

static void pass_on(Flow *flow, size_t index) {
    const Stmt *stmt = &flow->unit->statements.items[index];
    Set set = set_before(flow, index);
    if (stmt->kind == STMT_ASSIGN || stmt->kind == STMT_DO) {
        set_add(&set, bit_of(flow, stmt->operands.items[0]));
    }
    for (size_t i = 0; i < stmt->targets.count; i++) {
        if (stmt->targets.items[i] != NULL) {
            arrive(flow, stmt->targets.items[i]->statement, &set);
        }
    }
    switch (stmt->kind) {
    case STMT_GOTO:
    case STMT_ASSIGNED_GOTO:
    case STMT_ARITHMETIC_IF:
    case STMT_RETURN:
    case STMT_STOP:
        return;
    case STMT_IF:
    case STMT_ELSE_IF:
        arrive(flow, stmt->partner, &set);
        break;
    case STMT_DO:
    case STMT_DO_WHILE:
        arrive(flow, stmt->partner + 1, &set);
        break;
    case STMT_END_DO:
        arrive(flow, stmt->partner + (flow->unit->statements.items[stmt->partner].kind == STMT_DO), &set);
        break;
    default:
        break;
    }
    fall_through(flow, index, &set);
}

static void use_symbol(Flow *flow, Symbol *symbol) {
    int32_t bit = flow->bits[symbol->number];
    if (bit != UNTRACKED && (flow->assigned.words[bit / 64] >> bit % 64 & 1) == 0) {
        symbol->automatic = false;
    }
}

/* What is read into counts as used, since a null value or an error leaves it as it was. */
static void use(void *context, Expr *expr) {
    Flow *flow = context;
    if (bit_of(flow, expr) != UNTRACKED) {
        use_symbol(flow, expr->symbol);
    } else if (expr->kind == EXPR_STATEMENT_CALL) {
        use(flow, expr->symbol->value);
    } else if (expr->kind == EXPR_IMPLIED_DO) {
        Set outside = flow->assigned;
        for (size_t i = DO_FIRST; i < expr->operands.count; i++) {
            if (i == IMPLIED_DO_ITEMS) {
                set_add(&flow->assigned, bit_of(flow, expr_operand(expr, DO_VARIABLE)));
            }
            use(flow, expr_operand(expr, i));
        }
        flow->assigned = outside;
        return;
    }
    for (size_t i = 0; i < expr->operands.count; i++) {
        use(flow, expr_operand(expr, i));
    }
}

static void check_uses(Flow *flow, const Stmt *stmt) {
    const Unit *unit = flow->unit;
    if ((stmt->kind == STMT_ASSIGN || stmt->kind == STMT_DO) && bit_of(flow, stmt->operands.items[0]) != UNTRACKED) {
        for (size_t i = 1; i < stmt->operands.count; i++) {
            use(flow, stmt->operands.items[i]);
        }
    } else if (stmt->kind == STMT_END_DO && unit->statements.items[stmt->partner].kind == STMT_DO) {
        use(flow, unit->statements.items[stmt->partner].operands.items[DO_VARIABLE]);
    } else if (stmt->kind == STMT_RETURN && unit->kind == UNIT_FUNCTION) {
        use_symbol(flow, unit->entries.items[0]->result);
    } else {
        stmt_each_expr(stmt, use, flow);
    }
}

static void solve(Flow *flow) {
    const Unit *unit = flow->unit;
    size_t count = unit->statements.count;
    flow->before = memory_allocate(count * flow->words, sizeof *flow->before);
    flow->seen = memory_allocate(count, sizeof *flow->seen);
    flow->queued = memory_allocate(count, sizeof *flow->queued);
    flow->queue = memory_allocate(count, sizeof *flow->queue);
    /* Sweeping in the order of the text settles all forward jumps at once; the queue then holds only loops' heads. */
    for (size_t i = 0; i < count; i++) {
        flow->queued[i] = true;
    }
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || unit->statements.items[i].kind == STMT_ENTRY) {
            arrive(flow, i, &(Set){{0}});
        }
        flow->queued[i] = false;
        if (flow->seen[i]) {
            pass_on(flow, i);
        }
    }
    while (flow->queue_length > 0) {
        size_t index = flow->queue[--flow->queue_length];
        flow->queued[index] = false;
        pass_on(flow, index);
    }
    for (size_t i = 0; i < count; i++) {
        if (flow->seen[i]) {
            flow->assigned = set_before(flow, i);
            check_uses(flow, &unit->statements.items[i]);
        }
    }
    free(flow->before);
    free(flow->seen);
    free(flow->queued);
    free(flow->queue);
}

/* The main program runs once, so all its private variables are automatic. */
static void find_automatic(const Unit *unit) {
    Flow flow = {.unit = unit, .bits = memory_allocate(unit->symbols.count, sizeof *flow.bits)};
    int32_t tracked = 0;
    for (size_t i = 0; i < unit->symbols.count; i++) {
        Symbol *symbol = unit->symbols.items[i];
        symbol->automatic = symbol->used && symbol_is_private(symbol) && tracked < 64 * MAX_WORDS;
        flow.bits[i] = symbol->automatic ? tracked++ : UNTRACKED;
    }
    flow.words = ((size_t)tracked + 63) / 64;
    if (tracked > 0 && unit->kind != UNIT_MAIN) {
        solve(&flow);
    }
    free(flow.bits);
}

/* A loop that is jumped into, from its extended range or on a later call, must keep its count in static storage. */
static void find_entered_loops(Unit *unit) {
    Stmt *statements = unit->statements.items;
    size_t count = unit->statements.count;
    size_t *loop_around = memory_allocate(count, sizeof *loop_around);
    size_t open = count;
    for (size_t i = 0; i < count; i++) {
        loop_around[i] = open;
        if (statements[i].kind == STMT_DO || statements[i].kind == STMT_DO_WHILE) {
            open = i;
        } else if (statements[i].kind == STMT_END_DO) {
            open = loop_around[statements[i].partner];
        }
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t loop = loop_around[i]; statements[i].kind == STMT_ENTRY && loop != count;
             loop = loop_around[loop]) {
            statements[loop].entered = true;
        }
        for (size_t k = 0; k < statements[i].targets.count; k++) {
            const Label *target = statements[i].targets.items[k];
            for (size_t loop = target != NULL ? loop_around[target->statement] : count;
                 loop != count && (i < loop || i > statements[loop].partner); loop = loop_around[loop]) {
                statements[loop].entered = true;
            }
        }
    }
    free(loop_around);
}

void analyse_flow(Unit *unit) {
    find_automatic(unit);
    find_entered_loops(unit);
}
