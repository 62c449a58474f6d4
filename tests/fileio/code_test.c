#include "engine/arith/characters.h"
#include "fileio/base/memory.h"
#include "fileio/code.h"
#include "tests/test.h"

#include <iconv.h>
#include <string.h>

static Span span(const char *text) {
    return (Span){text, strlen(text)};
}

static bool converts(Code from, const char *text, Code to, const char *wanted) {
    Buffer out = {0}, why = {0};
    bool same = code_convert(from, to, span(text), &out, &why) && strcmp(buffer_text(&out), wanted) == 0;
    buffer_free(&out);
    buffer_free(&why);
    return same;
}

TEST(the_codes_have_their_documented_bytes) {
    CU_ASSERT(converts(CODE_UTF8, "｡ｱﾟ\\大", CODE_JIS, "\xA1\xB1\xDF\\\x91\xE5"));
    CU_ASSERT(converts(CODE_JIS_YEN, "\\\x83\\", CODE_UTF8, "¥ソ"));
    CU_ASSERT(converts(CODE_EUC_JP, "\x8E\xB1\xC2\xE7", CODE_UTF8, "ｱ大"));
    CU_ASSERT(converts(CODE_UTF8, "¥$A1ｱ", CODE_EBCDIC, "\x5B\xE0\xC1\xF1\x81"));
    CU_ASSERT(converts(CODE_UTF8, "***EOF !", CODE_GBCD, "\054\054\054\025\046\026\020\077"));
    CU_ASSERT(converts(CODE_LATIN1, "\xE9\x80", CODE_UTF8, "é€"));
}

/* A file goes to HFP by one table, and into the program's storage by the other. */
TEST(ebcdic_is_the_same_in_files_and_in_storage) {
    for (uint32_t byte = ' '; byte <= 0xDF; byte = byte == '~' ? 0xA1 : byte + 1) {
        char jis = (char)byte, ebcdic[CHARACTER_BYTES] = {0};
        code_encode(CODE_EBCDIC, code_take(CODE_JIS, &(Span){&jis, 1}), ebcdic);
        EXPECT((uint8_t)ebcdic[0] == jrt_ebcdic_from_jis[byte] || byte == '\\' || byte == '~', "JIS %02X", byte);
    }
}

TEST(unicode_agrees_with_iconv) {
    static const Code codes[] = {CODE_UTF8, CODE_UTF16LE, CODE_UTF16BE};
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        iconv_t oracle = iconv_open("WCHAR_T", code_name(codes[i]));
        for (int trial = 0; trial < 20000; trial++) {
            uint64_t bits = test_random() & (trial % 2 == 0 ? 0xDFDFDFDF : 0xBFBFBFFF);
            char *in = (char *)&bits, again[CHARACTER_BYTES];
            uint32_t wanted = CHARACTER_INVALID;
            char *out = (char *)&wanted;
            size_t left = 4, room = sizeof wanted;
            iconv(oracle, &in, &left, &out, &room);
            wanted = wanted > CHARACTER_INVALID ? CHARACTER_INVALID : wanted;
            uint32_t got = code_take(codes[i], &(Span){(char *)&bits, 4});
            EXPECT(got == wanted, "%s %08X: %X, wanted %X", code_name(codes[i]), (uint32_t)bits, got, wanted);
            size_t length = code_encode(codes[i], got, again);
            CU_ASSERT(memcmp(again, &bits, length) == 0 && (length == 0) == (got == CHARACTER_INVALID));
        }
        iconv_close(oracle);
    }
}

TEST(a_job_gets_the_code_that_keeps_its_columns) {
    static const struct {
        const char *text;
        Code code;
    } cases[] = {{"PLAIN", CODE_JIS},   {"ｵｵｻｶ 大阪", CODE_JIS}, {"20 °C", CODE_LATIN1},
                 {"¥ ｱ", CODE_JIS_YEN}, {"é ｱ", CODE_UTF8},      {"“é”", CODE_LATIN1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        EXPECT(code_meeting(code_needs(CODE_UTF8, span(cases[i].text))) == cases[i].code, "%s", cases[i].text);
    }
}

TEST(no_bytes_in_any_code_show_as_a_control) {
    for (Code code = CODE_ASCII; code < CODE_COUNT; code++) {
        Buffer shown = {0};
        for (int trial = 0; trial < 2000; trial++) {
            uint64_t bytes = test_random();
            code_show(code, (Span){(char *)&bytes, 1 + (size_t)trial % sizeof bytes}, &shown);
        }
        for (Span rest = {shown.bytes, shown.length}; rest.length > 0;) {
            uint32_t character = code_take(CODE_UTF8, &rest);
            CU_ASSERT(character >= ' ' && (character < 0x7F || character >= 0xA0) && character != CHARACTER_INVALID);
        }
        buffer_free(&shown);
    }
}
