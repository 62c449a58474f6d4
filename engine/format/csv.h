/* Rows as comma-separated values: RFC 4180, and what spreadsheets make of it. */
#ifndef ENGINE_FORMAT_CSV_H
#define ENGINE_FORMAT_CSV_H

#include "engine/format/row.h"

/* In place of a separator: any of those that CSV files have. */
enum { CSV_ANY_SEPARATOR = 0 };

/* Splits the channel's record into the row, and the records after it too while a quote is open. */
bool csv_read(Row *row, char separator, Channel *channel);
/* Whether the row has nothing in any of its cells. */
bool csv_is_empty(const Row *row);

/* Evidence for a file's separator, from its first rows. Start with it zeroed. */
typedef struct {
    size_t rows;
    size_t first[3];  /* how many of each separator the first row has */
    size_t agreed[3]; /* how many rows have as many */
} CsvGuess;

/* Counts the separators of one record that are outside quotes. */
void csv_observe(CsvGuess *guess, const char *text, size_t length);
/* `expected` is how many values a row probably has, or 0. */
char csv_separator(const CsvGuess *guess, size_t expected);

/* Appends the row as a line with commas. Text that a spreadsheet would take as a formula gets an apostrophe before it.
 */
void csv_write(Row *row, const Machine *machine, Buffer *line);

#endif
