#include "engine/arith/inline/hex_bcd.h"
#include "tests/engine/arith/subjects/subject.h"

const TextSubject hex_bcd_text = TEXT_SUBJECT("HEX,BCD");
