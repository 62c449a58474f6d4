#include "fileio/base/table.h"

#include <stdint.h>
#include <string.h>

enum { FIRST_CAPACITY = 16 };

struct TableSlot {
    const void *key;
    size_t length;
    void *value;
};

/* FNV-1a, with the high half folded into the low bits that pick the slot. */
static size_t hash(const unsigned char *key, size_t length) {
    uint64_t value = 0xCBF29CE484222325U;
    for (size_t i = 0; i < length; i++) {
        value = (value ^ key[i]) * 0x100000001B3U;
    }
    return (size_t)(value ^ value >> 32);
}

static TableSlot *find(const Table *table, const void *key, size_t length) {
    for (size_t at = hash(key, length);; at++) {
        TableSlot *slot = &table->slots[at & (table->capacity - 1)];
        if (slot->value == NULL || (slot->length == length && memcmp(slot->key, key, length) == 0)) {
            return slot;
        }
    }
}

void *table_get(const Table *table, const void *key, size_t length) {
    return table->capacity == 0 ? NULL : find(table, key, length)->value;
}

static void enlarge(Table *table, Arena *arena) {
    Table old = *table;
    table->capacity = old.capacity == 0 ? FIRST_CAPACITY : 2 * old.capacity;
    table->slots = ARENA_ARRAY(arena, TableSlot, table->capacity);
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.slots[i].value != NULL) {
            *find(table, old.slots[i].key, old.slots[i].length) = old.slots[i];
        }
    }
}

void table_put(Table *table, Arena *arena, const void *key, size_t length, void *value) {
    if (2 * table->count >= table->capacity) {
        enlarge(table, arena);
    }
    TableSlot *slot = find(table, key, length);
    table->count += slot->value == NULL;
    *slot = (TableSlot){key, length, value};
}
