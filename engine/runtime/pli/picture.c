#include "engine/runtime/pli/picture.h"

#include "engine/runtime/pli/number.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A digit with a sign punched over it. */
static const char over_plus[] = "{ABCDEFGHI", over_minus[] = "}JKLMNOPQR";

static bool among(const char *set, char character) {
    return character != '\0' && strchr(set, character) != NULL;
}

/* Up to the scaling factor F(n). */
static size_t body_length(const char *picture) {
    return strcspn(picture, "F");
}

/* The sign or currency symbol that stands more than once, and so drifts; or 0. */
static char drifter_of(const char *picture) {
    size_t length = body_length(picture);
    for (size_t i = 0; i < length; i++) {
        if (among("S+-$", picture[i]) && memchr(picture + i + 1, picture[i], length - i - 1) != NULL) {
            return picture[i];
        }
    }
    return '\0';
}

static bool holds_digit(const char *picture, size_t at, char drifter) {
    return among("9Z*YTIR", picture[at]) ? picture[at] != 'R' || at == 0 || picture[at - 1] != 'C'
                                         : picture[at] == drifter && picture + at != strchr(picture, drifter);
}

int64_t pl_picture_length(const char *picture) {
    return (int64_t)body_length(picture) - (strchr(picture, 'V') != NULL) - (strchr(picture, 'K') != NULL);
}

const char *pl_picture_exponent(const char *picture) {
    return strpbrk(picture, "EK");
}

/* It has the precision and the scale of its mantissa. */
static const char *floating_type(const char *picture, PlType *type) {
    const char *mark = pl_picture_exponent(picture);
    char mantissa[PICTURE_FIELD];
    PlType digits, exponent;
    snprintf(mantissa, sizeof mantissa, "%.*s", (int)(mark - picture), picture);
    if (mark - picture >= PICTURE_FIELD || strpbrk(mark + 1, "EKV") != NULL || strchr(picture, 'F') != NULL ||
        pl_picture_type(mantissa, &digits) != NULL || pl_picture_type(mark + 1, &exponent) != NULL ||
        exponent.precision > 4) {
        return "a floating-point picture is a mantissa, E or K, and an exponent of up to four digits";
    }
    *type = (PlType){.kind = PL_PICTURE, .precision = digits.precision, .scale = digits.scale, .picture = picture};
    return NULL;
}

const char *pl_picture_type(const char *picture, PlType *type) {
    *type = (PlType){.kind = PL_CHARACTER, .picture = picture};
    if (strpbrk(picture, "AX") != NULL) {
        return picture[strspn(picture, "AX9")] == '\0' ? NULL : "a picture of characters holds only A, X and 9";
    }
    if (pl_picture_exponent(picture) != NULL) {
        return floating_type(picture, type);
    }
    type->kind = PL_PICTURE;
    size_t length = body_length(picture);
    char drifter = drifter_of(picture);
    bool fraction = false;
    for (size_t i = 0; i < length; i++) {
        bool credit = strncmp(picture + i, "CR", 2) == 0 || strncmp(picture + i, "DB", 2) == 0;
        if ((!credit && !among("9Z*YTIRVS+-$,./B", picture[i])) || (picture[i] == 'V' && fraction)) {
            return "a numeric picture holds 9 Z * Y T I R S + - $ , . / B CR DB, and one V";
        }
        fraction = fraction || picture[i] == 'V';
        type->precision += holds_digit(picture, i, drifter);
        type->scale += fraction && holds_digit(picture, i, drifter);
    }
    if (picture[length] == 'F') {
        char *end = NULL;
        long factor = picture[length + 1] == '(' ? strtol(picture + length + 2, &end, 10) : 0;
        if (end == NULL || strcmp(end, ")") != 0 || factor < -PICTURE_DIGITS || factor > PICTURE_DIGITS) {
            return "a picture's scaling factor is F(n), at its end";
        }
        type->scale -= (int32_t)factor;
    }
    return type->precision >= 1 && type->precision <= PICTURE_DIGITS ? NULL : "a numeric picture has 1 to 31 digits";
}

static char symbol_shown(char symbol, bool negative) {
    return (char)(symbol == '$' ? '$' : negative ? (symbol == '+' ? ' ' : '-') : symbol == '-' ? ' ' : '+');
}

static char digit_shown(char symbol, int32_t digit, bool negative) {
    if (symbol == 'T' || symbol == (negative ? 'R' : 'I')) {
        return (negative ? over_minus : over_plus)[digit];
    }
    return (char)(symbol == 'Y' && digit == 0 ? ' ' : '0' + digit);
}

PlText jrt_pli_picture_text(const char *picture, PlWide value) {
    PlType type;
    pl_picture_type(picture, &type);
    PlText text = {pl_scratch(pl_picture_length(picture)), 0};
    char drifter = drifter_of(picture);
    char fill = strchr(picture, '*') != NULL ? '*' : ' ';
    PlWide unit = pl_power_of_ten(type.precision);
    bool negative = value < 0;
    value = (negative ? -value : value) % unit;
    bool significant = false, suppressing = false, zero = value == 0;
    char *drift_to = NULL;
    for (size_t i = 0, length = body_length(picture); i < length; i++) {
        char symbol = picture[i];
        char *out = text.at + text.length;
        text.length += symbol != 'V';
        if (symbol == 'V') {
            significant = significant || !zero;
        } else if (holds_digit(picture, i, drifter)) {
            unit /= 10;
            int32_t digit = (int32_t)(value / unit % 10);
            significant = significant || digit != 0 || among("9YTIR", symbol);
            suppressing = true;
            *out = (char)(significant ? digit_shown(symbol, digit, negative) : fill);
            drift_to = significant || drift_to == NULL ? drift_to : out;
        } else if (symbol == drifter) {
            *out = ' ';
            drift_to = out;
            suppressing = true;
        } else if (among("S+-$", symbol)) {
            *out = symbol_shown(symbol, negative);
        } else if (among("CD", symbol)) {
            out[0] = (char)(negative ? symbol : ' ');
            out[1] = (char)(negative ? picture[i + 1] : ' ');
            text.length++;
            i++;
        } else {
            bool hidden = suppressing && !significant;
            *out = (char)(symbol == 'B' ? ' ' : hidden ? fill : symbol);
            drift_to = hidden && drift_to != NULL ? out : drift_to;
        }
    }
    if (!significant) {
        memset(text.at, fill, (size_t)text.length);
    } else if (drift_to != NULL) {
        *drift_to = symbol_shown(drifter, negative);
    }
    return text;
}

static int64_t scan_characters(const char *picture, const char *text) {
    for (int64_t i = 0; picture[i] != '\0'; i++) {
        uint8_t character = (uint8_t)text[i];
        if (picture[i] != 'X' && character != ' ' &&
            !(picture[i] == '9' ? isdigit(character) : isalpha(character) || among("$#@", text[i]))) {
            return i;
        }
    }
    return -1;
}

int64_t pl_picture_scan(const PlType *type, const char *text, PlWide *value) {
    const char *picture = type->picture;
    if (type->kind == PL_CHARACTER) {
        return scan_characters(picture, text);
    }
    char drifter = drifter_of(picture);
    size_t length = body_length(picture);
    bool negative = false, plus = false;
    const char *at = text;
    *value = 0;
    for (size_t i = 0; i < length; i++) {
        if (picture[i] == 'V') {
            continue;
        }
        char character = *at++;
        int32_t digit = isdigit((uint8_t)character) ? character - '0' : 0;
        if (holds_digit(picture, i, drifter) && among("TIR", picture[i]) && !isdigit((uint8_t)character)) {
            const char *row = among(over_minus, character) ? over_minus : over_plus;
            if (!among(row, character)) {
                return at - 1 - text;
            }
            digit = (int32_t)(strchr(row, character) - row);
            negative = row == over_minus;
            plus = !negative;
        } else if (character == '-' || (among("CD", character) && character == picture[i])) {
            negative = true;
        } else if (!isdigit((uint8_t)character) && character != ' ' && character != '\0' &&
                   (picture[i] == '9' || !(among("+$*,./", character) || among("RB", picture[i])))) {
            return at - 1 - text;
        }
        plus = plus || character == '+';
        *value = holds_digit(picture, i, drifter) ? *value * 10 + digit : *value;
    }
    /* These two mark only a value that is not negative. */
    negative = negative || (!plus && (memchr(picture, '+', length) != NULL || strchr(picture, 'I') != NULL));
    *value = negative ? -*value : *value;
    return -1;
}
