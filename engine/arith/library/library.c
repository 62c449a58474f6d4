#include "engine/arith/library/library.h"

static ArithStatus first_event(ArithStatus earlier, ArithStatus later) {
    return earlier != ARITH_OK ? earlier : later;
}

static Complex unpack_complex(const Machine *machine, Type part, const void *address) {
    return (Complex){machine->unpack(part, address),
                     machine->unpack(part, (const char *)address + machine->types[part].size)};
}

void library_function(const Machine *machine, ArithFunction function, Type type, void *result, const void *a,
                      const void *b, const void *caller) {
    Type part = type_part(type);
    int32_t precision = machine->types[part].precision;
    ArithStatus status;
    if (type == part) {
        Float value;
        Float arguments[] = {machine->unpack(type, a), machine->unpack(type, b)};
        status = function_real(function, precision, &arguments[0], &arguments[1], &value);
        status = first_event(status, machine->pack(type, result, value));
    } else {
        Complex value;
        status = function_complex(function, precision, unpack_complex(machine, part, a),
                                  unpack_complex(machine, part, b), &value);
        status = first_event(status, machine->pack(part, result, value.re));
        status = first_event(status, machine->pack(part, (char *)result + machine->types[part].size, value.im));
    }
    arith_raise(status, caller);
}
