/* READ, WRITE, REWRITE and LOCATE on sequential files. */
#include "engine/runtime/pli/conditions.h"
#include "engine/runtime/pli/file.h"
#include "engine/runtime/pli/number.h"

enum { ONCODE_VARIABLE_SHORT = 21, ONCODE_VARIABLE_LONG = 22, ONCODE_NOTHING_READ = 1007, COUNT_BYTES = 4 };

static const PlType fixed_text = {.kind = PL_CHARACTER}, varying_text = {.kind = PL_CHARACTER, .varying = true};

/* An unformatted record has its length before and after it, which no text does. */
static bool next_is_unformatted(File *file) {
    Stream *stream = &file->stream;
    uint64_t start = stream->position;
    uint32_t before = 0, after = 0;
    if (file->use.file.medium != MEDIUM_DISK || stream_read(stream, &before, COUNT_BYTES) != COUNT_BYTES ||
        (uint64_t)before + COUNT_BYTES > stream->size - stream->position) {
        stream->position = start;
        return false;
    }
    stream->position += before;
    stream_read(stream, &after, COUNT_BYTES);
    stream->position = start;
    return before == after;
}

static bool read_block(PlOpenFile *open, uint32_t site) {
    IoFault fault = {0};
    Block block = {0};
    buffer_truncate(&open->line, 0);
    open->in_line = block_begin_read(open->file, &block, &fault);
    if (open->in_line) {
        stream_read(&open->file->stream, buffer_extend(&open->line, block.length), block.length);
        open->in_line = block_end_read(open->file, &block, &fault);
    }
    if (!open->in_line && fault.status != IO_END) {
        pl_transmit_fault(open, &fault, site);
    }
    return open->in_line;
}

/* Null after ENDFILE. */
static PlOpenFile *read_record(PlFile *file, uint32_t site) {
    PlOpenFile *open = pl_file_for(file, PL_RECORDS | PL_INPUT, site);
    bool tape = open->file->use.file.medium == MEDIUM_TAPE;
    open->as_bytes = !open->at_end && next_is_unformatted(open->file);
    open->record_start = open->file->stream.position + (open->as_bytes || tape ? COUNT_BYTES : 0);
    if (open->as_bytes ? read_block(open, site) : pl_read_line(open, site)) {
        open->column = (int64_t)open->line.length;
        return open;
    }
    pl_meet_end(open, site);
    return NULL;
}

static void raise_record(PlFile *file, bool variable_is_short, uint32_t site) {
    pl_signal((PlSignal){.condition = PL_RECORD,
                         .key = file,
                         .site = site,
                         .oncode = variable_is_short ? ONCODE_VARIABLE_SHORT : ONCODE_VARIABLE_LONG,
                         .words = variable_is_short ? "the record is longer than the variable"
                                                    : "the record is shorter than the variable"});
}

static PlItem item_of(const void *address, int64_t size, PlRecordForm form) {
    bool varying = form == PL_AS_VARYING;
    return (PlItem){varying ? &varying_text : &fixed_text, (void *)address, size - (varying ? PL_VARYING_PREFIX : 0)};
}

void jrt_pli_read(PlFile *file, void *address, int64_t size, PlRecordForm form, uint32_t site) {
    PlOpenFile *open = read_record(file, site);
    if (open == NULL) {
        return;
    }
    PlItem item = item_of(address, size, form);
    PlText record = {(char *)buffer_text(&open->line), (int64_t)open->line.length};
    pl_store_text(item, record);
    /* Blanks at the end of a line of text are neither missed nor too many. */
    if (form == PL_AS_BYTES ? record.length != size
                            : jrt_pli_search(record, (PlText){" ", 1}, item.length + 1, false)) {
        raise_record(file, record.length > item.length, site);
    }
}

void jrt_pli_read_set(PlFile *file, void *pointer, uint32_t site) {
    enum { PADDING = 256 };
    PlOpenFile *open = read_record(file, site);
    if (open != NULL) {
        buffer_fill(&open->line, ' ', PADDING);
        memcpy(pointer, &open->line.bytes, sizeof open->line.bytes);
    }
}

void jrt_pli_ignore(PlFile *file, int64_t count, uint32_t site) {
    while (count-- > 0 && read_record(file, site) != NULL) {
    }
}

void pl_write_located(PlOpenFile *open, uint32_t site) {
    if (!open->located) {
        return;
    }
    open->located = false;
    IoFault fault = {0};
    Block block = {0};
    if (open->line.length > RECORD_LIMIT - 1 && (!open->as_bytes || open->file->use.file.medium == MEDIUM_TAPE)) {
        io_fail(&fault, IO_RECORD_OVERRUN, "a record must have fewer than %d characters", RECORD_LIMIT);
        pl_transmit_fault(open, &fault, site);
    }
    if (!open->as_bytes || open->file->use.file.medium == MEDIUM_NULL) {
        buffer_truncate(&open->line, open->as_bytes ? 0 : open->line.length);
        pl_write_line(open, false, site);
        return;
    }
    if (!block_begin_write(open->file, &block, &fault)) {
        pl_transmit_fault(open, &fault, site);
    }
    open->file->use.unformatted = true;
    stream_write(&open->file->stream, buffer_text(&open->line), open->line.length);
    if (!block_end_write(open->file, &block, '\0', &fault)) {
        pl_transmit_fault(open, &fault, site);
    }
}

void *jrt_pli_locate(PlFile *file, int64_t size, PlRecordForm form, uint32_t site) {
    PlOpenFile *open = pl_file_for(file, PL_RECORDS | PL_OUTPUT, site);
    pl_write_located(open, site);
    buffer_truncate(&open->line, 0);
    open->located = true;
    open->as_bytes = form != PL_AS_TEXT;
    return memset(buffer_extend(&open->line, (size_t)size), open->as_bytes ? 0 : ' ', (size_t)size);
}

void jrt_pli_write(PlFile *file, const void *address, int64_t size, PlRecordForm form, uint32_t site) {
    PlText record = pl_item_text(item_of(address, size, form));
    void *room = jrt_pli_locate(file, record.length, form == PL_AS_BYTES ? form : PL_AS_TEXT, site);
    memcpy(room, record.at, (size_t)record.length);
    pl_write_located(file->state, site);
}

void jrt_pli_rewrite(PlFile *file, const void *address, int64_t size, PlRecordForm form, uint32_t site) {
    PlOpenFile *open = pl_file_for(file, PL_RECORDS | PL_UPDATE, site);
    if (!open->in_line) {
        jrt_pli_error(ONCODE_NOTHING_READ, site, "REWRITE of the file %.64s follows no READ", file->name);
    }
    PlText old = {(char *)buffer_text(&open->line), open->column};
    PlText record = address != NULL ? pl_item_text(item_of(address, size, form)) : old;
    if (form == PL_AS_BYTES ? record.length != old.length
                            : jrt_pli_search(record, (PlText){" ", 1}, old.length + 1, false) != 0) {
        raise_record(file, record.length < old.length, site);
        return;
    }
    Stream *stream = &open->file->stream;
    uint64_t next = stream->position;
    stream->position = open->record_start;
    stream_write(stream, jrt_pli_justify(record, old.length, (PlText){0}, PL_LEFT).at, (size_t)old.length);
    stream->position = next;
    open->file->use.changed = true;
    open->file->use.unformatted = open->as_bytes;
    open->file->use.records_written++;
}
