/* Conversion in both directions, through whole fields, against glibc on the host and exact integers everywhere. */
#include "engine/format/decimal.h"
#include "fileio/base/memory.h"
#include "tests/engine/format/rig.h"
#include "tests/test.h"

#include <gmp.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const char *machine;
    Type type;
    int32_t least, greatest; /* binary exponents that are well in range, or for the host subnormal */
    int trials;
} Subject;

static const Subject subjects[] = {
    {"NATIVE", TYPE_R4, -148, 126, 3000},     {"NATIVE", TYPE_R8, -1073, 1022, 3000},
    {"NATIVE", TYPE_R16, -16490, 16380, 300}, {"HEX", TYPE_R4, -500, 500, 2000},
    {"HEX", TYPE_R8, -500, 500, 2000},        {"HEX", TYPE_R16, -400, 500, 1000},
    {"BIN", TYPE_R4, -125, 125, 2000},        {"BIN", TYPE_R8, -125, 125, 2000},
    {"HFP", TYPE_R4, -250, 248, 2000},        {"HFP", TYPE_R8, -250, 248, 2000},
    {"HFP", TYPE_R16, -190, 248, 1000},
};

static int32_t between(int32_t least, int32_t greatest) {
    return least + (int32_t)(test_random() % (uint64_t)(greatest - least + 1));
}

/* Few bits and a modest size are as likely as many and any, because that is where the ties are. */
static Float random_value(const Subject *subject, ValueRoom *room) {
    const Machine *machine = machine_find(subject->machine);
    int32_t bits = test_random() % 2 ? between(1, 12) : 127;
    Uint128 significand = ((Uint128)test_random() << 64 | test_random()) >> (128 - bits) | (Uint128)1 << (bits - 1);
    int32_t top = test_random() % 2 ? between(-12, 40) : between(subject->least, subject->greatest);
    *room = (ValueRoom){0};
    machine->pack(subject->type, room, (Float){significand, top - bits, FLOAT_FINITE, test_random() % 2, false});
    return machine->unpack(subject->type, room);
}

static void set_wide(mpz_t number, Uint128 value) {
    mpz_import(number, 1, 1, sizeof value, 0, 0, &value);
}

/* numerator * 2^twos * 10^tens as a whole part and a remainder over `denominator`. */
static void scale(mpz_t numerator, mpz_t remainder, mpz_t denominator, long twos, long tens) {
    mpz_ui_pow_ui(remainder, 10, (unsigned long)labs(tens));
    mpz_set_ui(denominator, 1);
    mpz_mul(tens >= 0 ? numerator : denominator, tens >= 0 ? numerator : denominator, remainder);
    mpz_mul_2exp(twos >= 0 ? numerator : denominator, twos >= 0 ? numerator : denominator, (mp_bitcnt_t)labs(twos));
    mpz_tdiv_qr(numerator, remainder, numerator, denominator);
}

typedef enum { TRUNCATE, TIES_AWAY, TIES_EVEN } Rounding;

/* The digits of the magnitude times 10^tens. The text lasts until the next call. */
static const char *exact_digits(Float value, long tens, Rounding rounding) {
    static char text[2 * DECIMAL_DIGITS];
    mpz_t whole, remainder, denominator;
    mpz_inits(whole, remainder, denominator, NULL);
    set_wide(whole, value.significand);
    scale(whole, remainder, denominator, value.exponent, tens);
    mpz_mul_2exp(remainder, remainder, 1);
    int order = mpz_cmp(remainder, denominator);
    if (rounding != TRUNCATE && (order > 0 || (order == 0 && (rounding == TIES_AWAY || mpz_odd_p(whole))))) {
        mpz_add_ui(whole, whole, 1);
    }
    mpz_get_str(text, 10, whole);
    mpz_clears(whole, remainder, denominator, NULL);
    return text;
}

/* Of 0.ddd * 10^exponent. */
static long exact_exponent(Float value) {
    long tens = value.exponent < 0 ? 5 - (long)value.exponent / 3 : 5;
    return (long)strlen(exact_digits(value, tens, TRUNCATE)) - tens;
}

static Rounding rounding_of(const Subject *subject) {
    return machine_find(subject->machine)->host ? TIES_EVEN : TIES_AWAY;
}

TEST(e_fields_have_the_exact_digits_on_every_machine) {
    for (const Subject *subject = subjects; subject < subjects + COUNT_OF(subjects); subject++) {
        int limit = io_rules(machine_find(subject->machine))->digit_limit[subject->type];
        for (int trial = 0; trial < subject->trials; trial++) {
            ValueRoom room;
            Float value = random_value(subject, &room);
            int places = test_random() % 4 ? between(1, 20) : between(1, 60);
            int kept = limit > 0 && places > limit ? limit : places;
            long exponent = exact_exponent(value);
            const char *digits = exact_digits(value, kept - exponent, rounding_of(subject));
            exponent += (long)strlen(digits) - kept;
            char format[32], wanted[128];
            snprintf(format, sizeof format, "(E%d.%dE4)", places + 9, places);
            snprintf(wanted, sizeof wanted, "%c0.%.*s%.*dE%+05ld", value.negative ? '-' : ' ', kept, digits,
                     places - kept, 0, exponent);
            if (!EXPECT_TEXT(rig_write(subject->machine, format, ITEMS({&room, subject->type, 0})), wanted)) {
                return;
            }
        }
    }
}

TEST(f_fields_have_the_exact_digits_on_every_machine) {
    Buffer wanted = {0};
    for (const Subject *subject = subjects; subject < subjects + COUNT_OF(subjects); subject++) {
        size_t limit = io_rules(machine_find(subject->machine))->digit_limit[subject->type];
        for (int trial = 0; trial < subject->trials; trial++) {
            ValueRoom room;
            Float value = random_value(subject, &room);
            int places = test_random() % 8 ? between(1, 12) : between(1, 400);
            int factor = test_random() % 4 ? 0 : between(-20, 20);
            const char *digits = exact_digits(value, places + factor, rounding_of(subject));
            size_t length = strcmp(digits, "0") == 0 ? 0 : strlen(digits);
            if (limit > 0 && length > limit) {
                continue;
            }
            size_t after = length < (size_t)places ? length : (size_t)places;
            buffer_truncate(&wanted, 0);
            buffer_printf(&wanted, "%s%.*s.%.*d%.*s", value.negative && length > 0 ? "-" : "", (int)(length - after),
                          digits, places - (int)after, 0, (int)after, digits + length - after);
            char format[32];
            snprintf(format, sizeof format, "(%dPF0.%d)", factor, places);
            if (!EXPECT_TEXT(rig_write(subject->machine, format, ITEMS({&room, subject->type, 0})), wanted.bytes)) {
                break;
            }
        }
    }
    buffer_free(&wanted);
}

/* digits * 10^tens, cut to 126 bits or 127. */
static Float exact_float(const char *digits, long tens) {
    mpz_t whole, remainder, denominator;
    mpz_inits(whole, remainder, denominator, NULL);
    mpz_set_str(whole, digits, 10);
    long twos = 140 + 4 * labs(tens);
    scale(whole, remainder, denominator, twos, tens);
    long excess = (long)mpz_sizeinbase(whole, 2) - 127;
    Float value = {.exponent = (int32_t)(excess - twos),
                   .inexact = mpz_sgn(remainder) != 0 || (long)mpz_scan1(whole, 0) < excess};
    mpz_tdiv_q_2exp(whole, whole, (mp_bitcnt_t)excess);
    mpz_export(&value.significand, NULL, 1, sizeof value.significand, 0, 0, whole);
    mpz_clears(whole, remainder, denominator, NULL);
    return value;
}

/* The texts are values and the points half way between them, to any number of digits or to all. */
TEST(input_is_rounded_correctly_on_every_machine) {
    Buffer text = {0};
    for (const Subject *subject = subjects; subject < subjects + COUNT_OF(subjects); subject++) {
        const Machine *machine = machine_find(subject->machine);
        size_t limit = io_rules(machine)->digit_limit[subject->type];
        for (int trial = 0; trial < subject->trials; trial++) {
            ValueRoom room, got = {0}, wanted = {0};
            Float near = random_value(subject, &room);
            near.significand = 2 * near.significand + test_random() % 2;
            near.exponent--;
            long tens = test_random() % 4   ? between(1, 42) - exact_exponent(near)
                        : near.exponent < 0 ? 1 - near.exponent
                                            : 1;
            buffer_truncate(&text, 0);
            buffer_puts(&text, exact_digits(near, tens, test_random() % 2 ? TRUNCATE : TIES_AWAY));
            text.bytes[text.length - 1] = (char)(test_random() % 4 ? text.bytes[text.length - 1] : '1');
            size_t count = limit > 0 && text.length > limit ? limit : text.length;
            char cut = text.bytes[count];
            text.bytes[count] = '\0';
            Float value = exact_float(text.bytes, (long)(text.length - count) - tens);
            text.bytes[count] = cut;
            machine->pack(subject->type, &wanted, value);
            buffer_printf(&text, "E%ld", -tens);
            IoStatus status = rig_read(subject->machine, "(E20000.0)", text.bytes, ITEMS({&got, subject->type, 0}));
            if (!EXPECT(status == IO_OK && memcmp(&got, &wanted, sizeof got) == 0, "%s reads %.200s wrongly as type %d",
                        subject->machine, text.bytes, subject->type)) {
                break;
            }
        }
    }
    buffer_free(&text);
}

static double random_double(void) {
    ValueRoom room;
    random_value(&subjects[1], &room);
    double value;
    memcpy(&value, &room, sizeof value);
    return value;
}

TEST(scientific_output_agrees_with_printf) {
    for (int trial = 0; trial < 50000; trial++) {
        /* A power of ten and its neighbours are where the exponent changes. */
        double value = trial % 4 ? random_double() : nextafter(pow(10, between(-90, 90)), trial % 8 ? 0 : INFINITY);
        int places = between(1, 19);
        char format[32], wanted[64];
        snprintf(format, sizeof format, "(1PE30.%d)", places);
        snprintf(wanted, sizeof wanted, "%30.*E", places, value);
        if (wanted[26] == 'E' && !EXPECT_TEXT(rig_write("NATIVE", format, ITEMS(DOUBLE(value))), wanted)) {
            return;
        }
    }
}

TEST(input_agrees_with_strtod) {
    for (int trial = 0; trial < 50000; trial++) {
        char text[400];
        double near = random_double();
        snprintf(text, sizeof text, trial % 2 ? "%30.*E" : "%.*f", between(0, 20), near);
        double wide = 0, wanted = strtod(text, NULL);
        float narrow = 0, wanted_narrow = strtof(text, NULL);
        IoStatus status =
            rig_read("NATIVE", "(F400.0,T1,F400.0)", text, ITEMS({&wide, TYPE_R8, 0}, {&narrow, TYPE_R4, 0}));
        if (!EXPECT(wide == wanted && (isinf(wanted_narrow) ? status == IO_TOO_LARGE : narrow == wanted_narrow),
                    "%s is read as %a and %a", text, wide, narrow)) {
            return;
        }
    }
}

/* No text of `count` digits reads back as the value, if neither of the two that are next to it does. */
static bool some_text_reads_back(const Subject *subject, Float value, const ValueRoom *room, long count) {
    long tens = count - exact_exponent(value);
    bool found = false;
    mpz_t digits;
    mpz_init_set_str(digits, exact_digits(value, tens, TRUNCATE), 10);
    for (int step = 0; step < 2; step++, mpz_add_ui(digits, digits, 1)) {
        char text[64];
        ValueRoom back = {0};
        Float near = exact_float(mpz_get_str(text, 10, digits), -tens);
        near.negative = value.negative;
        machine_find(subject->machine)->pack(subject->type, &back, near);
        found |= memcmp(&back, room, sizeof back) == 0;
    }
    mpz_clear(digits);
    return found;
}

TEST(the_shortest_digits_read_back_and_no_fewer_do) {
    for (const Subject *subject = subjects; subject < subjects + COUNT_OF(subjects); subject++) {
        const Machine *machine = machine_find(subject->machine);
        for (int trial = 0; trial < subject->trials && subject->type == TYPE_R8; trial++) {
            ValueRoom room, back = {0};
            Float value = random_value(subject, &room);
            Decimal decimal;
            decimal_shortest(machine, subject->type, &room, &decimal);
            decimal.digits[decimal.count] = '\0';
            Float read = exact_float(decimal.digits, decimal.exponent - decimal.count);
            read.negative = value.negative;
            machine->pack(subject->type, &back, read);
            if (!EXPECT(memcmp(&back, &room, sizeof back) == 0 &&
                            (decimal.count == 1 || !some_text_reads_back(subject, value, &room, decimal.count - 1)),
                        "%s: 0.%sE%d", subject->machine, decimal.digits, decimal.exponent)) {
                break;
            }
        }
    }
}

TEST(the_ends_of_the_quadruple_range_are_converted_in_full) {
    Item least = rig_value("NATIVE", TYPE_R16, "6.5E-4966");
    Float value = machine_find("NATIVE")->unpack(TYPE_R16, least.address);
    CU_ASSERT(value.significand == 1 && value.exponent == -16494);
    const char *digits = exact_digits(value, 16494, TRUNCATE);
    const char *field = rig_write("NATIVE", "(F0.16494)", ITEMS(least));
    CU_ASSERT_STRING_EQUAL(field + strlen(field) - strlen(digits), digits);
    CU_ASSERT_EQUAL(rig_read("NATIVE", NULL, "1.19E4932", ITEMS(least)), IO_TOO_LARGE);
    CU_ASSERT_EQUAL(rig_read("NATIVE", NULL, "1E99999999999", ITEMS(least)), IO_TOO_LARGE);
    EXPECT_TEXT(rig_write("NATIVE", "(F4.1)", ITEMS(rig_value("NATIVE", TYPE_R16, "1E-99999999999"))), " 0.0");
}
