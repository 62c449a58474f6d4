/* PL/I's files: which of the activity's files each is, and its records. */
#ifndef ENGINE_RUNTIME_PLI_FILE_H
#define ENGINE_RUNTIME_PLI_FILE_H

#include "engine/runtime/pli/inline/abi.h"
#include "engine/runtime/records.h"

enum { PL_CARD_COLUMNS = 80 };

typedef struct PlOpenFile PlOpenFile;

struct PlOpenFile {
    PlFile *owner;
    PlOpenFile *next;
    File *file;           /* null while it is closed */
    const File *reported; /* the last that the report was told of */
    uint32_t attributes;
    Buffer line;    /* input: the record in hand. Output: what of it has not been written */
    int64_t column; /* how many lie before the next character */
    int64_t line_size, page_size, line_number, page_number;
    int64_t items;       /* of the last GET or PUT */
    char control;        /* the carriage control of the line in hand; 0 once that is written */
    bool in_line;        /* input: there is a record in hand. Output: the line counts though it may be empty */
    bool at_end;         /* ENDFILE has been raised */
    bool page_full;      /* ENDPAGE has been raised for this page */
    bool owes_separator; /* GET LIST has read an item, and not yet the comma that may follow it */
    bool located;        /* `line` is a record that LOCATE has yet to write */
    bool as_bytes;       /* and it, or the one that was last read, is unformatted */
    uint64_t record_start;
};

/* The file, opened if need be, with these attributes; otherwise it raises a condition, and does not return. */
PlOpenFile *pl_file_for(PlFile *file, uint32_t attributes, uint32_t site);
/* Makes the next line of text the file's `line`. False at the end, for which it raises nothing. */
bool pl_read_line(PlOpenFile *open, uint32_t site);
/* Writes what there is of the line. Unless it is `held`, that ends it. */
void pl_write_line(PlOpenFile *open, bool held, uint32_t site);
/* Writes the record that LOCATE made, if there is one. */
void pl_write_located(PlOpenFile *open, uint32_t site);
/* Raises ENDFILE. */
void pl_meet_end(PlOpenFile *open, uint32_t site);
/* Raises TRANSMIT and then ERROR; a limit of the job aborts at once. */
_Noreturn void pl_transmit_fault(PlOpenFile *open, const IoFault *fault, uint32_t site);
/* Writes the unfinished line of each file. */
void pl_finish_files(uint32_t site);

#endif
