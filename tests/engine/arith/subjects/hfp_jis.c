#include "engine/arith/inline/hfp_jis.h"
#include "tests/engine/arith/subjects/subject.h"

const TextSubject hfp_jis_text = TEXT_SUBJECT("HFP,COLLATE=JIS");
