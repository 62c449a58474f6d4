#include "fileio/base/memory.h"
#include "fileio/survey.h"
#include "tests/test.h"

#include <string.h>

static Form form_of(const char *words) {
    FormHint hint;
    Problem problem = {0};
    EXPECT(form_parse(words, &hint, &problem), "%s", problem.message);
    return form_for_writing(hint, form_lines(CODE_UTF8));
}

static Buffer converted(const Buffer *bytes, Form from, Form to, Problem *problem) {
    Buffer out = {0};
    Source source = source_of_memory(buffer_text(bytes), bytes->length, "test", problem);
    Sink sink = sink_to_buffer(&out, problem);
    records_convert(&source, from, &sink, to);
    sink_flush(&sink);
    return out;
}

static Buffer random_cards(const char *const *words, size_t count, size_t cards) {
    Buffer text = {0};
    for (size_t card = 0; card < cards; card++) {
        for (uint64_t left = 2 + test_random() % 4; left > 0; left--) {
            buffer_printf(&text, "%*s%s", 1 + (int)(test_random() % 3), "", words[test_random() % count]);
        }
        buffer_putc(&text, '\n');
    }
    return text;
}

static void expect_round_trips(const char *const *words, size_t count, const char *const *forms, size_t cards) {
    Buffer text = random_cards(words, count, cards);
    for (; *forms != NULL; forms++) {
        Problem problem = {0};
        Buffer image = converted(&text, form_lines(CODE_UTF8), form_of(*forms), &problem);
        Source source = source_of_memory(buffer_text(&image), image.length, "test", &problem);
        Survey survey;
        survey_detect(&source, (FormHint){0}, &survey);
        Buffer back = converted(&image, survey.form, form_lines(CODE_UTF8), &problem);
        EXPECT(problem_none(&problem) && strcmp(buffer_text(&back), buffer_text(&text)) == 0 && survey.records == cards,
               "%s, read as %s: %s", *forms, code_name(survey.form.code), problem.message);
        buffer_free(&image);
        buffer_free(&back);
    }
    buffer_free(&text);
}

/* The larger size puts records across the edges of the reader's window. */
TEST(text_written_in_any_form_is_recognised_and_read_back) {
    static const char *const plain[] = {"X=(A+B)*2", "CALL", "12.5,", "GO TO 10", "F(I)='Q'", "-1/N"};
    static const char *const kana[] = {"ｵｵｻｶ", "ﾀﾞｲｶﾞｸ", "X=1", "ｹｲｻﾝ", "ｾﾝﾀｰ"};
    static const char *const kanji[] = {"大阪大学", "計算する", "X=1", "プログラム", "表示"};
    static const char *const latin[] = {"Müller", "café", "X=1", "20 °C", "Straße", "año"};
    static const char *const small[] = {"program", "write(6,*)", "x=1", "$in", "continue"};
    for (size_t cards = 30; cards <= 12000; cards *= 400) {
        expect_round_trips(plain, COUNT_OF(plain),
                           (const char *[]){"crlf", "cr", "crlf,ctrl-z", "fixed", "gbcd", "ebcdic", "simh", "simh,026",
                                            "simh-cbn,gbcd", "simh-bcd,026", "h80", "tap", "aws,ebcdic,length=80",
                                            NULL},
                           cards);
        expect_round_trips(kana, COUNT_OF(kana),
                           (const char *[]){"utf-8,bom", "utf-16,crlf,ctrl-z", "utf-16be", "sjis,fixed", "euc-jp",
                                            "ebcdic,fixed", "h80,ebcdic", "aws,sjis", NULL},
                           cards);
    }
    for (int trial = 0; trial < 50; trial++) {
        expect_round_trips(kanji, COUNT_OF(kanji), (const char *[]){"sjis", "euc-jp", "utf-8", NULL}, 3);
        expect_round_trips(latin, COUNT_OF(latin), (const char *[]){"latin-1", "utf-8", NULL}, 3);
        expect_round_trips(small, COUNT_OF(small), (const char *[]){"ebcdic-us,fixed", "ebcdic,fixed", NULL}, 8);
    }
}

TEST(numbers_in_binary_are_never_taken_for_text) {
    for (int trial = 0; trial < 400; trial++) {
        union {
            int32_t integers[200];
            float reals[200];
            double doubles[100];
        } file;
        for (int i = 0; i < 200; i++) {
            int32_t value = trial < 4 ? 0 : (int32_t)(test_random() % ((uint64_t)trial * (uint64_t)trial));
            if (trial % 3 == 0) {
                file.integers[i] = value;
            } else if (trial % 3 == 1) {
                file.reals[i] = (float)value / 7;
            } else {
                file.doubles[i / 2] = value / 7.0;
            }
        }
        Problem problem = {0};
        Source source = source_of_memory((const char *)&file, sizeof file, "test", &problem);
        Survey survey;
        EXPECT(survey_detect(&source, (FormHint){0}, &survey) && survey.form.code == CODE_NONE, "trial %d: %s %s",
               trial, code_name(survey.form.code), problem.message);
    }
}

TEST(damage_anywhere_in_an_image_is_survived_and_a_cut_is_reported) {
    static const char *const words[] = {"ONE", "TWO="};
    static const char *const forms[] = {"tap", "aws", "h80", "simh", "simh-cbn", "utf-16"};
    Buffer text = random_cards(words, COUNT_OF(words), 4);
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        Problem problem = {0};
        Form form = form_of(forms[i]);
        Buffer image = converted(&text, form_lines(CODE_UTF8), form, &problem);
        Survey survey;
        Source source = source_of_memory(image.bytes, image.length - 1, "test", &problem);
        EXPECT(survey_check(&source, form, &survey) == (form.layout == LAYOUT_SIMH_CBN), "%s", forms[i]);
        for (int trial = 0; trial < 100; trial++) {
            problem_clear(&problem);
            source.size = 1 + test_random() % image.length;
            image.bytes[test_random() % image.length] = (char)test_random();
            if (survey_detect(&source, (FormHint){0}, &survey)) {
                EXPECT(survey_check(&source, survey.form, &survey), "%s: %s", forms[i], problem.message);
            }
            CU_ASSERT(problem.kind != PROBLEM_SYSTEM);
        }
        buffer_free(&image);
    }
    buffer_free(&text);
}

TEST(what_a_form_cannot_hold_is_refused_by_its_record) {
    Buffer text = {0};
    buffer_printf(&text, "SHORT\n%81s\n", "X");
    Problem problem = {0};
    Buffer out = converted(&text, form_lines(CODE_ASCII), form_of("h80"), &problem);
    CU_ASSERT_STRING_EQUAL(problem.message, "test: record 2, column 81: the record does not fit in 80 columns");
    buffer_free(&out);
    problem_clear(&problem);
    buffer_fill(&text, 'X', FORM_RECORD_LIMIT + 1);
    out = converted(&text, form_lines(CODE_ASCII), form_of("crlf"), &problem);
    CU_ASSERT_STRING_EQUAL(problem.message, "test: record 3 is longer than the limit of 1 MiB");
    buffer_free(&out);
    buffer_free(&text);
}
