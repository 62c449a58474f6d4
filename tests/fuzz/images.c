/* Any bytes as a file of cards or a tape, converted to another form. The size picks the forms. */
#include "fileio/base/memory.h"
#include "fileio/survey.h"
#include "tests/fuzz/fuzz.h"

static const char *const names[] = {"fuzz", "fuzz.tap", "fuzz.aws"};
static const char *const forms[] = {"utf-8,lf", "shift_jis,crlf", "ebcdic,aws", "h80", "gbcd,tap", "ebcdic,fixed"};

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Problem problem = {0};
        FormHint wanted = {0};
        if (!form_parse(forms[size % COUNT_OF(forms)], &wanted, &problem)) {
            abort();
        }
        Source source = source_of_memory((const char *)bytes, size, names[i], &problem);
        Survey survey;
        if (survey_detect(&source, (FormHint){0}, &survey)) {
            Sink sink = sink_to_nowhere(&problem);
            records_convert(&source, survey.form, &sink, form_for_writing(wanted, survey.form));
            sink_flush(&sink);
        }
    }
    return 0;
}
