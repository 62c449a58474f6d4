#include "spool/poster.h"

#include "fileio/base/memory.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { DOTS_ACROSS = 5, DOTS_DOWN = 7, LETTER_PITCH = DOTS_ACROSS + 1, MOST_LETTERS = PAGE_COLUMNS / LETTER_PITCH };

typedef struct {
    char ink;
    const char *rows; /* from the top, with a blank after each */
} Letter;

/* The last stands for every character that is not here. */
static const Letter letters[] = {
    {'A', ".###. #...# #...# ##### #...# #...# #...#"}, {'B', "####. #...# #...# ####. #...# #...# ####."},
    {'C', ".###. #...# #.... #.... #.... #...# .###."}, {'D', "####. #...# #...# #...# #...# #...# ####."},
    {'E', "##### #.... #.... ####. #.... #.... #####"}, {'F', "##### #.... #.... ####. #.... #.... #...."},
    {'G', ".###. #...# #.... #.### #...# #...# .###."}, {'H', "#...# #...# #...# ##### #...# #...# #...#"},
    {'I', "##### ..#.. ..#.. ..#.. ..#.. ..#.. #####"}, {'J', "..### ...#. ...#. ...#. ...#. #..#. .##.."},
    {'K', "#...# #..#. #.#.. ##... #.#.. #..#. #...#"}, {'L', "#.... #.... #.... #.... #.... #.... #####"},
    {'M', "#...# ##.## #.#.# #.#.# #...# #...# #...#"}, {'N', "#...# ##..# ##..# #.#.# #..## #..## #...#"},
    {'O', ".###. #...# #...# #...# #...# #...# .###."}, {'P', "####. #...# #...# ####. #.... #.... #...."},
    {'Q', ".###. #...# #...# #...# #.#.# #..#. .##.#"}, {'R', "####. #...# #...# ####. #.#.. #..#. #...#"},
    {'S', ".#### #.... #.... .###. ....# ....# ####."}, {'T', "##### ..#.. ..#.. ..#.. ..#.. ..#.. ..#.."},
    {'U', "#...# #...# #...# #...# #...# #...# .###."}, {'V', "#...# #...# #...# #...# #...# .#.#. ..#.."},
    {'W', "#...# #...# #...# #.#.# #.#.# ##.## #...#"}, {'X', "#...# #...# .#.#. ..#.. .#.#. #...# #...#"},
    {'Y', "#...# #...# .#.#. ..#.. ..#.. ..#.. ..#.."}, {'Z', "##### ....# ...#. ..#.. .#... #.... #####"},
    {'0', ".###. #...# #..## #.#.# ##..# #...# .###."}, {'1', "..#.. .##.. ..#.. ..#.. ..#.. ..#.. .###."},
    {'2', ".###. #...# ....# ..##. .#... #.... #####"}, {'3', "####. ....# ....# .###. ....# ....# ####."},
    {'4', "...#. ..##. .#.#. #..#. ##### ...#. ...#."}, {'5', "##### #.... ####. ....# ....# #...# .###."},
    {'6', ".###. #.... #.... ####. #...# #...# .###."}, {'7', "##### ....# ...#. ..#.. .#... .#... .#..."},
    {'8', ".###. #...# #...# .###. #...# #...# .###."}, {'9', ".###. #...# #...# .#### ....# ....# .###."},
    {'-', "..... ..... ..... ##### ..... ..... ....."}, {'.', "..... ..... ..... ..... ..... .##.. .##.."},
    {'/', "....# ....# ...#. ..#.. .#... #.... #...."}, {'_', "..... ..... ..... ..... ..... ..... #####"},
    {' ', "..... ..... ..... ..... ..... ..... ....."}, {'#', "##### #...# #...# #...# #...# #...# #####"},
};

static const Letter *letter_for(uint32_t character) {
    character = character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character;
    const Letter *letter = letters;
    while (letter + 1 < letters + COUNT_OF(letters) && (uint32_t)letter->ink != character) {
        letter++;
    }
    return letter;
}

/* Each dot is the letter itself, struck twice, in as many columns as fit, up to `widest`. Gives the line below. */
static uint32_t print_word(Sheet *sheet, uint32_t top, const char *word, uint32_t widest) {
    const Letter *shown[MOST_LETTERS];
    uint32_t count = 0;
    for (Span rest = {word, strlen(word)}; rest.length > 0 && count < MOST_LETTERS;) {
        shown[count++] = letter_for(code_take(CODE_UTF8, &rest));
    }
    if (count == 0) {
        return top;
    }
    uint32_t dots = count * LETTER_PITCH - 1, across = PAGE_COLUMNS / dots < widest ? PAGE_COLUMNS / dots : widest;
    uint32_t down = (across + 1) / 2, left = (PAGE_COLUMNS - dots * across) / 2;
    for (uint32_t y = 0; y < DOTS_DOWN * down && top + y < PAGE_LINES; y++) {
        char text[PAGE_COLUMNS];
        for (uint32_t x = 0; x < dots * across; x++) {
            const Letter *letter = shown[x / across / LETTER_PITCH];
            text[x] =
                (char)(letter->rows[y / down * LETTER_PITCH + x / across % LETTER_PITCH] == '#' ? letter->ink : ' ');
        }
        line_strike(sheet_line(sheet, top + y), left, (Span){text, (size_t)dots * across});
        line_strike(sheet_line(sheet, top + y), left, (Span){text, (size_t)dots * across});
    }
    return top + DOTS_DOWN * down;
}

static void centre(Sheet *sheet) {
    uint32_t widest = 0;
    for (uint32_t i = 0; i < sheet->height; i++) {
        widest = sheet->lines[i].width > widest ? sheet->lines[i].width : widest;
    }
    for (Line *line = sheet->lines; line < sheet->lines + sheet->height; line++) {
        char text[LINE_TEXT_BYTES];
        Span held = {text, line_text(line, 0, text)};
        line->width = 0;
        line_strike(line, (PAGE_COLUMNS - widest) / 2, held);
    }
}

void poster_print(Sheet *sheet, const char *snumb, int64_t job) {
    enum { TOP = 18, GAP = 7 };
    if (sheet->section->kind == SECTION_BANNER && sheet->height < TOP) {
        char number[sizeof "JOB -9223372036854775808"];
        snprintf(number, sizeof number, "JOB %" PRId64, job);
        centre(sheet);
        print_word(sheet, print_word(sheet, TOP, snumb, 4) + GAP, number, 2);
    }
}
