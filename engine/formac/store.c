/* The values of variables, in memory or in the host's store.
 *
 * A saved value is a record for each of its nodes, parts before wholes, with the number of a part's record in place of
 * its address, so that what was shared comes back shared. It has a place whose size is a power of two, which is used
 * again once the value is back or forgotten. */
#include "engine/formac/syntax.h"

#include <string.h>

typedef struct {
    int64_t small;
    uint32_t count, kind;
} Record;

enum { SAVED_OFFSET, SAVED_SIZE, SAVED_FIELDS, LEAST_PLACE_CLASS = 6 };

static size_t record_tail_size(const Expr *e) {
    return e->count != 0 ? e->count * sizeof(uint32_t) : fm_tail_size(e);
}

/* ---- Places ---- */

static int class_of(uint64_t size) {
    int size_class = LEAST_PLACE_CLASS;
    while ((uint64_t)1 << size_class < size) {
        size_class++;
    }
    return size_class;
}

static uint64_t take_place(Formac *f, uint64_t size) {
    Buffer *vacant = &f->store.vacant[class_of(size)];
    uint64_t offset = f->store.size;
    if (vacant->length == 0) {
        f->store.size += (uint64_t)1 << class_of(size);
    } else {
        memcpy(&offset, vacant->bytes + vacant->length - sizeof offset, sizeof offset);
        buffer_truncate(vacant, vacant->length - sizeof offset);
    }
    return offset;
}

static void vacate(Formac *f, const Expr *saved) {
    Buffer *vacant = &f->store.vacant[class_of((uint64_t)saved->args[SAVED_SIZE]->small)];
    buffer_append(vacant, &saved->args[SAVED_OFFSET]->small, sizeof(uint64_t));
}

/* ---- Out ---- */

/* SAVE is called when memory is short, so it needs only a pointer for each node, and writes as it goes. */
typedef struct {
    Formac *f;
    Expr **nodes; /* parts before wholes */
    size_t count;
    uint64_t size;
} Outgoing;

static void count_nodes(Outgoing *out, Expr *e) {
    if (!e->reached) {
        e->reached = true;
        for (size_t i = 0; i < e->count; i++) {
            count_nodes(out, e->args[i]);
        }
        out->count++;
        out->size += sizeof(Record) + record_tail_size(e);
    }
}

/* Takes off the marks of count_nodes. */
static void list_nodes(Outgoing *out, Expr *e) {
    if (e->reached) {
        e->reached = false;
        for (size_t i = 0; i < e->count; i++) {
            list_nodes(out, e->args[i]);
        }
        if (out->nodes != NULL) {
            out->nodes[out->count++] = e;
        }
    }
}

static bool write_bytes(Formac *f, uint64_t *offset, const void *bytes, size_t count) {
    *offset += count;
    return count == 0 || f->host.write_store(f->host.context, *offset - count, bytes, count);
}

/* While this runs, and nothing can fail or look a node up, the hash of each node is lent to hold its number. */
static bool write_records(const Outgoing *out, uint32_t *hashes, uint64_t offset) {
    bool good = true;
    for (size_t i = 0; i < out->count; i++) {
        Expr *e = out->nodes[i];
        hashes[i] = e->summary.hash;
        e->summary.hash = (uint32_t)i;
        good = good && write_bytes(out->f, &offset, &(Record){e->small, e->count, e->kind}, sizeof(Record)) &&
               (e->count != 0 || write_bytes(out->f, &offset, e->args, fm_tail_size(e)));
        for (size_t j = 0; j < e->count; j++) {
            good = good && write_bytes(out->f, &offset, &e->args[j]->summary.hash, sizeof(uint32_t));
        }
    }
    for (size_t i = 0; i < out->count; i++) {
        out->nodes[i]->summary.hash = hashes[i];
    }
    return good;
}

void fm_save(Formac *f, Expr *variable) {
    Expr *value = fm_get(&f->values, variable);
    if (value == NULL || value->kind == EXPR_SAVED) {
        return;
    }
    Outgoing out = {.f = f};
    count_nodes(&out, value);
    list_nodes(&out, value); /* no mark may be left if there proves to be no room */
    Expr **nodes = fm_scratch(f, NULL, out.count * sizeof(Expr *));
    uint32_t *hashes = fm_scratch(f, NULL, out.count * sizeof *hashes);
    count_nodes(&(Outgoing){0}, value);
    out.nodes = nodes;
    out.count = 0;
    list_nodes(&out, value);

    uint64_t offset = take_place(f, out.size);
    Expr *fields[SAVED_FIELDS] = {fm_integer(f, (int64_t)offset), fm_integer(f, (int64_t)out.size)};
    Expr *saved = fm_node(f, EXPR_SAVED, (int64_t)out.count, fields, SAVED_FIELDS);
    if (!write_records(&out, hashes, offset)) {
        vacate(f, saved);
        fm_fail(f, FORMAC_DENSYS, "SAVE could not write its scratch file");
    }
    fm_put(f, &f->values, variable, saved);
    /* What was saved counts as garbage several times over, so that a large value leaves memory at once. */
    f->collect_at -= f->collect_at < 8 * out.size ? f->collect_at : 8 * out.size;
}

/* ---- Back ---- */

static void read_bytes(Formac *f, uint64_t *offset, void *bytes, size_t count) {
    if (count != 0 && !f->host.read_store(f->host.context, *offset, bytes, count)) {
        fm_fail(f, FORMAC_DENSYS, "a saved value could not be read back from the scratch file");
    }
    *offset += count;
}

static Expr *restore(Formac *f, const Expr *saved) {
    uint64_t offset = (uint64_t)saved->args[SAVED_OFFSET]->small;
    Exprs nodes = {0}, args = {0};
    uint32_t *tail = NULL;
    fm_reserve(f, &nodes, (size_t)saved->small);
    while (nodes.count < (size_t)saved->small) {
        Record record;
        read_bytes(f, &offset, &record, sizeof record);
        Expr model = {.small = record.small, .count = record.count, .kind = record.kind};
        tail = fm_scratch(f, tail, record_tail_size(&model));
        read_bytes(f, &offset, tail, record_tail_size(&model));
        args.count = 0;
        for (size_t i = 0; i < model.count; i++) {
            fm_push(f, &args, nodes.items[tail[i]]);
        }
        fm_push(f, &nodes,
                model.count == 0 ? fm_leaf(f, &model, tail)
                                 : fm_node(f, model.kind, model.small, args.items, args.count));
    }
    Expr *value = nodes.items[nodes.count - 1];
    fm_scratch_free(f, tail);
    fm_drop(f, &nodes);
    fm_drop(f, &args);
    return value;
}

Expr *fm_value_of(Formac *f, Expr *variable) {
    Expr *value = fm_get(&f->values, variable);
    if (value != NULL && value->kind == EXPR_SAVED) {
        value = restore(f, value);
        fm_assign(f, variable, value);
    }
    return value;
}

void fm_assign(Formac *f, Expr *variable, Expr *value) {
    const Expr *old = fm_get(&f->values, variable);
    if (value != NULL) {
        fm_put(f, &f->values, variable, value);
    } else {
        fm_remove(&f->values, variable);
    }
    if (old != NULL && old->kind == EXPR_SAVED) {
        vacate(f, old);
    }
}
