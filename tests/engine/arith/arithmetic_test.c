/* Each real operation of each period machine, both as the table folds it and as a module runs it, against the oracle.
 */
#include "tests/engine/arith/oracle.h"
#include "tests/engine/arith/subjects/subject.h"
#include "tests/engine/arith/watch.h"
#include "tests/test.h"

#include <inttypes.h>

enum { TRIALS = 4000 };

/* Runs a check on every format, and leaves a format at its first failure. */
static void for_each_format(int trials, bool (*check)(const RealFormat *format)) {
    take_event();
    for (size_t i = 0; i < REAL_FORMAT_COUNT; i++) {
        for (int trial = 0; trial < trials && check(&real_formats[i]); trial++) {
        }
    }
}

static bool agrees(const RealFormat *format, const char *what, const Stored *a, const Stored *b, const Stored *result,
                   ArithStatus status, const Stored *wanted, ArithStatus wanted_status) {
    return EXPECT(stored_equal(result, wanted) && status == wanted_status, "%s/%d %s of %s, %s: %s (%d), not %s (%d)",
                  format->machine, format->fraction_bits, what, stored_text(format, a), stored_text(format, b),
                  stored_text(format, result), status, stored_text(format, wanted), wanted_status);
}

static bool check_operations(const RealFormat *format) {
    static const char *const names[] = {"sum", "difference", "product", "quotient"};
    const RealSubject *subject = real_subject(format->machine, format->type);
    Stored a = oracle_random(format);
    Stored b = oracle_random_partner(format, &a);
    for (ArithOperation operation = ARITH_ADD; operation <= ARITH_DIVIDE; operation++) {
        Stored wanted = {0};
        Stored folded = a;
        Stored run = {0};
        ArithStatus wanted_status = oracle_operate(format, operation, &wanted, &a, &b);
        ArithStatus status = machine_find(format->machine)->operate(operation, format->type, &folded, &folded, &b);
        (test_random() % 2 != 0 ? subject->operate : subject->operate_inline)(operation, &run, &a, &b);
        if (!agrees(format, names[operation], &a, &b, &run, take_event(), &wanted, wanted_status) ||
            !agrees(format, names[operation], &a, &b, &folded, status, &wanted, wanted_status)) {
            return false;
        }
    }
    return true;
}

TEST(the_four_operations_are_exact_then_rounded_once) {
    for_each_format(4 * TRIALS, check_operations);
}

static int relations(int order) {
    return order < 0    ? IS_LESS | IS_AT_MOST | IS_UNEQUAL
           : order == 0 ? IS_AT_MOST | IS_EQUAL | IS_AT_LEAST
                        : IS_UNEQUAL | IS_AT_LEAST | IS_GREATER;
}

static bool check_comparison(const RealFormat *format) {
    const RealSubject *subject = real_subject(format->machine, format->type);
    Stored a = oracle_random(format);
    Stored b = oracle_random_partner(format, &a);
    Stored zero = {0};
    if (test_random() % 4 == 0) {
        /* The same value, normalised. */
        const Machine *machine = machine_find(format->machine);
        machine->pack(format->type, &b, machine->unpack(format->type, &a));
    }
    return EXPECT(subject->compare(&a, &b) == relations(oracle_compare(format, &a, &b)) &&
                      subject->compare_inline(&a, &b) == subject->compare(&a, &b) &&
                      subject->compare_with_zero(&a) == relations(oracle_compare(format, &a, &zero)),
                  "%s/%d compares %s with %s or 0 wrongly", format->machine, format->fraction_bits,
                  stored_text(format, &a), stored_text(format, &b));
}

TEST(comparisons_hold_for_unnormalised_operands_too) {
    for_each_format(2 * TRIALS, check_comparison);
}

/* A change of sign need not normalise, so its result is judged by its value unless the operand was normalised. */
static bool check_sign_change(const RealFormat *format, const Stored *a, const Stored *result, bool negated) {
    ArithStatus status = take_event();
    mpq_t value;
    mpq_t got;
    mpq_inits(value, got, NULL);
    oracle_value(format, a, value);
    oracle_value(format, result, got);
    Stored normal = {0};
    Stored wanted = {0};
    oracle_store(format, &normal, value, false);
    bool loose = !stored_equal(a, &normal) || mpq_sgn(value) == 0;
    (negated ? mpq_neg : mpq_abs)(value, value);
    ArithStatus wanted_status = oracle_store(format, &wanted, value, false);
    bool same_value = mpq_equal(value, got) && status == ARITH_OK;
    mpq_clears(value, got, NULL);
    return (loose && same_value) ||
           agrees(format, negated ? "negative" : "magnitude", a, a, result, status, &wanted, wanted_status);
}

static bool check_signs(const RealFormat *format) {
    const RealSubject *subject = real_subject(format->machine, format->type);
    Stored a = oracle_random(format);
    Stored result = {0};
    subject->negate(&result, &a);
    bool right = check_sign_change(format, &a, &result, true);
    subject->magnitude(&result, &a);
    return check_sign_change(format, &a, &result, false) && right;
}

TEST(a_change_of_sign_is_exact_but_at_the_ends_of_the_range) {
    for_each_format(TRIALS, check_signs);
}

static bool check_integers(const RealFormat *format) {
    const RealSubject *subject = real_subject(format->machine, format->type);
    int64_t whole = (int64_t)(test_random() << test_random() % 64) >> test_random() % 64;
    Stored wanted = {0};
    Stored result = {0};
    mpq_t value;
    mpq_init(value);
    mpq_set_si(value, whole, 1);
    oracle_store(format, &wanted, value, !format->acos);
    subject->from_integer(&result, whole);

    Stored a = oracle_random(format);
    oracle_value(format, &a, value);
    mpz_tdiv_q(mpq_numref(value), mpq_numref(value), mpq_denref(value));
    mpz_fdiv_r_2exp(mpq_numref(value), mpq_numref(value), 64);
    uint64_t low_bits = mpz_get_ui(mpq_numref(value));
    mpq_clear(value);
    return agrees(format, "value", &wanted, &wanted, &result, take_event(), &wanted, ARITH_OK) &&
           EXPECT((uint64_t)subject->to_integer(&a) == low_bits, "%s/%d: the whole part of %s is not %" PRId64,
                  format->machine, format->fraction_bits, stored_text(format, &a), subject->to_integer(&a));
}

TEST(integers_convert_both_ways) {
    for_each_format(TRIALS, check_integers);
}

/* System/360 drops digits without normalising, which is a truncation at the operand's own exponent. */
static bool check_conversion(const RealFormat *to, const RealFormat *from) {
    Stored a = oracle_random(from);
    Stored folded = {0};
    Stored run = {0};
    ArithStatus status = machine_find(to->machine)->convert(to->type, &folded, from->type, &a);
    number_subject(to->machine)->convert(to->type, &run, from->type, &a);
    bool right = agrees(to, "conversion", &a, &a, &run, take_event(), &folded, status);
    mpq_t value;
    mpq_t got;
    mpq_inits(value, got, NULL);
    oracle_value(to->acos || to->type > from->type ? from : to, &a, value);
    oracle_value(to, &run, got);
    if (to->acos && to->type < from->type) {
        Stored wanted = {0};
        ArithStatus wanted_status = oracle_store(to, &wanted, value, false);
        right = right && agrees(to, "narrowing", &a, &a, &run, status, &wanted, wanted_status);
    } else {
        right = right && EXPECT(mpq_equal(value, got) && status == ARITH_OK, "%s changes %s", to->machine,
                                stored_text(from, &a));
    }
    mpq_clears(value, got, NULL);
    return right;
}

static bool check_conversions(const RealFormat *to) {
    bool right = true;
    for (const RealFormat *from = real_formats; from < real_formats + REAL_FORMAT_COUNT; from++) {
        if (from != to && machine_find(from->machine) == machine_find(to->machine)) {
            right = right && check_conversion(to, from);
        }
    }
    return right;
}

TEST(precisions_convert_both_ways) {
    for_each_format(TRIALS, check_conversions);
}

static bool check_packing(const RealFormat *format) {
    const Machine *machine = machine_find(format->machine);
    Uint128 bits = (Uint128)test_random() << 64 | test_random();
    bits = test_random() % 4 == 0 ? ~(Uint128)0 << test_random() % 128 : bits << test_random() % 128;
    Float number = {.significand = bits >> test_random() % 128,
                    .exponent = (int32_t)(test_random() % 1200) - 660,
                    .negative = test_random() % 2 != 0};
    mpq_t value;
    mpq_init(value);
    mpz_import(mpq_numref(value), 1, 1, sizeof number.significand, 0, 0, &number.significand);
    mpq_mul_2exp(value, value, (mp_bitcnt_t)number.exponent + 1000);
    mpq_div_2exp(value, value, 1000);
    if (number.negative) {
        mpq_neg(value, value);
    }
    Stored wanted = {0};
    Stored packed = {0};
    Stored again = {0};
    ArithStatus wanted_status = oracle_store(format, &wanted, value, false);
    mpq_clear(value);
    ArithStatus status = machine->pack(format->type, &packed, number);
    ArithStatus second_status = machine->pack(format->type, &again, machine->unpack(format->type, &packed));
    return agrees(format, "packing", &wanted, &wanted, &packed, status, &wanted, wanted_status) &&
           agrees(format, "repacking", &wanted, &wanted, &again, second_status, &wanted, ARITH_OK);
}

TEST(constants_round_to_nearest_on_every_machine) {
    for_each_format(TRIALS, check_packing);
}
