#include "engine/format/value.h"

void value_store_padded(const Machine *machine, void *address, size_t room, const char *text, size_t count) {
    static const char blanks[] = "                                                                ";
    size_t done = count < room ? count : room;
    if (machine->host) {
        memcpy(address, text, done);
        memset((char *)address + done, ' ', room - done);
        return;
    }
    machine->store_text(address, text, done);
    for (; done < room; done += count) {
        count = room - done < sizeof blanks - 1 ? room - done : sizeof blanks - 1;
        machine->store_text(machine_character_at(machine, address, (int64_t)done), blanks, count);
    }
}

const char *value_type_name(Type type) {
    return type_is_integer(type)    ? "INTEGER"
           : type_is_logical(type)  ? "LOGICAL"
           : type_is_complex(type)  ? "COMPLEX"
           : type == TYPE_CHARACTER ? "CHARACTER"
                                    : "REAL";
}
