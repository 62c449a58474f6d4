#include "engine/formac/algebra.h"

#include <string.h>

/* ---- Tallies ---- */

typedef struct {
    Total total;
    Expr *whole;  /* the term itself, for as long as it is the only one with its factors; the total is then unused */
    size_t first; /* of its factors, in the pool */
    uint32_t count, hash;
} Entry;

typedef struct {
    Formac *f;
    size_t count, capacity;
    Entry items[];
} Entries;

struct Tally {
    Formac *f;
    Entries *entries;
    uint32_t *slots; /* twice as many as there is room for entries; each is 0, or an entry's number from 1 */
    Exprs pool, merged;
    Exprs unlike; /* see fm_tally_unlike */
};

static void clear_entries(void *block) {
    Entries *entries = block;
    for (size_t i = 0; i < entries->count; i++) {
        fm_total_clear(entries->f, &entries->items[i].total);
    }
}

static void make_room(Tally *tally, size_t capacity) {
    Formac *f = tally->f;
    size_t count = tally->entries != NULL ? tally->entries->count : 0, mask = 2 * capacity - 1;
    Entries *entries = tally->entries = fm_scratch(f, tally->entries, sizeof *entries + capacity * sizeof(Entry));
    *entries = (Entries){f, count, capacity};
    fm_scratch_on_free(entries, clear_entries);
    fm_scratch_free(f, tally->slots);
    tally->slots = fm_scratch_zeroed(f, 2 * capacity * sizeof *tally->slots);
    for (size_t i = 0; i < count; i++) {
        size_t at = entries->items[i].hash & mask;
        while (tally->slots[at] != 0) {
            at = (at + 1) & mask;
        }
        tally->slots[at] = (uint32_t)i + 1;
    }
}

Tally *fm_tally_begin(Formac *f) {
    Tally *tally = fm_scratch_zeroed(f, sizeof *tally);
    tally->f = f;
    fm_reserve(f, &tally->pool, 0);
    make_room(tally, 8);
    return tally;
}

/* `whole` is the term, if the caller has it. Gives null when that makes a new entry, which then needs no total. */
static Total *find_total(Tally *tally, Expr *const *factors, size_t count, Expr *whole) {
    Formac *f = tally->f;
    if (tally->entries->count == tally->entries->capacity) {
        make_room(tally, 2 * tally->entries->capacity);
    }
    uint32_t hash = 0;
    for (size_t i = 0; i < count; i++) {
        hash += factors[i]->summary.hash;
    }
    size_t mask = 2 * tally->entries->capacity - 1, at = hash & mask;
    for (; tally->slots[at] != 0; at = (at + 1) & mask) {
        Entry *entry = &tally->entries->items[tally->slots[at] - 1];
        if (entry->hash == hash && entry->count == count &&
            memcmp(tally->pool.items + entry->first, factors, count * sizeof(Expr *)) == 0) {
            if (entry->whole != NULL) {
                fm_total_add(f, &entry->total, fm_term_at(f, &entry->whole).coefficient, f->one);
                entry->whole = NULL;
            }
            return &entry->total;
        }
    }
    Entry *entry = &tally->entries->items[tally->entries->count++];
    *entry = (Entry){.whole = whole, .first = tally->pool.count, .count = (uint32_t)count, .hash = hash};
    tally->slots[at] = (uint32_t)tally->entries->count;
    fm_append(f, &tally->pool, factors, count);
    return whole != NULL ? NULL : &entry->total;
}

void fm_tally_expect(Tally *tally, size_t terms) {
    size_t capacity = tally->entries->capacity;
    while (capacity < terms) {
        capacity *= 2;
    }
    if (capacity != tally->entries->capacity) {
        make_room(tally, capacity);
    }
}

Exprs *fm_tally_unlike(Tally *tally) {
    return tally->entries->count == 0 && tally->unlike.count == 0 ? &tally->unlike : NULL;
}

Total *fm_tally_total(Tally *tally, Expr *const *factors, size_t count) {
    return find_total(tally, factors, count, NULL);
}

void fm_tally_add(Tally *tally, Expr *e) {
    fm_check_operand(tally->f, e);
    Terms terms = fm_terms_at(&e);
    for (size_t i = 0; i < terms.count && e != tally->f->zero; i++) {
        Term term = fm_term_at(tally->f, &terms.items[i]);
        Total *total = find_total(tally, term.factors, term.count, terms.items[i]);
        if (total != NULL) {
            fm_total_add(tally->f, total, term.coefficient, tally->f->one);
        }
    }
}

/* The usual product of terms, in which like bases have integer exponents. Returns false for any other. */
static bool merge_factors(Formac *f, Term a, Term b, Exprs *merged) {
    merged->count = 0;
    fm_reserve(f, merged, a.count + b.count);
    size_t i = 0, j = 0;
    while (i < a.count || j < b.count) {
        int order = i == a.count ? 1 : j == b.count ? -1 : fm_compare(f, fm_base(a.factors[i]), fm_base(b.factors[j]));
        if (order != 0) {
            merged->items[merged->count++] = order < 0 ? a.factors[i++] : b.factors[j++];
            continue;
        }
        Expr *base = fm_base(a.factors[i]);
        Expr *left = fm_exponent(f, a.factors[i++]), *right = fm_exponent(f, b.factors[j++]);
        if (!fm_is_plain_base(base) || left->kind != EXPR_INTEGER || right->kind != EXPR_INTEGER) {
            return false;
        }
        if (left->small != -right->small) {
            merged->items[merged->count++] = fm_power(f, base, fm_add_numbers(f, left, right));
        }
    }
    return true;
}

void fm_tally_add_product(Tally *tally, Term a, Term b) {
    Formac *f = tally->f;
    Exprs *merged = &tally->merged;
    if (merge_factors(f, a, b, merged)) {
        fm_total_add(f, fm_tally_total(tally, merged->items, merged->count), a.coefficient, b.coefficient);
        return;
    }
    merged->count = 0;
    fm_append(f, merged, (Expr *[]){a.coefficient, b.coefficient}, 2);
    fm_append(f, merged, a.factors, a.count);
    fm_append(f, merged, b.factors, b.count);
    fm_tally_add(tally, fm_product(f, merged->items, merged->count));
}

/* Leaves all the terms, and no others, in the list of unlike ones. */
static void settle(Tally *tally) {
    Formac *f = tally->f;
    Exprs *terms = &tally->unlike;
    if (tally->entries->count == 0) {
        return;
    }
    for (size_t i = 0; i < terms->count; i++) {
        fm_tally_add(tally, terms->items[i]);
    }
    terms->count = 0;
    fm_reserve(f, terms, tally->entries->count);
    for (size_t i = 0; i < tally->entries->count; i++) {
        Entry *entry = &tally->entries->items[i];
        Expr *term = entry->whole;
        if (term == NULL) {
            term = fm_from_term(f, (Term){fm_total(f, &entry->total), tally->pool.items + entry->first, entry->count});
            fm_total_clear(f, &entry->total);
        }
        if (term != f->zero) {
            fm_push(f, terms, term);
        }
    }
}

Expr *fm_tally_end(Tally *tally) {
    Formac *f = tally->f;
    Exprs *terms = &tally->unlike;
    settle(tally);
    fm_drop(f, &tally->pool);
    fm_drop(f, &tally->merged);
    fm_scratch_free(f, tally->slots);
    fm_scratch_free(f, tally->entries);

    bool nested = false; /* 3*(A+B) - 2*(A+B) leaves a sum among the terms */
    for (size_t i = 0; i < terms->count; i++) {
        nested = nested || terms->items[i]->kind == EXPR_SUM;
    }
    Expr *sum;
    if (nested || terms->count < 2) {
        sum = fm_sum(f, terms->items, terms->count);
    } else {
        fm_sort_terms(f, terms->items, terms->count);
        sum = fm_node(f, EXPR_SUM, 0, terms->items, terms->count);
    }
    fm_drop(f, terms);
    fm_scratch_free(f, tally);
    return sum;
}

/* ---- A few terms into a long sum ---- */

enum { LONG_SUM_RATIO = 8 };

/* The first place, from `low` on, whose term does not come before `term`. */
static size_t place_in(const Formac *f, const Expr *sum, size_t low, Term term) {
    for (size_t high = sum->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (fm_compare_terms(f, fm_term_at(f, &sum->args[middle]), term) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Gives null if terms combine to a sum, which only a tally can take in. */
static Expr *insert_terms(Formac *f, Expr *sum, Terms added) {
    Exprs terms = {0};
    fm_reserve(f, &terms, sum->count + added.count);
    size_t from = 0;
    bool combined = false, nested = false;
    for (size_t i = 0; i < added.count; i++) {
        Expr *new_term = added.items[i];
        Term term = fm_term_at(f, &added.items[i]);
        size_t at = place_in(f, sum, from, term);
        fm_append(f, &terms, sum->args + from, at - from);
        from = at;
        if (at < sum->count && fm_compare_terms(f, fm_term_at(f, &sum->args[at]), term) == 0) {
            term.coefficient = fm_add_numbers(f, term.coefficient, fm_term_at(f, &sum->args[from++]).coefficient);
            new_term = fm_from_term(f, term);
            combined = true;
            nested = nested || new_term->kind == EXPR_SUM;
        }
        if (new_term != f->zero) {
            fm_push(f, &terms, new_term);
        }
    }
    fm_append(f, &terms, sum->args + from, sum->count - from);
    Expr *result = nested     ? NULL
                   : combined ? fm_node(f, EXPR_SUM, 0, terms.items, terms.count)
                              : fm_longer_sum(f, terms.items, sum, added.items, added.count);
    fm_drop(f, &terms);
    return result;
}

static Expr *tally_all_but(Formac *f, Expr *const *items, size_t count, size_t left_out) {
    Tally *tally = fm_tally_begin(f);
    for (size_t i = 0; i < count; i++) {
        if (i != left_out) {
            fm_tally_add(tally, items[i]);
        }
    }
    return fm_tally_end(tally);
}

Expr *fm_sum(Formac *f, Expr *const *items, size_t count) {
    if (count < 2) {
        return count == 0 ? f->zero : items[0];
    }
    if (count == 2 && fm_is_number(items[0]) && fm_is_number(items[1])) {
        return fm_add_numbers(f, items[0], items[1]);
    }
    size_t longest = 0, all = 0;
    for (size_t i = 0; i < count; i++) {
        all += fm_terms_at(&items[i]).count;
        longest = fm_terms_at(&items[i]).count > fm_terms_at(&items[longest]).count ? i : longest;
    }
    Expr *sum = NULL;
    size_t length = fm_terms_at(&items[longest]).count;
    if (length >= LONG_SUM_RATIO * (all - length)) {
        Expr *rest = tally_all_but(f, items, count, longest);
        if (rest == f->zero) {
            return items[longest];
        }
        sum = fm_terms_at(&rest).count + 2 <= length ? insert_terms(f, items[longest], fm_terms_at(&rest)) : NULL;
    }
    return sum != NULL ? sum : tally_all_but(f, items, count, count);
}

Expr *fm_add(Formac *f, Expr *a, Expr *b) {
    return fm_sum(f, (Expr *[]){a, b}, 2);
}

Expr *fm_subtract(Formac *f, Expr *a, Expr *b) {
    return fm_add(f, a, fm_negate(f, b));
}
