#include "engine/formac/expr.h"

#include "fileio/base/memory.h"

#include <string.h>

/* ---- Arrays ---- */

void fm_reserve(Formac *f, Exprs *list, size_t more) {
    if (list->items == NULL) {
        list->items = list->first;
        list->capacity = COUNT_OF(list->first);
    }
    if (list->count + more <= list->capacity) {
        return;
    }
    size_t capacity = list->count + more > 2 * list->capacity ? list->count + more : 2 * list->capacity;
    bool within = list->items == list->first;
    list->items = fm_scratch(f, within ? NULL : list->items, capacity * sizeof(Expr *));
    list->capacity = capacity;
    if (within) {
        memcpy(list->items, list->first, sizeof list->first);
    }
}

void fm_append(Formac *f, Exprs *list, Expr *const *items, size_t count) {
    fm_reserve(f, list, count);
    if (count != 0) {
        memcpy(list->items + list->count, items, count * sizeof(Expr *));
        list->count += count;
    }
}

void fm_drop(Formac *f, Exprs *list) {
    if (list->items != list->first) {
        fm_scratch_free(f, list->items);
    }
    list->items = NULL;
    list->count = list->capacity = 0;
}

/* ---- Maps ---- */

static size_t slot_of(const Map *map, const Expr *key) {
    size_t at = key->summary.hash & (map->capacity - 1);
    while (map->slots[at].key != NULL && map->slots[at].key != key) {
        at = (at + 1) & (map->capacity - 1);
    }
    return at;
}

Expr *fm_get(const Map *map, const Expr *key) {
    return map->count != 0 ? map->slots[slot_of(map, key)].value : NULL;
}

static void grow(Formac *f, Map *map) {
    Map grown = {.capacity = map->capacity != 0 ? 2 * map->capacity : 32, .count = map->count, .lasting = map->lasting};
    size_t size = grown.capacity * sizeof *grown.slots;
    grown.slots = memset(map->lasting ? fm_allocate(f, size) : fm_scratch(f, NULL, size), 0, size);
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->slots[i].key != NULL) {
            grown.slots[slot_of(&grown, map->slots[i].key)] = map->slots[i];
        }
    }
    fm_forget(f, map);
    *map = grown;
}

Expr *fm_put(Formac *f, Map *map, Expr *key, Expr *value) {
    if (2 * map->count >= map->capacity) {
        grow(f, map);
    }
    struct MapSlot *slot = &map->slots[slot_of(map, key)];
    map->count += slot->key == NULL;
    *slot = (struct MapSlot){key, value};
    return value;
}

void fm_remove(Map *map, const Expr *key) {
    if (fm_get(map, key) == NULL) {
        return;
    }
    size_t mask = map->capacity - 1, at = slot_of(map, key);
    map->slots[at] = (struct MapSlot){0};
    map->count--;
    /* Those that follow may have been pushed past the slot that is now empty. */
    for (at = (at + 1) & mask; map->slots[at].key != NULL; at = (at + 1) & mask) {
        struct MapSlot moved = map->slots[at];
        map->slots[at] = (struct MapSlot){0};
        map->slots[slot_of(map, moved.key)] = moved;
    }
}

void fm_forget(Formac *f, Map *map) {
    if (map->lasting) {
        fm_release(f, map->slots, map->capacity * sizeof *map->slots);
    } else {
        fm_scratch_free(f, map->slots);
    }
    *map = (Map){.lasting = map->lasting};
}
