/* The operators and built-in functions of strings. */
#include "engine/runtime/pli/inline/abi.h"

#include <ctype.h>
#include <string.h>

enum { BYTE_VALUES = 256, BYTE_BITS = 8 };

static PlText new_text(int64_t length) {
    return (PlText){pl_scratch(length), length};
}

PlText jrt_pli_join(PlText left, PlText right) {
    PlText joined = new_text(left.length + right.length);
    memcpy(mempcpy(joined.at, left.at, (size_t)left.length), right.at, (size_t)right.length);
    return joined;
}

PlText jrt_pli_extend(PlText left, PlText right) {
    if (left.length == 0 || left.at + ((left.length + 15) & -16) != jrt_pli_scratch.top) {
        return jrt_pli_join(left, right);
    }
    jrt_pli_scratch.top = left.at;
    PlText longer = new_text(left.length + right.length);
    memcpy(longer.at + left.length, right.at, (size_t)right.length);
    return longer;
}

int32_t jrt_pli_compare(PlText left, PlText right, char padding) {
    int64_t common = left.length < right.length ? left.length : right.length;
    int32_t order = memcmp(left.at, right.at, (size_t)common);
    for (int64_t i = common; order == 0 && i < left.length; i++) {
        order = (uint8_t)left.at[i] - padding;
    }
    for (int64_t i = common; order == 0 && i < right.length; i++) {
        order = padding - (uint8_t)right.at[i];
    }
    return order;
}

PlText jrt_pli_bool(PlText left, PlText right, int64_t table) {
    PlText result = new_text(left.length > right.length ? left.length : right.length);
    for (int64_t i = 0; i < result.length; i++) {
        int32_t row = 2 * (i < left.length && left.at[i] != 0) + (i < right.length && right.at[i] != 0);
        result.at[i] = (char)(table >> (3 - row) & 1);
    }
    return result;
}

int64_t jrt_pli_index(PlText text, PlText wanted, int64_t start) {
    if (wanted.length == 0 || start < 1 || start > text.length) {
        return 0;
    }
    const char *found =
        memmem(text.at + start - 1, (size_t)(text.length - start + 1), wanted.at, (size_t)wanted.length);
    return found != NULL ? found - text.at + 1 : 0;
}

static bool holds(PlText set, char character) {
    return memchr(set.at, character, (size_t)set.length) != NULL;
}

int64_t jrt_pli_search(PlText text, PlText set, int64_t start, bool member) {
    for (int64_t i = start < 1 ? 1 : start; i <= text.length; i++) {
        if (holds(set, text.at[i - 1]) == member) {
            return i;
        }
    }
    return 0;
}

int64_t jrt_pli_tally(PlText text, PlText wanted) {
    int64_t count = 0;
    for (int64_t at = 0; (at = jrt_pli_index(text, wanted, at + 1)) != 0;) {
        count++;
    }
    return count;
}

PlText jrt_pli_copy(PlText text, int64_t count) {
    int64_t length = 0;
    PlText copies = new_text(__builtin_mul_overflow(text.length, count > 0 ? count : 0, &length) ? INT64_MAX : length);
    for (int64_t at = 0; at < copies.length; at += text.length) {
        memcpy(copies.at + at, text.at, (size_t)text.length);
    }
    return copies;
}

PlText jrt_pli_reverse(PlText text) {
    PlText reversed = new_text(text.length);
    for (int64_t i = 0; i < text.length; i++) {
        reversed.at[i] = text.at[text.length - 1 - i];
    }
    return reversed;
}

PlText jrt_pli_translate(PlText text, PlText to, PlText from) {
    PlText result = new_text(text.length);
    for (int64_t i = 0; i < text.length; i++) {
        const char *found = memchr(from.at, text.at[i], (size_t)from.length);
        result.at[i] = (char)(found == NULL ? text.at[i] : found - from.at < to.length ? to.at[found - from.at] : ' ');
    }
    return result;
}

PlText jrt_pli_trim(PlText text, PlText left, PlText right) {
    while (text.length > 0 && holds(left, text.at[0])) {
        text = (PlText){text.at + 1, text.length - 1};
    }
    while (text.length > 0 && holds(right, text.at[text.length - 1])) {
        text.length--;
    }
    return text;
}

PlText jrt_pli_justify(PlText text, int64_t length, PlText padding, PlSide side) {
    PlText result = new_text(length > 0 ? length : 0);
    int64_t spare = result.length - text.length;
    int64_t start = side == PL_LEFT ? 0 : side == PL_RIGHT ? spare : spare / 2;
    int64_t kept = spare < 0 ? result.length : text.length;
    memset(result.at, padding.length > 0 ? padding.at[0] : ' ', (size_t)result.length);
    memcpy(result.at + (start > 0 ? start : 0), text.at + (start < 0 ? -start : 0), (size_t)kept);
    return result;
}

PlText jrt_pli_change_case(PlText text, bool upper) {
    PlText result = new_text(text.length);
    for (int64_t i = 0; i < text.length; i++) {
        result.at[i] = (char)(upper ? toupper((uint8_t)text.at[i]) : tolower((uint8_t)text.at[i]));
    }
    return result;
}

PlText jrt_pli_collate(void) {
    static char characters[BYTE_VALUES];
    for (int32_t i = 1; i < BYTE_VALUES && characters[i] == 0; i++) {
        characters[i] = (char)i;
    }
    return (PlText){characters, BYTE_VALUES};
}

PlText jrt_pli_bits_of_integer(PlWide value, int64_t length) {
    PlText bits = new_text(length);
    value = value < 0 ? -value : value;
    for (int64_t i = length; i-- > 0; value >>= 1) {
        bits.at[i] = (char)(value & 1);
    }
    return bits;
}

int64_t jrt_pli_integer_of_bits(PlText bits) {
    uint64_t value = 0;
    for (int64_t i = 0; i < bits.length; i++) {
        value = value << 1 | (bits.at[i] != 0);
    }
    return (int64_t)(value & INT64_MAX);
}

static int64_t byte_of_bit(int64_t bit, int64_t size, bool number) {
    return number && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? size - 1 - bit / BYTE_BITS : bit / BYTE_BITS;
}

PlText jrt_pli_unspec(const void *address, int64_t size, bool number) {
    PlText bits = new_text(size * BYTE_BITS);
    for (int64_t i = 0; i < bits.length; i++) {
        bits.at[i] = (char)(((const uint8_t *)address)[byte_of_bit(i, size, number)] >> (7 - i % BYTE_BITS) & 1);
    }
    return bits;
}

void jrt_pli_set_unspec(void *address, int64_t size, bool number, PlText bits) {
    memset(address, 0, (size_t)size);
    for (int64_t i = 0; i < bits.length && i < size * BYTE_BITS; i++) {
        ((uint8_t *)address)[byte_of_bit(i, size, number)] |= (bits.at[i] != 0) << (7 - i % BYTE_BITS);
    }
}

/* The multiplicative generator that IBM documents for RANDOM. */
double jrt_pli_random(int64_t seed) {
    static uint64_t state = 1;
    state = (seed > 0 && seed < INT32_MAX ? (uint64_t)seed : state) * 950706376 % INT32_MAX;
    return (double)state / INT32_MAX;
}
