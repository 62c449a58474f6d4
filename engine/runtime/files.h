/* The files of the activity: those that the plan staged, and the scratch files that the program makes. */
#ifndef ENGINE_RUNTIME_FILES_H
#define ENGINE_RUNTIME_FILES_H

#include "engine/format/status.h"
#include "engine/runtime/stage.h"
#include "engine/runtime/stream.h"

enum { FILES_LIMIT = 4096, FILE_NAME_LIMIT = 1024 };

typedef enum { FILE_IDLE, FILE_PRINTING /* formatted output, which may be nested */, FILE_BUSY } FileActivity;

typedef struct {
    StageFileUse use;
    Buffer strings; /* that a scratch file's use points to */
    Stream stream;
    bool exists;    /* as far as the program can tell */
    bool temporary; /* STATUS='SCRATCH': nothing of it is kept */
    FileActivity activity;
    uint64_t floor; /* the size that permission to append protects */

    /* The place of sequential access, beside the stream's position. */
    uint64_t record;       /* how many lie before it */
    bool past_end;         /* a read has found the end, and BACKSPACE has that to undo first */
    bool after_line_end;   /* it is known to follow a whole line */
    bool line_open;        /* the last output ended with $, and its line has no end yet */
    size_t columns_read;   /* of the record at the position, by ADVANCE='NO' */
    bool unfinished;       /* an unformatted record is being written ... */
    uint64_t record_start; /* ... from here */

    /* Where ENDFILE has left marks on a disk. They last only for the activity. */
    uint64_t *marks;
    size_t mark_count, marks_passed;
} File;

/* The plan must outlive the activity. `folder` is the stage, as an open directory. */
void files_begin(int folder, const StagePlan *plan);

/* Each gives null if there is none. A name is matched exactly, then in either case, then as a file code. */
File *file_with_code(const char *code);
File *file_with_name(const char *name);
/* Makes an empty file, at a path that owes nothing to its name. Null after a fault. */
File *file_make_scratch(const char *code, const char *name, Medium medium, IoFault *fault);

/* Readies the stream, at the start of the file or where appending begins; it does nothing to one that is ready. */
bool file_open(File *file, IoFault *fault);
/* Releases the stream, so that the next use starts afresh. A printer and the card input keep their place. */
bool file_close(File *file, IoFault *fault);
/* Leaves the file with no records, if it can be written. */
bool file_empty(File *file, IoFault *fault);
bool file_delete(File *file, IoFault *fault);

/* What messages call the file: `file code 10`, or `file NAME`. It lasts until the next call. */
const char *file_title(const File *file);
/* Whether the stream is free of errors; if not, fills in the fault. */
bool file_is_sound(const File *file, IoFault *fault);

/* Each charges against a limit of the job, or fails. */
bool files_allow_line(IoFault *fault);
bool files_allow_size(uint64_t size, IoFault *fault);

/* A signal handler may call these two. The first puts all that has been printed in its staged files. */
void files_save_printed(void);
/* Writes out every file and lists them in the outcome. Returns one that could not be written, or null. */
const File *files_finish(StageOutcome *outcome);

#endif
