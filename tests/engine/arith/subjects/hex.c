#include "engine/arith/inline/hex.h"
#include "tests/engine/arith/subjects/subject.h"

DEFINE_THREE_PRECISIONS(hex_numbers)
const TextSubject hex_text = TEXT_SUBJECT("HEX");
