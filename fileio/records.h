/* The records of a file of any form, and conversion from one form to another. Nothing here holds a whole file. */
#ifndef FILEIO_RECORDS_H
#define FILEIO_RECORDS_H

#include "fileio/tape.h"

typedef struct {
    Source source;
    Reader reader;
    Form form;
    Tape tape;
    Span block; /* what is left of a tape block that holds many records */
    char card[CARD_COLUMNS];
    uint64_t count; /* of the records read, marks aside */
} RecordReader;

/* The reader must not be moved while it is open. */
void records_open(RecordReader *records, const Source *source, Form form);
/* The next record, in the form's code, or a tape mark; it lasts until the next call. Text that was padded to a fixed
 * length comes without its trailing blanks. False at the end, and at a problem. */
bool records_next(RecordReader *records, Block *record);
/* Returns whether there was no problem. */
bool records_close(RecordReader *records);

/* The size of a text file without the Ctrl-Z that ends it, and whatever padding follows that. */
uint64_t records_size_before_ctrl_z(const Source *source, Code code);

/* Writes the file in another form. A character or a record that the new form cannot hold is a problem that names the
 * record. Tape marks are dropped unless the new form is a tape. The sink is not flushed. */
bool records_convert(const Source *source, Form from, Sink *sink, Form to);

#endif
