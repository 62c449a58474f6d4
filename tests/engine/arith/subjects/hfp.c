#include "engine/arith/inline/hfp.h"
#include "tests/engine/arith/subjects/subject.h"

DEFINE_REAL_SUBJECT(R4, r4, C8, c8)
DEFINE_REAL_SUBJECT(R8, r8, C16, c16)
DEFINE_REAL_SUBJECT(R16, r16, C32, c32)

static void convert(Type to, void *result, Type from, const void *a) {
    CONVERSIONS(R4, r4, R8, r8)
    CONVERSIONS(R4, r4, R16, r16)
    CONVERSIONS(R8, r8, R16, r16)
}

const NumberSubject hfp_numbers = {
    {REAL_SUBJECT(r4, c8, vector_r4), REAL_SUBJECT(r8, c16, vector_r8), REAL_SUBJECT(r16, c32, NULL)}, convert};
const TextSubject hfp_text = TEXT_SUBJECT("HFP");
