/* Calls.
 *
 * A subprogram is a C function that takes an address for each dummy, then a length for each CHARACTER dummy. A
 * character function takes the address and length of its value before them. A subroutine gives the number of its
 * alternate return. As the whole program is known, a call is fitted to its target however the two disagree: missing
 * arguments are made up, extra ones dropped, and a value of another type is taken as the period machines took it. */
#include "engine/fortran/emitter.h"

#include <inttypes.h>
#include <string.h>

/* A copy is at least this large, as a callee may pass it on as a longer type. */
enum { LEAST_COPY_BYTES = 16 };

static bool has_length(const Symbol *dummy) {
    return dummy->type == TYPE_CHARACTER && dummy->kind == SYMBOL_VARIABLE;
}

static const char *result_type(Type type) {
    return c_type(type == TYPE_CHARACTER ? TYPE_NONE : type);
}

const char *emit_signature(Emitter *emitter, const Entry *entry, bool named) {
    Type type = entry->result != NULL ? entry->result->type : TYPE_NONE;
    Buffer list = {0};
    if (type == TYPE_CHARACTER) {
        buffer_puts(&list, named ? ", void *result_address, int64_t result_size" : ", void *, int64_t");
    }
    for (size_t i = 0; i < entry->dummies.count; i++) {
        const Symbol *dummy = entry->dummies.items[i];
        buffer_puts(&list, ", void *");
        if (named) {
            buffer_printf(&list, "%s%s_address", dummy->unaliased ? "restrict " : "", c_name(emitter, dummy->name));
        }
    }
    for (size_t i = 0; i < entry->dummies.count; i++) {
        const Symbol *dummy = entry->dummies.items[i];
        if (has_length(dummy)) {
            buffer_printf(&list, named ? ", int64_t %s_size" : ", int64_t", c_name(emitter, dummy->name));
        }
    }
    const char *signature = c_printf(emitter, "%s %s_proc(%s)", result_type(type), c_name(emitter, entry->name),
                                     list.length > 0 ? list.bytes + strlen(", ") : "void");
    buffer_free(&list);
    return signature;
}

typedef struct {
    const char *address;
    const char *length;
    const char *copy_back; /* a step for after the call, or null */
} Argument;

static Argument copy_of(Emitter *emitter, const Expr *expr, const Symbol *dummy, bool lasting) {
    const TypeLayout *types = emitter->machine->types;
    int bytes = dummy != NULL && dummy->type != TYPE_CHARACTER && types[dummy->type].size > LEAST_COPY_BYTES
                    ? types[dummy->type].size
                    : LEAST_COPY_BYTES;
    int count = (bytes + types[expr->type].size - 1) / types[expr->type].size;
    const char *value = c_put(emitter, expr->type, emit_value(emitter, expr));
    Argument argument = {.address = c_temporary(emitter)};
    if (lasting) {
        c_step(emitter, "static %s %s[%d]; %s[0] = %s;", c_type(expr->type), argument.address, count, argument.address,
               value);
    } else {
        c_step(emitter, "%s %s[%d] = {%s};", c_type(expr->type), argument.address, count, value);
    }
    if (expr->kind == EXPR_VARIABLE && !expr->symbol->statement_dummy) {
        argument.copy_back =
            emit_store(emitter, expr, c_get(emitter, expr->type, c_printf(emitter, "%s[0]", argument.address)));
    }
    return argument;
}

static Argument text_argument(Emitter *emitter, const Expr *expr) {
    if (expr->kind == EXPR_CONSTANT) {
        return (Argument){.address = emit_text_storage(emitter, expr), .length = c_integer(emitter, expr->length)};
    }
    const char *text = c_hold(emitter, "JrtText", emit_text(emitter, expr));
    return (Argument){.address = c_printf(emitter, "%s.address", text), .length = c_printf(emitter, "%s.length", text)};
}

static const char *procedure(Emitter *emitter, const Symbol *symbol) {
    return symbol->target == NULL ? emit_symbol(emitter, symbol)
                                  : c_printf(emitter, "%s_proc", c_name(emitter, symbol->target->name));
}

/* `lasting`: the callee may use the address again at a later ENTRY. */
static Argument prepare(Emitter *emitter, const Expr *expr, const Symbol *dummy, bool lasting) {
    if (expr->kind == EXPR_PROCEDURE || (expr->kind == EXPR_VARIABLE && expr->symbol->kind == SYMBOL_EXTERNAL)) {
        return (Argument){.address = c_printf(emitter, "(void *)%s", procedure(emitter, expr->symbol)), .length = "0"};
    }
    if (expr->type == TYPE_CHARACTER) {
        return text_argument(emitter, expr);
    }
    Argument argument = expr_is_storage(expr) && !symbol_is_private(expr->symbol)
                            ? (Argument){.address = emit_address(emitter, expr)}
                            : copy_of(emitter, expr, dummy, lasting);
    argument.length = c_integer(emitter, emitter->machine->types[expr->type].characters);
    return argument;
}

/* The value came back in a register: a number of another length is the same number, and anything else is its bits. */
static const char *as_caller_sees(Emitter *emitter, Type wanted, Type given, const char *value) {
    if (wanted == TYPE_NONE || given == TYPE_NONE) {
        return wanted == given ? value : wanted == TYPE_NONE ? "0" : c_printf(emitter, "((%s){0})", c_type(wanted));
    }
    bool alike = type_is_integral(wanted) == type_is_integral(given);
    return alike ? emit_conversion(emitter, wanted, given, value)
                 : emit_reinterpretation(emitter, wanted, given, value);
}

/* Room for a character function's value, as long as either side thinks it is. */
static const char *result_room(Emitter *emitter, const Expr *call) {
    const Entry *target = call->symbol->target;
    int64_t own = target != NULL && target->result->length != LENGTH_UNKNOWN ? target->result->length : call->length;
    const char *room = c_hold(emitter, "JrtText", emit_text_room(emitter, own > call->length ? own : call->length));
    if (own != call->length) {
        c_step(emitter, "%s.length = %" PRId64 "; text_assign(%s, text(%s.address, 0));", room, call->length, room,
               room);
    }
    return room;
}

/* The C arguments, and the types of the parameters that they stand for; each list starts with ", ". */
typedef struct {
    Buffer values, types;
} Lists;

static void add_argument(Lists *lists, const char *type, const char *value) {
    buffer_printf(&lists->values, ", %s", value);
    buffer_printf(&lists->types, ", %s", type);
}

static void list_arguments(const Expr *call, const Argument *arguments, Lists *lists) {
    const Entry *target = call->symbol->target;
    size_t given = call->operands.count;
    size_t count = target != NULL ? target->dummies.count : given;
    for (size_t i = 0; i < count; i++) {
        add_argument(lists, "void *", i < given ? arguments[i].address : "absent");
    }
    for (size_t i = 0; i < count; i++) {
        if (target != NULL ? has_length(target->dummies.items[i]) : expr_operand(call, i)->type == TYPE_CHARACTER) {
            add_argument(lists, "int64_t", i < given ? arguments[i].length : "0");
        }
    }
}

const char *emit_call(Emitter *emitter, const Expr *call) {
    const Entry *target = call->symbol->target;
    size_t count = call->operands.count;
    Argument *arguments = ARENA_ARRAY(&emitter->arena, Argument, count);
    for (size_t i = 0; i < count; i++) {
        const Symbol *dummy = target != NULL && i < target->dummies.count ? target->dummies.items[i] : NULL;
        arguments[i] = prepare(emitter, expr_operand(call, i), dummy, dummy != NULL && target->unit->entries.count > 1);
    }
    Lists lists = {0};
    const char *room = call->type == TYPE_CHARACTER ? result_room(emitter, call) : NULL;
    if (room != NULL) {
        add_argument(&lists, "void *", c_printf(emitter, "%s.address", room));
        add_argument(&lists, "int64_t", c_printf(emitter, "%s.length", room));
    }
    list_arguments(call, arguments, &lists);
    size_t skip = lists.values.length > 0 ? strlen(", ") : 0;
    Type given = target == NULL ? call->type : target->result != NULL ? target->result->type : TYPE_NONE;
    const char *function = procedure(emitter, call->symbol);
    if (target == NULL) {
        function = c_printf(emitter, "((%s (*)(%s))%s)", result_type(given),
                            skip > 0 ? lists.types.bytes + skip : "void", function);
    }
    const char *value =
        c_hold(emitter, result_type(given), c_printf(emitter, "%s(%s)", function, buffer_text(&lists.values) + skip));
    buffer_free(&lists.values);
    buffer_free(&lists.types);
    for (size_t i = 0; i < count; i++) {
        if (arguments[i].copy_back != NULL) {
            c_step(emitter, "%s;", arguments[i].copy_back);
        }
    }
    return room != NULL ? room : as_caller_sees(emitter, call->type, given, value);
}

/* A copy of text at the length that a statement function or its dummy declares. */
static const char *fitted_text(Emitter *emitter, const Expr *expr, int64_t length) {
    const char *text = emit_text(emitter, expr);
    const char *room = c_hold(emitter, "JrtText", emit_text_room(emitter, length));
    c_step(emitter, "text_assign(%s, %s);", room, text);
    return c_hold(emitter, "JrtText", room);
}

/* A statement function is written out in place. Its arguments are all evaluated before any dummy is bound, since one
 * of them may use the same function. */
const char *emit_statement_call(Emitter *emitter, const Expr *call) {
    const Symbol *function = call->symbol;
    uint32_t *held = ARENA_ARRAY(&emitter->arena, uint32_t, call->operands.count);
    for (size_t i = 0; i < call->operands.count; i++) {
        const Expr *argument = expr_operand(call, i);
        if (argument->type == TYPE_CHARACTER) {
            fitted_text(emitter, argument, function->members.items[i]->length);
        } else {
            c_hold(emitter, c_type(argument->type), emit_value(emitter, argument));
        }
        held[i] = emitter->temporaries;
    }
    for (size_t i = 0; i < call->operands.count; i++) {
        function->members.items[i]->temporary = held[i];
    }
    return function->type == TYPE_CHARACTER ? fitted_text(emitter, function->value, function->length)
                                            : emit_value(emitter, function->value);
}
