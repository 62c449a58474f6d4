/* What an input or output statement can come to. The value is the one that IOSTAT= receives. */
#ifndef ENGINE_FORMAT_STATUS_H
#define ENGINE_FORMAT_STATUS_H

typedef enum {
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
    IO_SYSTEM
} IoStatus;

/* The plain words for a status, for when nothing more exact is known. */
const char *io_status_words(IoStatus status);

#endif
