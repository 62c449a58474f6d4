#include "engine/arith/inline/hfp.h"
#include "tests/engine/arith/subjects/subject.h"

DEFINE_THREE_PRECISIONS(hfp_numbers)
const TextSubject hfp_text = TEXT_SUBJECT("HFP");
