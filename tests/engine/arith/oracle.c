#include "tests/engine/arith/oracle.h"

#include "tests/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const RealFormat real_formats[REAL_FORMAT_COUNT] = {
    {"HEX", TYPE_R4, true, 4, 27, 8},  {"HEX", TYPE_R8, true, 4, 63, 16},   {"HEX", TYPE_R16, true, 4, 123, 32},
    {"BIN", TYPE_R4, true, 1, 27, 8},  {"BIN", TYPE_R8, true, 1, 63, 16},   {"HFP", TYPE_R4, false, 4, 24, 4},
    {"HFP", TYPE_R8, false, 4, 56, 8}, {"HFP", TYPE_R16, false, 4, 112, 16}};

__extension__ typedef __int128 Int128;

/* ---- Storage, a bit at a time, numbered from the left as in the papers ---- */

static unsigned get_bit(const RealFormat *format, const void *storage, int place) {
    if (format->acos) {
        return ((const uint64_t *)storage)[place / 36] >> (35 - place % 36) & 1;
    }
    return ((const uint8_t *)storage)[place / 8] >> (7 - place % 8) & 1;
}

/* The storage starts as zero. A word's first bit fills the top of its host word. */
static void put_bit(const RealFormat *format, void *storage, int place, uint64_t bit) {
    if (format->acos) {
        ((uint64_t *)storage)[place / 36] |= (place % 36 == 0 ? 0 - bit : bit) << (35 - place % 36);
    } else {
        ((uint8_t *)storage)[place / 8] |= (uint8_t)(bit << (7 - place % 8));
    }
}

static void put_byte(const RealFormat *format, void *storage, int place, int value) {
    for (int i = 0; i < 8; i++) {
        put_bit(format, storage, place + i, (unsigned)value >> (7 - i) & 1);
    }
}

/* A value is mantissa * base^exponent / 2^fraction_bits. Only System/360 can have a negative zero. */
typedef struct {
    int exponent;
    Int128 mantissa;
    bool negative;
} Fields;

static int mantissa_place(const RealFormat *format, int i) {
    return format->acos ? (i < 64 ? 8 + i : 84 + i - 64) : (i < 56 ? 8 + i : 72 + i - 56);
}

static Fields get_fields(const RealFormat *format, const void *storage) {
    int first = 0;
    for (int i = 0; i < 8; i++) {
        first = 2 * first + (int)get_bit(format, storage, i);
    }
    Int128 mantissa = 0;
    for (int i = 0; i < format->fraction_bits + format->acos; i++) {
        int bit = (int)get_bit(format, storage, mantissa_place(format, i));
        mantissa = 2 * mantissa + (format->acos && i == 0 ? -bit : bit);
    }
    if (format->acos) {
        return (Fields){first < 128 ? first : first - 256, mantissa, mantissa < 0};
    }
    return (Fields){first % 128 - 64, first < 128 ? mantissa : -mantissa, first >= 128};
}

static void put_fields(const RealFormat *format, void *storage, Fields fields) {
    memset(storage, 0, format->size);
    int sign = fields.negative ? 128 : 0;
    put_byte(format, storage, 0, format->acos ? fields.exponent : sign + fields.exponent + 64);
    Int128 bits = format->acos || fields.mantissa >= 0 ? fields.mantissa : -fields.mantissa;
    int count = format->fraction_bits + format->acos;
    for (int i = 0; i < count; i++) {
        put_bit(format, storage, mantissa_place(format, i), (uint64_t)(bits >> (count - 1 - i)) & 1);
    }
    if (format->type == TYPE_R16 && format->acos) {
        put_byte(format, storage, 72, fields.exponent - 15 >= -128 ? fields.exponent - 15 : 0);
    } else if (format->type == TYPE_R16 && fields.mantissa != 0) {
        put_byte(format, storage, 64, sign + (fields.exponent + 64 - 14 + 128) % 128);
    }
}

static int least_exponent(const RealFormat *format) {
    return format->acos ? -128 : -64;
}

static int greatest_exponent(const RealFormat *format) {
    return format->acos ? 127 : 63;
}

static Int128 one(const RealFormat *format) {
    return (Int128)1 << format->fraction_bits;
}

/* ---- Values ---- */

static void scale(mpq_t value, long power_of_two) {
    if (power_of_two >= 0) {
        mpq_mul_2exp(value, value, (mp_bitcnt_t)power_of_two);
    } else {
        mpq_div_2exp(value, value, (mp_bitcnt_t)-power_of_two);
    }
}

static void set_value(mpq_t value, Int128 whole, long power_of_two) {
    Uint128 magnitude = (Uint128)(whole < 0 ? -whole : whole);
    mpq_set_ui(value, 0, 1);
    mpz_import(mpq_numref(value), 1, 1, sizeof magnitude, 0, 0, &magnitude);
    if (whole < 0) {
        mpq_neg(value, value);
    }
    scale(value, power_of_two);
}

void oracle_value(const RealFormat *format, const void *storage, mpq_t value) {
    Fields fields = get_fields(format, storage);
    set_value(value, fields.mantissa, fields.exponent * format->digit_bits - format->fraction_bits);
}

/* The least exponent for which the magnitude, which is not zero, is below base^exponent. */
static long exponent_of(const RealFormat *format, const mpq_t value) {
    long bits = (long)mpz_sizeinbase(mpq_numref(value), 2) - (long)mpz_sizeinbase(mpq_denref(value), 2);
    long exponent = bits / format->digit_bits - 1;
    mpq_t scaled;
    mpq_init(scaled);
    mpq_abs(scaled, value);
    for (scale(scaled, -exponent * format->digit_bits); mpq_cmp_ui(scaled, 1, 1) >= 0; exponent++) {
        scale(scaled, -format->digit_bits);
    }
    mpq_clear(scaled);
    return exponent;
}

long oracle_last_place(const RealFormat *format, const mpq_t value) {
    return exponent_of(format, value) * format->digit_bits - format->fraction_bits;
}

static Fields nearby_fields(const RealFormat *format, const mpq_t value, bool truncate) {
    Fields fields = {(int)exponent_of(format, value), 0, mpq_sgn(value) < 0};
    mpq_t halves;
    mpq_init(halves);
    mpq_abs(halves, value);
    scale(halves, 1 + format->fraction_bits - (long)fields.exponent * format->digit_bits);
    mpz_fdiv_q(mpq_numref(halves), mpq_numref(halves), mpq_denref(halves));
    mpz_export(&fields.mantissa, NULL, 1, sizeof fields.mantissa, 0, 0, mpq_numref(halves));
    mpq_clear(halves);
    fields.mantissa = (fields.mantissa + !truncate) / 2 * (fields.negative ? -1 : 1);
    Int128 base = 1 << format->digit_bits;
    if (fields.mantissa == one(format)) {
        return (Fields){fields.exponent + 1, one(format) / base, false};
    }
    if (format->acos && fields.mantissa == -one(format) / base) {
        return (Fields){fields.exponent - 1, -one(format), true};
    }
    return fields;
}

static void store_largest(const RealFormat *format, void *storage, bool negative) {
    put_fields(format, storage, (Fields){greatest_exponent(format), (one(format) - 1) * (negative ? -1 : 1), negative});
}

ArithStatus oracle_store(const RealFormat *format, void *storage, const mpq_t value, bool truncate) {
    put_fields(format, storage, (Fields){.exponent = least_exponent(format)});
    if (mpq_sgn(value) == 0) {
        return ARITH_OK;
    }
    Fields fields = nearby_fields(format, value, truncate);
    if (!format->acos && fields.mantissa == -one(format)) {
        fields = (Fields){fields.exponent + 1, -one(format) / 16, true};
    }
    if (fields.exponent > greatest_exponent(format)) {
        store_largest(format, storage, fields.negative);
        return ARITH_OVERFLOW;
    }
    if (fields.exponent < least_exponent(format)) {
        return ARITH_UNDERFLOW;
    }
    put_fields(format, storage, fields);
    return ARITH_OK;
}

/* System/360's ADD NORMALIZED: the fraction with the smaller characteristic moves right a digit at a time, and of the
 * digits that leave it, one is kept as a guard. */
static void intermediate_sum(const RealFormat *format, Fields a, Fields b, mpq_t sum) {
    a.mantissa *= 16;
    b.mantissa *= 16;
    for (; a.exponent < b.exponent; a.exponent++) {
        a.mantissa /= 16;
    }
    for (; b.exponent < a.exponent; b.exponent++) {
        b.mantissa /= 16;
    }
    set_value(sum, a.mantissa + b.mantissa, 4 * (a.exponent - 1) - format->fraction_bits);
}

/* The divisor is not zero. */
static void unrounded(const RealFormat *format, ArithOperation operation, const void *a, const void *b, mpq_t result) {
    if (!format->acos && operation <= ARITH_SUBTRACT) {
        Fields second = get_fields(format, b);
        second.mantissa *= operation == ARITH_SUBTRACT ? -1 : 1;
        intermediate_sum(format, get_fields(format, a), second, result);
        return;
    }
    static void (*const operations[])(mpq_ptr, mpq_srcptr, mpq_srcptr) = {mpq_add, mpq_sub, mpq_mul, mpq_div};
    mpq_t second;
    mpq_init(second);
    oracle_value(format, a, result);
    oracle_value(format, b, second);
    operations[operation](result, result, second);
    mpq_clear(second);
}

ArithStatus oracle_operate(const RealFormat *format, ArithOperation operation, void *result, const void *a,
                           const void *b) {
    if (operation == ARITH_DIVIDE && get_fields(format, b).mantissa == 0) {
        store_largest(format, result, get_fields(format, a).mantissa < 0);
        return ARITH_DIVIDE_CHECK;
    }
    mpq_t value;
    mpq_init(value);
    unrounded(format, operation, a, b, value);
    ArithStatus status = oracle_store(format, result, value, !format->acos);
    mpq_clear(value);
    return status;
}

int oracle_compare(const RealFormat *format, const void *a, const void *b) {
    mpq_t difference;
    mpq_init(difference);
    unrounded(format, ARITH_SUBTRACT, a, b, difference);
    int sign = mpq_sgn(difference);
    mpq_clear(difference);
    return sign;
}

/* ---- Operands ---- */

static int random_below(int limit) {
    return (int)(test_random() % (uint64_t)limit);
}

static Int128 random_fraction(const RealFormat *format) {
    int bits = format->fraction_bits;
    Int128 any = (Int128)(((Uint128)test_random() << 64 | test_random()) >> (128 - bits));
    Int128 run = ((Int128)1 << random_below(bits + 1)) - 1;
    Int128 least = one(format) >> format->digit_bits;
    switch (random_below(16)) {
    case 0:
        return 0;
    case 1:
        return least;
    case 2:
        return one(format) - 1 - random_below(3);
    case 3:
        return least + random_below(5) - 2;
    case 4:
        return any & run;
    case 5:
        return any | run;
    case 6:
    case 7:
        return (any & ~run) | least;
    case 8:
        return least | (Int128)1 << random_below(bits);
    case 9:
        return (one(format) - 1) & ~run;
    default:
        return any >> random_below(format->digit_bits) | least;
    }
}

static Stored stored_fields(const RealFormat *format, int exponent, Int128 fraction) {
    bool negative = random_below(2) != 0;
    exponent = exponent < least_exponent(format) ? least_exponent(format) : exponent;
    exponent = exponent > greatest_exponent(format) ? greatest_exponent(format) : exponent;
    /* Two's complement reaches one further down. */
    Int128 mantissa = negative ? -fraction - (format->acos && random_below(4) == 0) : fraction;
    Stored stored = {0};
    put_fields(format, &stored, (Fields){exponent, mantissa, negative});
    return stored;
}

Stored oracle_random(const RealFormat *format) {
    int kind = random_below(16);
    if (kind == 0) {
        return stored_fields(format, random_below(2) != 0 ? least_exponent(format) : 0, 0);
    }
    int exponent = kind == 1   ? least_exponent(format) + random_below(3)
                   : kind == 2 ? greatest_exponent(format) - random_below(3)
                   : kind < 6  ? least_exponent(format) + random_below(-2 * least_exponent(format))
                               : random_below(80 / format->digit_bits) - 12 / format->digit_bits;
    return stored_fields(format, exponent, random_fraction(format));
}

Stored oracle_random_partner(const RealFormat *format, const Stored *other) {
    Fields near = get_fields(format, other);
    int digits = format->fraction_bits / format->digit_bits;
    int direction = random_below(2) != 0 ? 1 : -1;
    switch (random_below(6)) {
    case 0: {
        Int128 magnitude = near.mantissa < 0 ? -near.mantissa : near.mantissa;
        Int128 change = random_fraction(format) >> random_below(format->fraction_bits + 4);
        return stored_fields(format, near.exponent, (magnitude ^ change) & (one(format) - 1));
    }
    case 1:
        return stored_fields(format, near.exponent + direction * (digits - 3 + random_below(14)),
                             random_fraction(format));
    case 2:
        return stored_fields(format, near.exponent + direction * random_below(digits), random_fraction(format));
    case 3:
        return stored_fields(format, near.exponent + direction * random_below(3), random_fraction(format));
    default:
        return oracle_random(format);
    }
}

Stored oracle_random_between(const RealFormat *format, int least, int greatest) {
    Int128 fraction = random_fraction(format) | one(format) / 2;
    mpq_t value;
    mpq_init(value);
    int order = least + random_below(greatest - least + 1);
    set_value(value, random_below(2) != 0 ? fraction : -fraction, order - format->fraction_bits);
    Stored stored = {0};
    oracle_store(format, &stored, value, true);
    mpq_clear(value);
    return stored;
}

bool stored_equal(const Stored *a, const Stored *b) {
    return memcmp(a, b, sizeof *a) == 0;
}

const char *stored_text(const RealFormat *format, const void *storage) {
    static char texts[8][64];
    static size_t turn;
    char *text = texts[turn++ % 8];
    Fields fields = get_fields(format, storage);
    Uint128 magnitude = (Uint128)(fields.negative ? -fields.mantissa : fields.mantissa);
    snprintf(text, sizeof texts[0], "%c%llX:%016llX@%d", fields.negative ? '-' : '+',
             (unsigned long long)(magnitude >> 64), (unsigned long long)magnitude, fields.exponent);
    return text;
}
