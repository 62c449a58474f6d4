#include "engine/format/csv.h"

#include <ctype.h>

/* A comma comes last: where another separator fits too, the commas are decimal points. */
static const char separators[] = "\t;,";

enum { SEPARATORS = sizeof separators - 1 };

static bool separates(char byte, char separator) {
    return separator != CSV_ANY_SEPARATOR ? byte == separator : memchr(separators, byte, SEPARATORS) != NULL;
}

static bool begins_formula(char byte) {
    return byte == '=' || byte == '+' || byte == '-' || byte == '@' || byte == '\t' || byte == '\r';
}

/* ---- Reading ---- */

static bool read_quoted(Row *row, Channel *channel) {
    for (channel->position++;;) {
        const char *text = channel->text + channel->position;
        size_t rest = channel->length - channel->position;
        const char *quote = memchr(text, '"', rest);
        buffer_append(&row->text, text, quote != NULL ? (size_t)(quote - text) : rest);
        if (quote != NULL) {
            channel->position += (size_t)(quote - text) + 1;
            if (channel->position == channel->length || quote[1] != '"') {
                return true;
            }
            channel->position++;
        } else if (row->text.length > RECORD_LIMIT || !channel_advance(channel)) {
            channel->status = channel->status == IO_END ? IO_OK : channel->status;
            return channel_fail(channel, IO_BAD_CSV, "a quoted value has no closing quote");
        }
        buffer_putc(&row->text, quote != NULL ? '"' : '\n');
    }
}

/* field: {blank} " {character | ""} " {blank} | {character} */
static bool read_field(Row *row, char separator, Channel *channel) {
    while (channel->position < channel->length && channel->text[channel->position] == ' ') {
        channel->position++;
    }
    bool quoted = channel->position < channel->length && channel->text[channel->position] == '"';
    if (quoted && !read_quoted(row, channel)) {
        return false;
    }
    size_t start = channel->position;
    while (channel->position < channel->length && !separates(channel->text[channel->position], separator)) {
        channel->position++;
    }
    size_t end = channel->position;
    while (end > start && channel->text[end - 1] == ' ') {
        end--;
    }
    if (quoted && end > start && separator != CSV_ANY_SEPARATOR) {
        return channel_fail_field(channel, IO_BAD_CSV,
                                  "text follows a closing quote; a quote within a value is doubled",
                                  channel->text + start, end - start, channel->text + start);
    }
    buffer_append(&row->text, channel->text + start, end - start);
    return true;
}

bool csv_read(Row *row, char separator, Channel *channel) {
    if (memchr(channel->text, '\0', channel->length) != NULL) {
        return channel_fail(channel, IO_BAD_CSV,
                            "the record holds NUL bytes, so the file is not eight-bit text; save it as CSV in UTF-8");
    }
    do {
        if (row->count == ROW_LIMIT) {
            return channel_fail(channel, IO_BAD_CSV, "a row may have at most %d values", ROW_LIMIT);
        }
        Cell *cell = row_add(row, CELL_CSV);
        if (!read_field(row, separator, channel)) {
            return false;
        }
        const char *text = row->text.bytes + cell->offset;
        cell->offset += text[0] == '\'' && begins_formula(text[1]);
        cell->length = (uint32_t)(row->text.length - cell->offset);
    } while (channel->position++ < channel->length);
    return true;
}

bool csv_is_empty(const Row *row) {
    return row->text.length == 0;
}

void csv_observe(CsvGuess *guess, const char *text, size_t length) {
    size_t counts[SEPARATORS] = {0};
    bool quoted = false, empty = true;
    for (size_t at = 0; at < length; at++) {
        const char *found = memchr(separators, text[at], SEPARATORS);
        quoted ^= text[at] == '"';
        empty &= found != NULL || text[at] == ' ';
        if (found != NULL && !quoted) {
            counts[found - separators]++;
        }
    }
    for (size_t i = 0; i < SEPARATORS && !empty; i++) {
        guess->first[i] = guess->rows == 0 ? counts[i] : guess->first[i];
        guess->agreed[i] += counts[i] > 0 && counts[i] == guess->first[i];
    }
    guess->rows += !empty;
}

char csv_separator(const CsvGuess *guess, size_t expected) {
    size_t best = SEPARATORS - 1;
    size_t best_score = 0;
    for (size_t i = 0; i < SEPARATORS; i++) {
        size_t score = guess->agreed[i] > 0 ? 2 * guess->agreed[i] + (guess->first[i] + 1 == expected) : 0;
        if (score > best_score) {
            best = i;
            best_score = score;
        }
    }
    return separators[best];
}

/* ---- Writing ---- */

static size_t skip_digits(const char *text, size_t at, size_t length) {
    while (at < length && isdigit((unsigned char)text[at])) {
        at++;
    }
    return at;
}

/* number: [sign] {digit} [point {digit}] [E [sign] digit {digit}], with a digit somewhere before any E */
static bool is_number(const char *text, size_t length, char point) {
    size_t first = length > 0 && (text[0] == '+' || text[0] == '-');
    size_t at = skip_digits(text, first, length);
    if (at < length && text[at] == point) {
        at = skip_digits(text, at + 1, length);
        first++;
    }
    if (at > first && at + 1 < length && (text[at] | 0x20) == 'e') {
        first = at + 1 + (text[at + 1] == '+' || text[at + 1] == '-');
        at = skip_digits(text, first, length);
    }
    return at == length && at > first;
}

static void write_text(const Row *row, const Cell *cell, Buffer *line) {
    const char *text = buffer_text(&row->text) + cell->offset;
    size_t length = cell->length;
    while (length > 0 && text[length - 1] == ' ') {
        length--;
    }
    size_t blanks = 0;
    while (blanks < length && text[blanks] == ' ') {
        blanks++;
    }
    if (cell->kind == CELL_CSV && row->decimal_comma && is_number(text, length, ',')) {
        for (size_t i = 0; i < length; i++) {
            buffer_putc(line, (char)(text[i] == ',' ? '.' : text[i]));
        }
        return;
    }
    /* A semicolon and a tab part the values where the file is opened in some other countries. */
    bool quoted = blanks > 0 || (length == 0 && row->count == 1);
    for (size_t i = 0; i < length; i++) {
        quoted |= text[i] == '"' || text[i] == '\n' || text[i] == '\r' || separates(text[i], CSV_ANY_SEPARATOR);
    }
    bool formula = blanks < length && begins_formula(text[blanks]) && !is_number(text + blanks, length - blanks, '.');
    buffer_fill(line, '"', quoted);
    buffer_fill(line, '\'', formula);
    for (const char *quote; (quote = memchr(text, '"', length)) != NULL; text = quote + 1) {
        buffer_append(line, text, (size_t)(quote - text));
        buffer_puts(line, "\"\"");
        length -= (size_t)(quote + 1 - text);
    }
    buffer_append(line, text, length);
    buffer_fill(line, '"', quoted);
}

void csv_write(Row *row, const Machine *machine, Buffer *line) {
    for (Cell *cell = row->cells; cell < row->cells + row->count; cell++) {
        if (cell > row->cells) {
            buffer_putc(line, ',');
        }
        if (cell->kind >= CELL_TEXT) {
            write_text(row, cell, line);
        } else {
            cell_spell(machine, cell, line);
        }
    }
}
