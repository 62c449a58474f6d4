/* The character codes, and each prelude's text operations against the same ones on plain strings. */
#include "engine/arith/characters.h"
#include "fileio/base/memory.h"
#include "tests/engine/arith/subjects/subject.h"
#include "tests/test.h"

#include <iconv.h>
#include <string.h>

static const TextSubject *const subjects[] = {&hex_text,     &hex_bcd_text, &bin_text,
                                              &bin_bcd_text, &hfp_text,     &hfp_jis_text};

static uint32_t unicode_of(iconv_t converter, uint8_t code) {
    uint32_t character = 0;
    char *in = (char *)&code;
    char *out = (char *)&character;
    iconv(converter, &in, &(size_t){1}, &out, &(size_t){sizeof character});
    return character;
}

TEST(ebcdic_is_ibm930_and_loses_no_byte) {
    iconv_t from_ebcdic = iconv_open("UTF-32LE", "IBM930");
    iconv_t from_jis = iconv_open("UTF-32LE", "SJIS");
    CU_ASSERT_FATAL((intptr_t)from_ebcdic != -1 && (intptr_t)from_jis != -1);
    for (unsigned code = 0; code < 256; code++) {
        uint8_t ebcdic = jrt_ebcdic_from_jis[code];
        CU_ASSERT_EQUAL(jrt_jis_from_ebcdic[ebcdic], code);
        if ((code >= 0x20 && code < 0x7F) || (code >= 0xA1 && code <= 0xDF)) {
            EXPECT(unicode_of(from_ebcdic, ebcdic) == unicode_of(from_jis, (uint8_t)code), "%02X is not %02X", code,
                   ebcdic);
        }
    }
    iconv_close(from_ebcdic);
    iconv_close(from_jis);
}

TEST(gbcd_folds_case_and_marks_what_it_lacks) {
    for (uint8_t code = 0; code < 64; code++) {
        CU_ASSERT_EQUAL(gbcd_from_jis((uint8_t)jrt_jis_from_gbcd[code]), code);
    }
    CU_ASSERT_EQUAL(gbcd_from_jis(' '), 020);
    CU_ASSERT_EQUAL(gbcd_from_jis('z'), 071);
    CU_ASSERT_EQUAL(gbcd_from_jis('!'), 077);
    CU_ASSERT_EQUAL(gbcd_from_jis(0), gbcd_from_jis('?'));
    CU_ASSERT_EQUAL(gbcd_from_jis(0xB1), gbcd_from_jis('?'));
}

enum { AREA = 48, TRIALS = 2000 };

/* The same characters as a string and in a machine's storage. */
typedef struct {
    const Machine *machine;
    char plain[AREA];
    uint64_t storage[AREA / 4];
} Area;

typedef struct {
    int64_t start, length;
} Span;

static void fill(Area *area, const char *alphabet) {
    memset(area->storage, 0, sizeof area->storage);
    for (size_t i = 0; i < AREA; i++) {
        area->plain[i] = alphabet[test_random() % strlen(alphabet)];
    }
    area->machine->store_text(area->storage, area->plain, AREA);
}

/* Half of them start a word, whatever its size. */
static Span random_span(void) {
    int64_t start = (int64_t)(test_random() % 2 != 0 ? test_random() % 3 * 12 : test_random() % AREA);
    return (Span){start, (int64_t)(test_random() % (uint64_t)(AREA - start + 1))};
}

static JrtText text_of(const TextSubject *subject, Area *area, Span span) {
    return (JrtText){subject->at(subject->at(area->storage, AREA), span.start - AREA), span.length};
}

static bool check_assignment(const TextSubject *subject) {
    Area area = {.machine = machine_find(subject->machine)};
    fill(&area, "AZ09 !=");
    Span to = random_span();
    Span from = random_span();
    subject->assign(text_of(subject, &area, to), text_of(subject, &area, from));
    int64_t moved = to.length < from.length ? to.length : from.length;
    memmove(area.plain + to.start, area.plain + from.start, (size_t)moved);
    memset(area.plain + to.start + moved, ' ', (size_t)(to.length - moved));
    uint64_t wanted[AREA / 4] = {0};
    char back[AREA];
    area.machine->store_text(wanted, area.plain, AREA);
    area.machine->load_text(area.storage, back, AREA);
    return EXPECT(memcmp(wanted, area.storage, sizeof wanted) == 0 && memcmp(back, area.plain, AREA) == 0,
                  "%s has '%.48s', not '%.48s'", subject->machine, back, area.plain);
}

TEST(assignment_cuts_pads_and_bears_overlap) {
    for (size_t i = 0; i < COUNT_OF(subjects); i++) {
        for (int trial = 0; trial < TRIALS && check_assignment(subjects[i]); trial++) {
        }
    }
}

static int sign(long value) {
    return (value > 0) - (value < 0);
}

static int plain_order(const Area *area, Span a, Span b, const char *sequence) {
    for (int64_t at = 0; at < a.length || at < b.length; at++) {
        int left = at < a.length ? area->plain[a.start + at] : ' ';
        int right = at < b.length ? area->plain[b.start + at] : ' ';
        if (left != right) {
            return sign(strchr(sequence, left) - strchr(sequence, right));
        }
    }
    return 0;
}

TEST(texts_compare_in_the_machines_order_and_lexically_in_jis) {
    static const char *const sequences[] = {" 1A", "1 A", " 1A", "1 A", " A1", " 1A"};
    for (size_t i = 0; i < COUNT_OF(subjects); i++) {
        const TextSubject *subject = subjects[i];
        Area area = {.machine = machine_find(subject->machine)};
        bool right = true;
        for (int trial = 0; trial < TRIALS && right; trial++) {
            fill(&area, trial % 2 != 0 ? "A1                  " : "AAAAAAAAAAAAAAAA1 ");
            Span a = random_span();
            Span b = random_span();
            JrtText left = text_of(subject, &area, a);
            JrtText other = text_of(subject, &area, b);
            right = EXPECT(sign(subject->compare(left, other)) == plain_order(&area, a, b, sequences[i]) &&
                               sign(subject->lexical(left, other)) == plain_order(&area, a, b, " 1A"),
                           "%s: '%.*s' with '%.*s'", subject->machine, (int)a.length, area.plain + a.start,
                           (int)b.length, area.plain + b.start);
        }
    }
}

TEST(ichar_and_char_count_in_the_machines_code) {
    static const int codes_of_a[] = {0101, 021, 0101, 021, 0xC1, 0x41};
    for (size_t i = 0; i < COUNT_OF(subjects); i++) {
        const Machine *machine = machine_find(subjects[i]->machine);
        uint64_t storage[2] = {0};
        char back[7];
        machine->store_text(storage, "ABC EFG", 7);
        CU_ASSERT_EQUAL(subjects[i]->code(storage), codes_of_a[i]);
        CU_ASSERT_EQUAL(machine->character_code(storage), codes_of_a[i]);
        CU_ASSERT_EQUAL(subjects[i]->code(machine_character_at(machine, storage, 3)), subjects[i]->blank);
        subjects[i]->set(machine_character_at(machine, storage, 6), codes_of_a[i] + 1);
        machine->load_text(storage, back, sizeof back);
        CU_ASSERT_NSTRING_EQUAL(back, "ABC EFB", sizeof back);
    }
}
