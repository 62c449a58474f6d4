#include "engine/arith/inline/bin_bcd.h"
#include "tests/engine/arith/subjects/subject.h"

const TextSubject bin_bcd_text = TEXT_SUBJECT("BIN,BCD");
