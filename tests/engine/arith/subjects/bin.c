#include "engine/arith/inline/bin.h"
#include "tests/engine/arith/subjects/subject.h"

DEFINE_REAL_SUBJECT(R4, r4, C8, c8)
DEFINE_REAL_SUBJECT(R8, r8, C16, c16)

static void convert(Type to, void *result, Type from, const void *a) {
    CONVERSIONS(R4, r4, R8, r8)
}

const NumberSubject bin_numbers = {{REAL_SUBJECT(r4, c8, vector_r4), REAL_SUBJECT(r8, c16, vector_r8)}, convert};
const TextSubject bin_text = TEXT_SUBJECT("BIN");
