#include "engine/fortran/cards.h"

enum { LABEL_COLUMNS = 5 };

static uint32_t skip_blanks(const Card *card, uint32_t at, uint32_t end) {
    while (at < end && is_blank(card->text[at])) {
        at++;
    }
    return at;
}

static uint32_t skip_digits(const Card *card, uint32_t at) {
    while (at < card->length && is_digit(card->text[at])) {
        at++;
    }
    return at;
}

static char character_at(const Card *card, uint32_t at) {
    return (char)(at < card->length ? to_upper(card->text[at]) : ' ');
}

/* A tab in the first six columns leads to the statement, or to a digit that marks a continuation. */
static CardFields fixed_fields(const Card *card, bool wide) {
    char first = character_at(card, 0);
    if (first == 'C' || first == 'D' || first == '*' || first == '!') {
        return (CardFields){.kind = CARD_COMMENT};
    }
    CardFields fields = {.kind = CARD_INITIAL};
    while (fields.label_end < LABEL_COLUMNS && fields.label_end < card->length &&
           card->text[fields.label_end] != '\t') {
        fields.label_end++;
    }
    char mark = character_at(card, fields.label_end);
    fields.begin = fields.label_end + 1;
    if (first == '&') {
        fields = (CardFields){.kind = CARD_CONTINUATION, .begin = 1};
    } else if (mark == '\t') {
        char next = character_at(card, fields.begin);
        if (next >= '1' && next <= '9') {
            fields.kind = CARD_CONTINUATION;
            fields.begin++;
        }
    } else if (mark != ' ' && mark != '0') {
        fields.kind = CARD_CONTINUATION;
    }
    fields.begin = fields.begin < card->length ? fields.begin : card->length;
    uint32_t limit = fields.begin + FIXED_STATEMENT_COLUMNS;
    fields.end = wide || card->length < limit ? card->length : limit;
    fields.padding = limit > fields.end ? limit - fields.end : 0;

    uint32_t start = skip_blanks(card, 0, fields.end);
    if (start == fields.end || (card->text[start] == '!' && (start != LABEL_COLUMNS || mark != '!'))) {
        fields.kind = CARD_COMMENT;
    }
    return fields;
}

/* A C in column 1 marks a comment only where it cannot begin a statement. */
static bool is_free_comment(const Card *card, uint32_t at) {
    if (character_at(card, at) != 'C') {
        return false;
    }
    char second = character_at(card, at + 1);
    char next = character_at(card, skip_blanks(card, at + 1, card->length));
    return !is_letter(second) && !is_digit(second) && second != '_' && next != '=' && next != '(';
}

/* [line number [#]] [& | label] statement */
static CardFields free_fields(const Card *card, bool line_numbers) {
    uint32_t at = line_numbers ? skip_digits(card, skip_blanks(card, 0, card->length)) : 0;
    at += line_numbers && character_at(card, at) == '#';
    uint32_t start = skip_blanks(card, at, card->length);
    char first = character_at(card, start);
    if (first == ' ' || first == '*' || first == '!' || first == '"' || is_free_comment(card, at)) {
        return (CardFields){.kind = CARD_COMMENT};
    }
    if (first == '&') {
        return (CardFields){.kind = CARD_CONTINUATION, .begin = start + 1, .end = card->length};
    }
    uint32_t label_end = skip_digits(card, start);
    return (CardFields){
        .kind = CARD_INITIAL, .label_begin = start, .label_end = label_end, .begin = label_end, .end = card->length};
}

CardFields card_fields(const Card *card, const FortranOptions *options) {
    if (options->form == SOURCE_FREE || options->line_numbers) {
        return free_fields(card, options->line_numbers);
    }
    return fixed_fields(card, options->form == SOURCE_WIDE);
}
