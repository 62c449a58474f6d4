#include "engine/formac/algebra.h"

#include <string.h>

static int compare_integers(int64_t a, int64_t b) {
    return (a > b) - (a < b);
}

static int compare_lists(const Formac *f, const Expr *a, const Expr *b) {
    for (size_t i = 0; i < a->count && i < b->count; i++) {
        if (a->args[i] != b->args[i]) {
            return fm_compare(f, a->args[i], b->args[i]);
        }
    }
    return compare_integers(a->count, b->count);
}

/* A and A(1) both come before B. */
static int compare_variables(const Formac *f, const Expr *a, const Expr *b) {
    const Expr *left = a->kind == EXPR_INDEXED ? a->args[0] : a, *right = b->kind == EXPR_INDEXED ? b->args[0] : b;
    if (left != right) {
        int first = compare_integers(fm_name(left)[0], fm_name(right)[0]);
        return first != 0 ? first : strverscmp(fm_name(left), fm_name(right));
    }
    return compare_lists(f, a, b);
}

/* Since equal parts are equal pointers, this goes down one path only, however much the operands share. */
int fm_compare(const Formac *f, Expr *a, Expr *b) {
    if (a == b) {
        return 0;
    }
    if (fm_is_variable(a) && fm_is_variable(b)) {
        return compare_variables(f, a, b);
    }
    int order = fm_is_number(a) && fm_is_number(b) ? fm_compare_numbers(a, b) : 0;
    order = order != 0 ? order : compare_integers(a->kind, b->kind);
    order = order != 0 ? order : compare_integers(a->small, b->small);
    return order != 0 ? order : compare_lists(f, a, b);
}

int fm_compare_terms(const Formac *f, Term a, Term b) {
    for (size_t i = 0; i < a.count && i < b.count; i++) {
        Expr *left = a.factors[i], *right = b.factors[i];
        if (left != right) {
            return fm_base(left) != fm_base(right) ? fm_compare(f, fm_base(left), fm_base(right))
                                                   : fm_compare(f, fm_exponent(f, right), fm_exponent(f, left));
        }
    }
    return compare_integers((int64_t)b.count, (int64_t)a.count);
}

/* ---- Sorting: by merges, which cost little when the items come nearly in order, as they mostly do ---- */

typedef bool InOrder(const Formac *f, Expr *a, Expr *b);

static void merge_sort(const Formac *f, Expr **items, size_t count, Expr **spare, InOrder *in_order) {
    if (count < 2) {
        return;
    }
    size_t half = count / 2;
    merge_sort(f, items, half, spare, in_order);
    merge_sort(f, items + half, count - half, spare, in_order);
    if (in_order(f, items[half - 1], items[half])) {
        return;
    }
    memcpy(spare, items, half * sizeof(Expr *));
    for (size_t left = 0, right = half, to = 0; left < half; to++) {
        items[to] = right == count || in_order(f, spare[left], items[right]) ? spare[left++] : items[right++];
    }
}

static void sort(Formac *f, Expr **items, size_t count, InOrder *in_order) {
    Exprs spare = {0};
    fm_reserve(f, &spare, count / 2);
    merge_sort(f, items, count, spare.items, in_order);
    fm_drop(f, &spare);
}

static bool terms_in_order(const Formac *f, Expr *a, Expr *b) {
    return fm_compare_terms(f, fm_term_at(f, &a), fm_term_at(f, &b)) <= 0;
}

static bool bases_in_order(const Formac *f, Expr *a, Expr *b) {
    return fm_compare(f, fm_base(a), fm_base(b)) <= 0;
}

void fm_sort_terms(Formac *f, Expr **terms, size_t count) {
    sort(f, terms, count, terms_in_order);
}

void fm_sort_by_base(Formac *f, Expr **factors, size_t count) {
    sort(f, factors, count, bases_in_order);
}
