#include "engine/runtime/pli/file.h"

#include "engine/runtime/activity.h"
#include "engine/runtime/pli/conditions.h"
#include "engine/runtime/pli/file_code.h"
#include "engine/runtime/units.h"
#include "fileio/base/memory.h"

#include <stdio.h>

enum { PRINT_COLUMNS = 120, PRINT_LINES = 60, LONGEST_LINE = 32760 };
enum { ONCODE_CONFLICT = 81, ONCODE_NO_CARD = 84, ONCODE_WRONG_USE = 1004, ONCODE_NO_FILE = 1001 };
enum { DIRECTIONS = PL_INPUT | PL_OUTPUT | PL_UPDATE };

static PlOpenFile *all_files;

static Channel *the_channel(bool reading) {
    static Channel channel;
    if (channel.own == NULL) {
        channel_init(&channel, activity_machine(), NULL);
    }
    channel_begin(&channel, reading, RECORD_LIMIT);
    return &channel;
}

/* ---- Lines ---- */

void pl_transmit_fault(PlOpenFile *open, const IoFault *fault, uint32_t site) {
    if (fault->status >= IO_LINE_LIMIT) {
        statement_abort(fault, site, file_title(open->file), 0);
    }
    IoFault kept = *fault;
    PlSignal signal = {.condition = PL_TRANSMIT, .key = open->owner, .site = site, .words = kept.words};
    open->located = open->in_line = false;
    open->column = 0;
    pl_signal(signal);
    pl_fail(signal);
}

void pl_meet_end(PlOpenFile *open, uint32_t site) {
    open->at_end = true;
    pl_signal((PlSignal){.condition = PL_ENDFILE, .key = open->owner, .site = site});
}

bool pl_read_line(PlOpenFile *open, uint32_t site) {
    Channel *channel = the_channel(true);
    buffer_truncate(&open->line, 0);
    open->column = 0;
    open->in_line = !open->at_end && record_read_text(open->file, channel);
    if (open->in_line) {
        buffer_append(&open->line, channel->text, channel->length);
    } else if (!open->at_end && channel->status != IO_END) {
        pl_transmit_fault(open, &channel->fault, site);
    }
    return open->in_line;
}

void pl_write_line(PlOpenFile *open, bool held, uint32_t site) {
    Channel *channel = the_channel(false);
    if (open->control != '\0') {
        channel->text[channel->length++] = open->control;
    }
    memcpy(channel->text + channel->length, buffer_text(&open->line), open->line.length);
    channel->length += open->line.length;
    buffer_truncate(&open->line, 0);
    bool controlled = (open->attributes & PL_PRINT) != 0 || open->file->use.file.medium == MEDIUM_PRINTER;
    open->control = controlled && !held ? ' ' : '\0';
    if (!held) {
        open->column = 0;
        open->in_line = false;
    }
    if (!record_write_text(open->file, channel, held)) {
        pl_transmit_fault(open, &channel->fault, site);
    }
}

static void finish_output(PlOpenFile *open, uint32_t site) {
    if (open->file != NULL && (open->attributes & PL_OUTPUT) != 0) {
        pl_write_located(open, site);
        if (open->column > 0) {
            pl_write_line(open, false, site);
        }
    }
}

void pl_finish_files(uint32_t site) {
    for (PlOpenFile *open = all_files; open != NULL; open = open->next) {
        finish_output(open, site);
    }
}

/* ---- Opening ---- */

static PlOpenFile *state_of(PlFile *file, uint32_t site) {
    if (file == NULL) {
        jrt_pli_error(ONCODE_NO_FILE, site, "the FILE variable has no value");
    }
    if (file->state == NULL) {
        file->state = memory_allocate(1, sizeof *file->state);
        *file->state = (PlOpenFile){.owner = file, .next = all_files};
        all_files = file->state;
    }
    return file->state;
}

static uint32_t with_defaults(uint32_t attributes, const char *name) {
    if (strcmp(name, "SYSPRINT") == 0 && (attributes & (PL_RECORDS | PL_INPUT)) == 0) {
        attributes |= PL_PRINT;
    }
    attributes |= (attributes & PL_PRINT) != 0 ? PL_OUTPUT | PL_STREAM : 0;
    attributes |= (attributes & PL_UPDATE) != 0 ? PL_RECORDS : 0;
    attributes |= (attributes & DIRECTIONS) == 0 ? PL_INPUT : 0;
    return attributes | ((attributes & PL_RECORDS) == 0 ? PL_STREAM : 0);
}

/* A title such as '/NAME,TYPE(TEXT)', of later compilers, gives a name and no file code. */
static File *find_file(const char *title, bool output, bool print, IoFault *fault) {
    char name[FILE_NAME_LIMIT];
    char code[3] = "";
    if (title[0] == '/') {
        snprintf(name, sizeof name, "%.*s", (int)strcspn(title + 1, ","), title + 1);
    } else {
        snprintf(name, sizeof name, "%s", title);
        pl_file_code(name, code);
    }
    File *file = code[0] != '\0' ? file_with_code(code) : NULL;
    file = file != NULL ? file : file_with_name(name);
    if (file == NULL && output) {
        return file_make_scratch(code, code[0] != '\0' ? "" : name, print ? MEDIUM_PRINTER : MEDIUM_DISK, fault);
    }
    if (file == NULL && code[0] != '\0') {
        io_fail(fault, IO_NO_CARD, "no card gives file code %s a file to read; add a $ PRMFL, $ FILE or $ DATA card",
                code);
    } else if (file == NULL) {
        io_fail(fault, IO_NO_CARD, "there is no file %.100s to read; stage it with --file", name);
    }
    return file;
}

static File *ready_file(const char *title, uint32_t attributes, IoFault *fault) {
    if (__builtin_popcount(attributes & DIRECTIONS) > 1 || ((attributes & PL_STREAM) && (attributes & PL_RECORDS))) {
        io_fail(fault, IO_BAD_SPECIFIER, "its attributes conflict with this use of it");
        return NULL;
    }
    bool output = (attributes & PL_OUTPUT) != 0;
    File *file = find_file(title, output, (attributes & PL_PRINT) != 0, fault);
    bool ready = file != NULL && (output || record_prepare_read(file, fault)) &&
                 ((attributes & PL_INPUT) != 0 || record_prepare_write(file, fault));
    if (ready && output && !file->use.file.append) {
        ready = file_empty(file, fault) && record_prepare_write(file, fault);
    }
    return ready ? file : NULL;
}

static void begin_use(PlOpenFile *open, File *file, uint32_t attributes, int64_t line_size, int64_t page_size) {
    Medium medium = file->use.file.medium;
    bool print = (attributes & PL_PRINT) != 0 || medium == MEDIUM_PRINTER;
    if (line_size <= 0 && (attributes & PL_OUTPUT) == 0) {
        line_size = open->reported == file ? open->line_size : 0;
    } else if (line_size <= 0) {
        line_size = print ? PRINT_COLUMNS : medium == MEDIUM_PUNCH ? PL_CARD_COLUMNS : LONGEST_LINE;
    }
    if (open->reported != file && strchr(file->use.file.code, '*') == NULL) {
        activity_note((StagePlace){0}, "The PL/I file %.64s is %s.", open->owner->name, file_title(file));
    }
    buffer_truncate(&open->line, 0);
    *open = (PlOpenFile){.owner = open->owner,
                         .next = open->next,
                         .file = file,
                         .reported = file,
                         .attributes = attributes,
                         .line = open->line,
                         .line_size = line_size < LONGEST_LINE ? line_size : LONGEST_LINE,
                         .page_size = page_size > 0 ? page_size : PRINT_LINES,
                         .line_number = 1,
                         .page_number = 1,
                         .control = print ? ' ' : '\0'};
}

void jrt_pli_open(PlFile *file, uint32_t attributes, PlText title, int64_t line_size, int64_t page_size,
                  uint32_t site) {
    PlOpenFile *open = state_of(file, site);
    if (open->file != NULL) {
        return;
    }
    const char *name = file->name;
    title = jrt_pli_trim(title, (PlText){" ", 1}, (PlText){" ", 1});
    if (title.length > 0) {
        name = jrt_pli_join(title, (PlText){"", 1}).at;
    }
    IoFault fault = {0};
    attributes = with_defaults(attributes | file->attributes, file->name);
    File *found = ready_file(name, attributes, &fault);
    if (found != NULL) {
        begin_use(open, found, attributes, line_size, page_size);
    } else {
        pl_signal((PlSignal){.condition = PL_UNDEFINEDFILE,
                             .key = file,
                             .site = site,
                             .oncode = fault.status == IO_BAD_SPECIFIER ? ONCODE_CONFLICT : ONCODE_NO_CARD,
                             .words = fault.words});
    }
}

PlOpenFile *pl_file_for(PlFile *file, uint32_t attributes, uint32_t site) {
    PlOpenFile *open = state_of(file, site);
    if (open->file == NULL) {
        bool updating = (file->attributes & PL_UPDATE) != 0;
        jrt_pli_open(file, attributes & ~(updating ? DIRECTIONS : 0U), (PlText){0}, 0, 0, site);
    }
    uint32_t allowed = open->attributes | ((open->attributes & PL_UPDATE) != 0 ? PL_INPUT : 0);
    if (open->file == NULL || (attributes & ~allowed) != 0) {
        jrt_pli_error(ONCODE_WRONG_USE, site, "the file %.64s is not open for %s %s", file->name,
                      attributes & PL_STREAM ? "STREAM" : "RECORD",
                      attributes & PL_INPUT    ? "INPUT"
                      : attributes & PL_OUTPUT ? "OUTPUT"
                                               : "UPDATE");
    }
    return open;
}

void jrt_pli_close(PlFile *file, uint32_t site) {
    PlOpenFile *open = state_of(file, site);
    IoFault fault = {0};
    if (open->file == NULL) {
        return;
    }
    finish_output(open, site);
    bool marks = (open->attributes & PL_OUTPUT) != 0 && open->file->use.file.medium == MEDIUM_TAPE;
    if ((marks && !record_endfile(open->file, &fault)) || !file_close(open->file, &fault)) {
        pl_transmit_fault(open, &fault, site);
    }
    open->file = NULL;
}

static const PlOpenFile *state_or_none(const PlFile *file) {
    static const PlOpenFile none;
    return file != NULL && file->state != NULL ? file->state : &none;
}

int64_t jrt_pli_lineno(const PlFile *file) {
    return state_or_none(file)->line_number;
}

int64_t jrt_pli_pageno(const PlFile *file) {
    return state_or_none(file)->page_number;
}

int64_t jrt_pli_count(const PlFile *file) {
    return state_or_none(file)->items;
}

bool jrt_pli_endfile(const PlFile *file) {
    return state_or_none(file)->at_end;
}
