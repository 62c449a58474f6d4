/* Finding a file's form from its content. This is the one place that decides how any input is read. */
#ifndef FILEIO_SURVEY_H
#define FILEIO_SURVEY_H

#include "fileio/records.h"

typedef struct {
    Form form;
    uint64_t records; /* 0 if they cannot be told apart */
    uint32_t needs;   /* of a job's code: a union of CodeNeed */
    Code rival;       /* as in Guess */
} Survey;

/* Completes what the hint leaves open, and checks the whole file against the form. A source whose name ends with .tap
 * or .aws is a tape image. What fits no form is binary; a file that breaks its form is a problem, and the survey still
 * has that form. */
bool survey_detect(const Source *source, FormHint hint, Survey *survey);
/* The same, for a file whose form is known. Text that is all ASCII is given that code. */
bool survey_check(const Source *source, Form form, Survey *survey);

#endif
