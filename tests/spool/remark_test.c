#include "spool/remark.h"
#include "tests/test.h"

#include <stdlib.h>
#include <string.h>

#define TEN "abcdefghi/"
#define SIXTY TEN TEN TEN TEN TEN TEN

TEST(remarks_are_read_from_the_lines_that_jobctl_wrote) {
    static const struct {
        SectionKind kind;
        const char *lines[2];
        Tone tone;
        const char *file;
        uint32_t card, column;
        const char *message;
    } cases[] = {
        {SECTION_SOURCE, {"a b.f:12:7: error: x: y", ""}, TONE_ERROR, "a b.f", 12, 7, "x: y"},
        {SECTION_SOURCE, {"C:1.f:3:1: warning: w", ""}, TONE_WARNING, "C:1.f", 3, 1, "w"},
        {SECTION_SOURCE, {SIXTY SIXTY TEN "ab", "  c.f:1:2: note: n"}, TONE_NOTE, SIXTY SIXTY TEN "abc.f", 1, 2, "n"},
        {SECTION_SOURCE,
         {"a:1:1: error: " SIXTY " " TEN TEN TEN TEN TEN, "  " TEN},
         TONE_ERROR,
         "a",
         1,
         1,
         SIXTY " " TEN TEN TEN TEN TEN " " TEN},
        {SECTION_REPORT, {"            a.f:17: underflow", ""}, TONE_NOTE, "a.f", 17, 0, "underflow"},
        {SECTION_REPORT, {"        ACTIVITY 2  GO  ABORTED I8", ""}, TONE_ERROR, "", 0, 0, NULL},
        {SECTION_REPORT, {"     3  $      COMMENT a.f:1:1: error: no", ""}, TONE_PLAIN, "", 0, 0, NULL},
        {SECTION_SOURCE, {"     3  C a.f:1:1: error: no", ""}, TONE_PLAIN, "", 0, 0, NULL},
        {SECTION_PRINT, {"a.f:1:1: error: a program said so", ""}, TONE_PLAIN, "", 0, 0, NULL},
    };
    Sheet *sheet = calloc(1, sizeof(Sheet));
    Buffer scratch = {0};
    for (size_t i = 0; sheet != NULL && i < sizeof cases / sizeof cases[0]; i++) {
        Section section = {.kind = cases[i].kind};
        sheet->section = &section;
        sheet->height = 0;
        for (uint32_t k = 0; k < 2; k++) {
            line_strike(sheet_line(sheet, 1 + k), 0, (Span){cases[i].lines[k], strlen(cases[i].lines[k])});
        }
        Remark got = remark_at(sheet, 1, &scratch);
        EXPECT(got.tone == cases[i].tone && strcmp(got.file, cases[i].file) == 0 && got.card == cases[i].card &&
                   got.column == cases[i].column &&
                   (cases[i].message == NULL || strcmp(got.message, cases[i].message) == 0),
               "case %zu gives %s '%s' %u %u '%s'", i, tone_name(got.tone), got.file, got.card, got.column,
               got.message);
    }
    buffer_free(&scratch);
    free(sheet);
}
