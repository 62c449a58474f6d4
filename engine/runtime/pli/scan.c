/* From characters to numbers, and the CONVERSION condition. */
#include "engine/runtime/activity.h"
#include "engine/runtime/pli/conditions.h"
#include "engine/runtime/pli/number.h"
#include "engine/runtime/pli/picture.h"

#include <math.h>
#include <stdio.h>

enum { BINARY_CONSTANT_DIGITS = 38, EXPONENT_LIMIT = 99999, SHOWN_TEXT = 60, ONCODE_CHARACTERS = 612 };

static const PlFile *source_file;

void pl_converting_from(const PlFile *file) {
    source_file = file;
}

PlText pl_mend(PlText text, int64_t fault, const char *wanted, uint32_t site) {
    char words[ACTIVITY_TEXT_SIZE];
    const PlFile *file = source_file;
    snprintf(words, sizeof words, "'%.*s'%s%.64s is not %s", (int)(text.length < SHOWN_TEXT ? text.length : SHOWN_TEXT),
             text.at, file != NULL ? " in the file " : "", file != NULL ? file->name : "", wanted);
    PlSignal signal = {.condition = PL_CONVERSION,
                       .site = site,
                       .oncode = ONCODE_CHARACTERS,
                       .words = words,
                       .source = jrt_pli_copy(text, 1),
                       .fault = fault < text.length ? fault : text.length - 1,
                       .file = file};
    source_file = NULL;
    pl_signal(signal);
    if (memcmp(signal.source.at, text.at, (size_t)text.length) == 0) {
        pl_fail(signal);
    }
    source_file = file;
    return signal.source;
}

typedef struct {
    PlText text;
    int64_t at;
    int32_t places; /* that the last constant had after its point */
} Scanner;

static bool take(Scanner *scanner, const char *choices) {
    bool found = scanner->at < scanner->text.length && scanner->text.at[scanner->at] != '\0' &&
                 strchr(choices, scanner->text.at[scanner->at]) != NULL;
    scanner->at += found;
    return found;
}

static char taken(const Scanner *scanner) {
    return scanner->text.at[scanner->at - 1];
}

static bool at_end_but_for_blanks(Scanner *scanner) {
    while (take(scanner, " ")) {
    }
    return scanner->at == scanner->text.length;
}

static bool scan_exponent(Scanner *scanner, int32_t *exponent) {
    bool negative = take(scanner, "+-") && taken(scanner) == '-';
    int64_t first = scanner->at;
    while (take(scanner, "0123456789")) {
        *exponent = *exponent < EXPONENT_LIMIT ? *exponent * 10 + taken(scanner) - '0' : *exponent;
    }
    *exponent = negative ? -*exponent : *exponent;
    return scanner->at > first;
}

/* The digits that were read as decimal were binary. */
static bool reread_as_binary(PlNumber *number, int32_t twos) {
    long double value = 0;
    for (int32_t i = 0; i < number->decimal.count; i++) {
        if (number->decimal.digits[i] > '1') {
            return false;
        }
        value = 2 * value + (number->decimal.digits[i] - '0');
    }
    value = ldexpl(number->negative ? -value : value, twos);
    if (isfinite(value)) {
        pl_number_of((PlItem){&(PlType){.kind = PL_FLOAT, .precision = 18}, &value, 0}, ROUND_TO_DIGITS,
                     BINARY_CONSTANT_DIGITS, number, 0);
    }
    return isfinite(value);
}

/* constant: [sign] digits [. digits] [E [sign] digits] [B]. In a field, a sign alone may begin the exponent. */
static bool scan_constant(Scanner *scanner, int32_t places, bool field, PlNumber *number) {
    Decimal *decimal = &number->decimal;
    bool point = false, any = false;
    int32_t exponent = 0;
    number->negative = take(scanner, "+-") && taken(scanner) == '-';
    decimal->count = decimal->exponent = scanner->places = 0;
    while (take(scanner, point ? "0123456789" : "0123456789.")) {
        char digit = taken(scanner);
        any = any || digit != '.';
        scanner->places += point;
        point = point || digit == '.';
        if (digit != '.' && (digit != '0' || decimal->count > 0)) {
            decimal->digits[decimal->count] = digit;
            decimal->count += decimal->count < DECIMAL_DIGITS - 1;
            decimal->exponent += !point;
        } else {
            decimal->exponent -= point && digit == '0';
        }
    }
    bool marked = any && take(scanner, "EeFfDd");
    bool signed_only = any && field && scanner->at < scanner->text.length &&
                       (scanner->text.at[scanner->at] == '+' || scanner->text.at[scanner->at] == '-');
    if (!any || ((marked || signed_only) && !scan_exponent(scanner, &exponent))) {
        return false;
    }
    decimal->exponent = decimal->count > 0 ? decimal->exponent + exponent - (point ? 0 : places) : 0;
    return !take(scanner, "Bb") || reread_as_binary(number, decimal->exponent - decimal->count);
}

void pl_number_read(PlText text, int32_t places, PlNumber *number, uint32_t site) {
    for (;;) {
        Scanner scanner = {.text = text};
        pl_number_of_fixed(0, 0, number);
        if (at_end_but_for_blanks(&scanner) ||
            (scan_constant(&scanner, places, true, number) && at_end_but_for_blanks(&scanner))) {
            return;
        }
        text = pl_mend(text, scanner.at, "a number", site);
    }
}

/* number: blank | constant | [constant] signed-constant I */
static bool scan_complex(Scanner *scanner, PlNumber *real, PlNumber *imaginary) {
    pl_number_of_fixed(0, 0, real);
    pl_number_of_fixed(0, 0, imaginary);
    if (at_end_but_for_blanks(scanner)) {
        return true;
    }
    int64_t start = scanner->at;
    if (!scan_constant(scanner, 0, false, real)) {
        return false;
    }
    if (take(scanner, "Ii")) {
        scanner->at = start;
        pl_number_of_fixed(0, 0, real);
    } else if (take(scanner, "+-")) {
        scanner->at--;
    } else {
        return at_end_but_for_blanks(scanner);
    }
    return scan_constant(scanner, 0, false, imaginary) && take(scanner, "Ii") && at_end_but_for_blanks(scanner);
}

void jrt_pli_from_characters(PlItem target, PlText text, uint32_t site) {
    const PlType *type = target.type;
    if (type->kind == PL_CHARACTER) {
        pl_store_text(target, type->picture != NULL ? jrt_pli_picture_check(type->picture, text, site) : text);
        return;
    }
    if (type->kind == PL_BIT) {
        pl_store_text(target, jrt_pli_bits_of_characters(text, site));
        return;
    }
    PlNumber real, imaginary;
    PlType part;
    Scanner scanner = {.text = text};
    while (!scan_complex(&scanner, &real, &imaginary)) {
        scanner = (Scanner){.text = pl_mend(scanner.text, scanner.at, "a number", site)};
    }
    pl_number_store(target, &real, 0, site);
    if (type->complex) {
        pl_number_store(pl_item_part(target, true, &part), &imaginary, 0, site);
    }
}

static PlText fit_picture(const char *picture, PlText text, PlWide *value, uint32_t site) {
    PlType type;
    pl_picture_type(picture, &type);
    for (int64_t fault; (fault = pl_picture_scan(&type, text.at, value)) >= 0;) {
        text = pl_mend(text, fault, "what its picture allows", site);
    }
    return text;
}

PlWide jrt_pli_picture_value(const char *picture, const char *text, uint32_t site) {
    PlWide value = 0;
    fit_picture(picture, (PlText){(char *)text, pl_picture_length(picture)}, &value, site);
    return value;
}

PlText jrt_pli_picture_check(const char *picture, PlText text, uint32_t site) {
    PlWide value = 0;
    return fit_picture(picture, jrt_pli_justify(text, pl_picture_length(picture), (PlText){0}, PL_LEFT), &value, site);
}
