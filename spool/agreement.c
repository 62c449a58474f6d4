#include "spool/agreement.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* ---- Numbers, as exact decimals ---- */

enum { DIGITS = 64 };

/* 0.digits times ten to the `exponent`. */
typedef struct {
    int8_t digits[DIGITS];
    int32_t count; /* from the first that is not 0; none, for zero */
    int64_t exponent;
    bool negative;
} Decimal;

static size_t digits_at(Span text, size_t at) {
    size_t count = 0;
    while (at + count < text.length && isdigit((unsigned char)text.bytes[at + count])) {
        count++;
    }
    return count;
}

static bool is_one_of(Span text, size_t at, const char *set) {
    return at < text.length && text.bytes[at] != '\0' && strchr(set, text.bytes[at]) != NULL;
}

/* number: [sign] (digits [. [digits]] | . digits) [(E | D | Q) [sign] digits | sign digit digit digit]
 * Gives its length, or 0. */
static size_t number_length(Span text, size_t *exponent_at) {
    size_t at = is_one_of(text, 0, "+-"), whole = digits_at(text, at);
    bool point = is_one_of(text, at + whole, ".");
    size_t fraction = point ? digits_at(text, at + whole + 1) : 0;
    if (whole + fraction == 0) {
        return 0;
    }
    at += whole + point + fraction;
    *exponent_at = at;
    bool letter = is_one_of(text, at, "EDQedq");
    size_t sign =
        is_one_of(text, at + letter, "+-") || (letter && is_one_of(text, at + 1, " ") && digits_at(text, at + 2) == 2);
    size_t digits = digits_at(text, at + letter + sign);
    bool bare = !letter && point && sign && digits == 3 && !is_one_of(text, at + sign + digits, ".");
    return (letter && digits > 0 && digits <= 5) || bare ? at + letter + sign + digits : at;
}

static Decimal decimal_of(Span text) {
    size_t exponent_at = 0, length = number_length(text, &exponent_at);
    Decimal number = {.negative = is_one_of(text, 0, "-")};
    bool fraction = false;
    for (size_t i = 0; i < exponent_at; i++) {
        fraction = fraction || text.bytes[i] == '.';
        if (isdigit((unsigned char)text.bytes[i]) && (number.count > 0 || text.bytes[i] != '0')) {
            number.exponent += !fraction;
            number.digits[number.count < DIGITS ? number.count++ : DIGITS - 1] = (int8_t)(text.bytes[i] - '0');
        } else if (text.bytes[i] == '0' && fraction) {
            number.exponent--;
        }
    }
    int64_t power = 0;
    for (size_t i = exponent_at; i < length; i++) {
        power = isdigit((unsigned char)text.bytes[i]) ? 10 * power + (text.bytes[i] - '0') : power;
    }
    number.exponent += memchr(text.bytes + exponent_at, '-', length - exponent_at) != NULL ? -power : power;
    return number;
}

/* By squaring, which for the usual small powers is exact, and much quicker than powl. */
static long double power_of_ten(int64_t exponent) {
    long double power = 1, square = 10;
    for (; exponent > 0; exponent /= 2) {
        power *= exponent % 2 != 0 ? square : 1;
        square *= square;
    }
    return power;
}

size_t agreement_number(Span text, long double *value) {
    size_t exponent_at = 0, length = number_length(text, &exponent_at);
    if (length > 0) {
        Decimal number = decimal_of((Span){text.bytes, length});
        long double whole = 0;
        for (int32_t i = 0; i < number.count; i++) {
            whole = 10 * whole + number.digits[i];
        }
        int64_t scale = number.count > 0 ? number.exponent - number.count : 0;
        long double size = scale < 0 ? whole / power_of_ten(-scale) : whole * power_of_ten(scale);
        *value = number.negative ? -size : size;
    }
    return length;
}

static int32_t digit_at(const Decimal *number, int64_t place) {
    int64_t index = number->exponent - place;
    return index >= 0 && index < number->count ? number->digits[index] : 0;
}

int32_t agreement_digits(Span left, Span right) {
    Decimal a = decimal_of(left), b = decimal_of(right);
    if (a.count == 0 || b.count == 0 || a.negative != b.negative || llabs(a.exponent - b.exponent) > 1) {
        return a.count == 0 && b.count == 0 ? AGREE_FULLY : 0;
    }
    /* From the top down, the difference stays a small whole number for as long as the two agree, so a double holds it
     * exactly where it matters. */
    int64_t a_last = a.exponent - a.count + 1, b_last = b.exponent - b.count + 1;
    double difference = 0, a_size = 0, b_size = 0;
    for (int64_t place = a.exponent > b.exponent ? a.exponent : b.exponent; place >= a_last || place >= b_last;
         place--) {
        difference = 10 * difference + (digit_at(&a, place) - digit_at(&b, place));
        a_size = 10 * a_size + digit_at(&a, place);
        b_size = 10 * b_size + digit_at(&b, place);
    }
    if (fabs(difference) <= pow(10, (double)llabs(a_last - b_last)) / 2) {
        return AGREE_FULLY;
    }
    return (int32_t)floor(log10(fmax(a_size, b_size) / fabs(difference)));
}

/* ---- Output, as words and numbers ---- */

typedef struct {
    Store *store;
    const Sections *sections;
    size_t next_section;
    ContentReader content;
    RecordReader records;
    bool open;
    Span line;
    uint64_t line_number;
    size_t start, end; /* of the token */
    bool is_number;
} Scanner;

static void close_section(Scanner *scanner) {
    if (scanner->open) {
        records_close(&scanner->records);
    }
    scanner->open = false;
}

static bool next_line(Scanner *scanner) {
    Block record;
    while (!scanner->open || !records_next(&scanner->records, &record)) {
        close_section(scanner);
        if (scanner->next_section == scanner->sections->count) {
            scanner->line = (Span){0};
            return false;
        }
        const Section *section = &scanner->sections->items[scanner->next_section++];
        if (section->kind == SECTION_PRINT) {
            records_open(&scanner->records,
                         content_open(&scanner->content, scanner->store, &section->content, section->title),
                         form_lines(CODE_UTF8));
            scanner->open = true;
        }
    }
    size_t control = is_one_of(record.bytes, 0, " &+0123456789");
    scanner->line = (Span){record.bytes.bytes + control, record.bytes.length - control};
    scanner->line_number++;
    scanner->end = 0;
    return true;
}

static Span token_of(const Scanner *scanner) {
    return (Span){scanner->line.bytes + scanner->start, scanner->end - scanner->start};
}

static bool next_token(Scanner *scanner) {
    for (;; scanner->end++) {
        while (scanner->end == scanner->line.length) {
            if (!next_line(scanner)) {
                return false;
            }
        }
        if (scanner->line.bytes[scanner->end] != ' ') {
            break;
        }
    }
    scanner->start = scanner->end;
    size_t exponent_at = 0;
    for (Span line = scanner->line; scanner->end < line.length && line.bytes[scanner->end] != ' '; scanner->end++) {
        size_t number = number_length((Span){line.bytes + scanner->end, line.length - scanner->end}, &exponent_at);
        scanner->is_number = number > 0 && scanner->end == scanner->start;
        if (number > 0) {
            scanner->end += scanner->is_number ? number : 0;
            break;
        }
    }
    return true;
}

static Spot spot_of(const Scanner *scanner, Arena *arena) {
    if (scanner->line.bytes == NULL) {
        return (Spot){.line_number = scanner->line_number + 1};
    }
    return (Spot){arena_copy(arena, scanner->line.bytes, scanner->line.length), scanner->line_number, scanner->start,
                  scanner->end - scanner->start};
}

/* As agreement_digits, but -1 where the two are not both numbers and differ. */
static int32_t compare_tokens(const Scanner *left, const Scanner *right) {
    Span a = token_of(left), b = token_of(right);
    if (a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0) {
        return AGREE_FULLY;
    }
    return left->is_number && right->is_number ? agreement_digits(a, b) : -1;
}

Agreement agreement_of(Store *store, const Sections *left, const Sections *right, Arena *arena) {
    Scanner a = {.store = store, .sections = left}, b = {.store = store, .sections = right};
    Agreement agreement = {.fewest_digits = AGREE_FULLY};
    while (!agreement.diverged) {
        bool has_a = next_token(&a), has_b = next_token(&b);
        if (!has_a && !has_b) {
            break;
        }
        int32_t digits = has_a && has_b ? compare_tokens(&a, &b) : -1;
        agreement.diverged = digits < 0;
        agreement.numbers += digits >= 0 && a.is_number;
        if (digits >= 0 && digits != AGREE_FULLY) {
            agreement.differing++;
            agreement.fewest_digits = digits < agreement.fewest_digits ? digits : agreement.fewest_digits;
        }
        if (digits != AGREE_FULLY && !agreement.parted) {
            agreement.parted = true;
            agreement.first_digits = digits;
            agreement.first[0] = spot_of(&a, arena);
            agreement.first[1] = spot_of(&b, arena);
        }
    }
    close_section(&a);
    close_section(&b);
    return agreement;
}
