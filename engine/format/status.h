/* What an input or output statement can come to. The value is the one that IOSTAT= receives. */
#ifndef ENGINE_FORMAT_STATUS_H
#define ENGINE_FORMAT_STATUS_H

#include "engine/format/format.h"

typedef enum {
    IO_END_OF_RECORD = -2, /* only after ADVANCE='NO' */
    IO_END = -1,
    IO_OK = 0,

    /* Table 4 of the JAERI paper. */
    IO_RECORD_OVERRUN = 1,
    IO_NO_DESCRIPTOR = 2,
    IO_BAD_FORMAT = 11,
    IO_SLASH = 12,
    IO_TEXT_TOO_WIDE = 42,
    IO_INPUT_TYPE = 51,
    IO_INTEGER_EXPONENT = 52,
    IO_INTEGER_POINT = 53,
    IO_SECOND_POINT = 54,
    IO_BAD_CHARACTER = 55,
    IO_TOO_LARGE = 56,
    IO_SECOND_EXPONENT = 57,
    IO_OUTPUT_TYPE = 62,

    /* Ours. */
    IO_BAD_LIST = 101,
    IO_BAD_NAMELIST,
    IO_BAD_CSV,
    IO_BAD_UNIT = 111,
    IO_NO_CARD,
    IO_BAD_SPECIFIER,
    IO_NO_SUCH_FILE,
    IO_FILE_EXISTS,
    IO_IN_USE,
    IO_NOT_PERMITTED,
    IO_WRONG_ACCESS,
    IO_NO_SUCH_RECORD,
    IO_SHORT_RECORD,
    IO_DAMAGED,
    IO_SYSTEM,

    /* Limits of the job, which no program can handle. */
    IO_LINE_LIMIT = 201,
    IO_FILE_LIMIT
} IoStatus;

enum { FAULT_FIELD_SHOWN = 80, FAULT_WORDS_SIZE = 256 };

typedef struct {
    IoStatus status;
    size_t column;    /* from 1; 0 if the fault is in no field */
    const Edit *edit; /* or null */
    char words[FAULT_WORDS_SIZE];
    char field[FAULT_FIELD_SHOWN + 1];
} IoFault;

/* Fills in a fault that is in no field, and returns false. */
bool io_fail(IoFault *fault, IoStatus status, const char *format, ...) __attribute__((format(printf, 3, 4), cold));

/* The plain words for a status, for when nothing more exact is known. */
const char *io_status_words(IoStatus status);
/* Appends `ERROR 55: words, in PLACE, record 3, column 7: ...`. A record number of 0 is left out. */
void io_fault_describe(const IoFault *fault, const char *place, uint64_t record, Buffer *out);

#endif
