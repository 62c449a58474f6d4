/* Making a period machine's innermost DO loops fast: in vector lanes if they suit, or else with inline arithmetic.
 *
 * A loop that suits is described as the steps of engine/arith/inline/vector.h, and offered to the library before its
 * first trip. The library checks the addresses, does as many trips as it safely can, and leaves the rest to the C loop.
 */
#include "engine/fortran/emitter.h"

#include "engine/arith/inline/vector.h"

#include <string.h>

enum { REFUSED = -1, NOT_LINEAR = 2 };

typedef struct {
    const Expr *expr;
    const char *address; /* null for a value that C holds, which is lent as a copy */
    const char *key;     /* equal for references that are spelt alike */
    bool moves, written;
} Operand;

typedef struct {
    Emitter *emitter;
    const Symbol *variable;
    Type type;
    VectorStep steps[VECTOR_MOST_STEPS];
    Operand operands[VECTOR_MOST_STEPS];
    int step_count, operand_count;
    bool gains; /* some step is one that lanes do */
} Plan;

/* ---- Recognising ---- */

static int greater(int a, int b) {
    return a > b ? a : b;
}

/* The degree of an integer expression, or of the subscripts of a reference, as a polynomial in the DO variable. */
static int degree(const Plan *plan, const Expr *expr) {
    bool product = expr_is_operation(expr, "mul");
    int most = 0;
    for (size_t i = 0; i < expr->operands.count; i++) {
        const Expr *operand = expr_operand(expr, i);
        int own = type_is_integer(operand->type) ? degree(plan, operand) : NOT_LINEAR;
        own = operand->kind == EXPR_ELEMENT && own != 0 ? NOT_LINEAR : own;
        most = product ? most + own : greater(most, own);
    }
    if (expr->kind == EXPR_VARIABLE) {
        return expr->symbol == plan->variable;
    }
    bool linear = expr->kind == EXPR_CONSTANT || expr->kind == EXPR_ELEMENT || expr->kind == EXPR_PARENTHESES ||
                  expr->kind == EXPR_CONVERT || product || expr_is_operation(expr, "add") ||
                  expr_is_operation(expr, "sub") || expr_is_operation(expr, "neg");
    return linear && most < NOT_LINEAR ? most : NOT_LINEAR;
}

static bool is_private_variable(const Expr *expr) {
    return expr->kind == EXPR_VARIABLE && symbol_is_private(expr->symbol);
}

/* A variable of another type cannot change in the loop, and widening it raises no event. */
static bool is_fixed_conversion(const Plan *plan, const Expr *expr) {
    const Expr *from = expr->kind == EXPR_CONVERT ? expr_operand(expr, 0) : NULL;
    return from != NULL && is_private_variable(from) && from->symbol != plan->variable &&
           (type_is_integer(from->type) || (type_is_real(from->type) && from->type < expr->type));
}

/* The index of the operand that the expression is, or REFUSED if it is not a constant or a suitable reference. */
static int operand_of(Plan *plan, const Expr *expr) {
    Operand operand = {.expr = expr};
    if (expr->kind == EXPR_CONSTANT || is_private_variable(expr) || is_fixed_conversion(plan, expr)) {
        operand.key = emit_value(plan->emitter, expr);
    } else if ((expr->kind == EXPR_VARIABLE || expr->kind == EXPR_ELEMENT) && degree(plan, expr) < NOT_LINEAR) {
        operand.key = operand.address = emit_address(plan->emitter, expr);
        operand.moves = degree(plan, expr) > 0;
    } else {
        return REFUSED;
    }
    for (int i = 0; i < plan->operand_count; i++) {
        if (strcmp(plan->operands[i].key, operand.key) == 0) {
            return i;
        }
    }
    if (plan->operand_count == VECTOR_MOST_STEPS) {
        return REFUSED;
    }
    plan->operands[plan->operand_count] = operand;
    return plan->operand_count++;
}

static int add_step(Plan *plan, VectorAction action, int left, int right) {
    if (left == REFUSED || right == REFUSED || plan->step_count == VECTOR_MOST_STEPS) {
        return REFUSED;
    }
    plan->gains |= action <= VECTOR_MULTIPLY;
    plan->steps[plan->step_count] = (VectorStep){(uint8_t)action, (uint8_t)left, (uint8_t)right};
    return plan->step_count++;
}

/* A value that this trip has loaded or stored is used again, unless a later store might have been to the same place.
 * The library refuses a loop in which a store reaches an operand that does not move. */
static int load(Plan *plan, int operand) {
    for (int i = plan->step_count - 1; operand != REFUSED && i >= 0; i--) {
        VectorStep step = plan->steps[i];
        if (step.action >= VECTOR_LOAD && step.left == operand) {
            return step.action == VECTOR_LOAD ? i : step.action == VECTOR_STORE ? step.right : REFUSED;
        }
        if (step.action == VECTOR_STORE && plan->operands[step.left].moves && plan->operands[operand].moves) {
            break;
        }
    }
    return add_step(plan, VECTOR_LOAD, operand, 0);
}

/* The step that gives the expression's value, or REFUSED. */
static int value_of(Plan *plan, const Expr *expr) {
    static const char *const binary[] = {
        [VECTOR_ADD] = "add", [VECTOR_SUBTRACT] = "sub", [VECTOR_MULTIPLY] = "mul", [VECTOR_DIVIDE] = "div"};
    if (expr->type != plan->type) {
        return REFUSED;
    }
    if (expr->kind != EXPR_OPERATION && expr->kind != EXPR_PARENTHESES) {
        return load(plan, operand_of(plan, expr));
    }
    int first = value_of(plan, expr_operand(expr, 0));
    const Expr *second = expr->operands.count > 1 ? expr_operand(expr, 1) : NULL;
    if (second == NULL) {
        return expr->kind == EXPR_PARENTHESES   ? first
               : expr_is_operation(expr, "neg") ? add_step(plan, VECTOR_NEGATE, 0, first)
                                                : REFUSED;
    }
    if (expr_is_operation(expr, "power") && second->kind == EXPR_CONSTANT && second->integer == 2) {
        return add_step(plan, VECTOR_MULTIPLY, first, first);
    }
    for (VectorAction action = VECTOR_ADD; action <= VECTOR_DIVIDE; action++) {
        if (expr_is_operation(expr, binary[action])) {
            return add_step(plan, action, first, value_of(plan, second));
        }
    }
    return REFUSED;
}

/* An operand that does not move, and is both used and then changed, carries a value from trip to trip. */
static bool store(Plan *plan, VectorAction action, int operand, int value) {
    for (int i = 0; i < plan->step_count && !plan->operands[operand].moves; i++) {
        if (plan->steps[i].action >= VECTOR_LOAD && plan->steps[i].left == operand) {
            return false;
        }
    }
    plan->operands[operand].written = true;
    return add_step(plan, action, operand, value) != REFUSED;
}

static bool plan_assignment(Plan *plan, const Expr *target, const Expr *source) {
    plan->type = plan->step_count == 0 ? target->type : plan->type;
    bool suits = target->type == plan->type && (plan->type == TYPE_R4 || plan->type == TYPE_R8) &&
                 target->depth < VECTOR_MOST_STEPS && source->depth < VECTOR_MOST_STEPS;
    int operand = suits ? operand_of(plan, target) : REFUSED;
    if (operand == REFUSED) {
        return false;
    }
    /* S = S + X, S = X + S or S = S - X. */
    size_t sides = plan->operands[operand].moves      ? 0
                   : expr_is_operation(source, "add") ? 2
                                                      : expr_is_operation(source, "sub");
    for (size_t side = 0; side < sides; side++) {
        const Expr *term = expr_operand(source, side);
        if (expr_variable(term) == target->symbol && operand_of(plan, term) == operand) {
            return store(plan, sides == 2 ? VECTOR_INCREASE : VECTOR_DECREASE, operand,
                         value_of(plan, expr_operand(source, 1 - side)));
        }
    }
    return store(plan, VECTOR_STORE, operand, value_of(plan, source));
}

static bool plan_loop(Plan *plan, const Stmt *loop) {
    for (const Stmt *stmt = loop + 1; stmt->kind != STMT_END_DO; stmt++) {
        if (stmt->kind != STMT_LABEL &&
            (stmt->kind != STMT_ASSIGN || !plan_assignment(plan, stmt->operands.items[0], stmt->operands.items[1]))) {
            return false;
        }
    }
    return plan->gains;
}

/* ---- Describing ---- */

static const char *describe_steps(Plan *plan) {
    static const char *const names[] = {"ADD",  "SUBTRACT", "MULTIPLY", "DIVIDE",  "NEGATE",
                                        "LOAD", "STORE",    "INCREASE", "DECREASE"};
    const char *steps = c_temporary(plan->emitter);
    c_step(plan->emitter, "static const VectorStep %s[] = {", steps);
    for (int i = 0; i < plan->step_count; i++) {
        c_step(plan->emitter, "{VECTOR_%s, %d, %d},", names[plan->steps[i].action], plan->steps[i].left,
               plan->steps[i].right);
    }
    c_step(plan->emitter, "};");
    return steps;
}

static void describe_places(Plan *plan, const char *places, const char *trip) {
    for (int i = 0; i < plan->operand_count; i++) {
        c_step(plan->emitter, "%s[%d].%s = %s;", places, i, trip, plan->operands[i].address);
    }
}

static void set_variable(Emitter *emitter, const Expr *variable, const char *first, const char *step,
                         const char *trips) {
    const char *distance = emit_operation(emitter, "mul", variable->type, step, trips);
    c_step(emitter, "%s;",
           emit_store(emitter, variable, emit_operation(emitter, "add", variable->type, first, distance)));
}

static bool offer_to_lanes(Emitter *emitter, const Stmt *loop, const char *first, const char *step, const char *left) {
    const Expr *variable = loop->operands.items[DO_VARIABLE];
    Plan plan = {.emitter = emitter, .variable = variable->symbol};
    if (emitter->checks_subscripts || loop->entered || !type_is_integer(variable->type) || !plan_loop(&plan, loop)) {
        return false;
    }
    c_step(emitter, "if (%s >= VECTOR_LEAST_TRIPS) {", left);
    const char *copies[VECTOR_MOST_STEPS] = {0};
    for (int i = 0; i < plan.operand_count; i++) {
        if (plan.operands[i].address == NULL) {
            copies[i] = c_hold(emitter, c_type(plan.type), plan.operands[i].key);
            plan.operands[i].address = c_printf(emitter, "&%s", copies[i]);
        }
    }
    const char *steps = describe_steps(&plan);
    const char *places = c_temporary(emitter);
    c_step(emitter, "VectorPlace %s[%d];", places, plan.operand_count);
    describe_places(&plan, places, "first");
    set_variable(emitter, variable, first, step, "1");
    describe_places(&plan, places, "second");
    const char *done = c_hold(emitter, "int64_t",
                              c_printf(emitter, "vector_%s(&(VectorLoop){%s, %d, %s, %s})", c_suffix(plan.type), steps,
                                       plan.step_count, places, left));
    set_variable(emitter, variable, first, step, done);
    for (int i = 0; i < plan.operand_count; i++) {
        if (copies[i] != NULL && plan.operands[i].written) {
            c_step(emitter, "%s;", emit_store(emitter, plan.operands[i].expr, copies[i]));
        }
    }
    c_step(emitter, "%s -= %s; }", left, done);
    return true;
}

/* ---- Inlining ---- */

/* The real operations that a whole program may have inline, which `cc` compiles in about a quarter of a second. */
enum { INLINE_BUDGET = 32 };

/* Anything slow outweighs the whole budget, since beside it the calls would not be felt. */
static void add_weight(void *context, Expr *expr) {
    size_t *weight = context;
    if (expr->kind == EXPR_CALL || expr->kind == EXPR_STATEMENT_CALL) {
        *weight += INLINE_BUDGET + 1;
    } else if (expr->kind == EXPR_OPERATION && type_is_real(expr_operand(expr, 0)->type)) {
        *weight += 1;
    }
    for (size_t i = 0; i < expr->operands.count && *weight <= INLINE_BUDGET; i++) {
        add_weight(weight, expr_operand(expr, i));
    }
}

/* Each unit has an equal share of the budget, for innermost loops that do no input or output. */
static bool take_from_budget(Emitter *emitter, const Stmt *loop) {
    size_t weight = emitter->inline_operations;
    for (const Stmt *stmt = loop + 1; stmt->kind != STMT_END_DO; stmt++) {
        if (stmt->kind == STMT_DO || stmt->kind == STMT_DO_WHILE || stmt->kind == STMT_IO) {
            return false;
        }
        stmt_each_expr(stmt, add_weight, &weight);
    }
    if (weight == emitter->inline_operations || weight * emitter->program->units.count > INLINE_BUDGET) {
        return false;
    }
    emitter->inline_operations = weight;
    return true;
}

const char *emit_period_loop(Emitter *emitter, const Stmt *loop, const char *first, const char *step,
                             const char *left) {
    if (loop == NULL || emitter->machine->host || emitter->unit->origin->options->optimisation < 2 ||
        offer_to_lanes(emitter, loop, first, step, left) || !take_from_budget(emitter, loop)) {
        return "";
    }
    return " enum { IN_HOT_LOOP = 1 };";
}
