#include "engine/runtime/records.h"

#include "fileio/base/memory.h"

#include <inttypes.h>

_Static_assert((int)STREAM_SLACK >= (int)CHANNEL_SLACK, "a record is read where it lies in the window");

enum { COUNT_BYTES = 4, CONTROL_Z = 0x1A };

static const uint32_t tape_mark = 0;
static const uint32_t end_of_medium = UINT32_MAX;

static bool is_tape(const File *file) {
    return file->use.file.medium == MEDIUM_TAPE;
}

static bool is_null(const File *file) {
    return file->use.file.medium == MEDIUM_NULL;
}

static void end_open_line(File *file) {
    if (file->line_open) {
        stream_write(&file->stream, "\n", 1);
        file->line_open = false;
    }
}

bool record_prepare_read(File *file, IoFault *fault) {
    const StageFile *staged = &file->use.file;
    if (staged->medium == MEDIUM_PRINTER) {
        return io_fail(fault, IO_NOT_PERMITTED, "a printer cannot be read");
    }
    /* What the activity has written itself, it may read back. */
    if (!staged->readable && !(file->use.changed && !staged->append) && !is_null(file)) {
        return io_fail(fault, IO_NOT_PERMITTED, "the file cannot be read; give it the permission R or R/W");
    }
    end_open_line(file);
    return file->stream.window != NULL || file_open(file, fault);
}

bool record_prepare_write(File *file, IoFault *fault) {
    const StageFile *staged = &file->use.file;
    if (staged->medium == MEDIUM_CARDS) {
        return io_fail(fault, IO_NOT_PERMITTED, "cards that are input cannot be written");
    }
    if (!staged->writable && !is_null(file)) {
        return io_fail(fault, IO_NOT_PERMITTED, "the file cannot be written; give it the permission W, R/W or A");
    }
    return file->stream.window != NULL || file_open(file, fault);
}

/* Sequential output ends the file where it begins. */
static bool begin_output(File *file, IoFault *fault) {
    if (file->stream.position < file->floor) {
        return io_fail(fault, IO_NOT_PERMITTED, "permission A lets records be added only at the end of the file");
    }
    if (file->stream.position < file->stream.size) {
        stream_truncate(&file->stream);
    }
    file->mark_count = file->marks_passed;
    file->past_end = false;
    file->columns_read = 0;
    file->use.changed = file->exists = true;
    return true;
}

/* Passes an ENDFILE's mark or the end of the data, if the next record would be either. */
static bool meets_end(File *file, IoFault *fault) {
    if (file->marks_passed < file->mark_count && file->marks[file->marks_passed] == file->stream.position) {
        file->marks_passed++;
    } else if (file->stream.position >= file->stream.size) {
        file->past_end = true;
    } else {
        return false;
    }
    io_fail(fault, IO_END, "%s", io_status_words(IO_END));
    return true;
}

static bool damaged(const File *file, IoFault *fault) {
    return file_is_sound(file, fault) &&
           io_fail(fault, IO_DAMAGED, "%s",
                   is_tape(file) ? "the tape image is damaged"
                                 : "the file does not hold unformatted sequential records here");
}

/* ---- Blocks ---- */

/* A tape block is padded to an even length. */
static uint64_t padded(const File *file, uint64_t length) {
    return length + (is_tape(file) ? length % 2 : 0);
}

static bool read_count(File *file, uint32_t *count) {
    return stream_read(&file->stream, count, COUNT_BYTES) == COUNT_BYTES;
}

bool block_begin_read(File *file, Block *block, IoFault *fault) {
    Stream *stream = &file->stream;
    if (meets_end(file, fault)) {
        return false;
    }
    uint64_t start = stream->position;
    uint32_t count = 0;
    bool counted = read_count(file, &count);
    if (counted && is_tape(file) && (count == tape_mark || count == end_of_medium)) {
        file->past_end = count == end_of_medium;
        stream->position = file->past_end ? start : stream->position;
        return io_fail(fault, IO_END, "%s", io_status_words(IO_END));
    }
    file->record++;
    if (!counted || padded(file, count) + COUNT_BYTES > stream->size - stream->position) {
        stream->position = stream->size;
        return damaged(file, fault);
    }
    *block = (Block){.start = stream->position, .length = count};
    return true;
}

bool block_end_read(File *file, const Block *block, IoFault *fault) {
    file->use.records_read++;
    if (block->direct) {
        return file_is_sound(file, fault);
    }
    uint32_t count = 0;
    file->stream.position = block->start + padded(file, block->length);
    return (read_count(file, &count) && count == block->length) || damaged(file, fault);
}

bool block_begin_write(File *file, Block *block, IoFault *fault) {
    if (file->use.file.medium == MEDIUM_PRINTER) {
        return io_fail(fault, IO_WRONG_ACCESS, "a printer takes only formatted records");
    }
    end_open_line(file);
    if (!begin_output(file, fault)) {
        return false;
    }
    file->record_start = file->stream.position;
    file->unfinished = true;
    file->after_line_end = false;
    stream_fill(&file->stream, 0, COUNT_BYTES);
    *block = (Block){.start = file->stream.position, .length = is_tape(file) ? RECORD_LIMIT : INT32_MAX};
    return file_is_sound(file, fault);
}

bool block_begin_direct(File *file, int64_t number, uint64_t length, bool writing, Block *block, IoFault *fault) {
    uint64_t end = 0;
    if (number < 1 || __builtin_mul_overflow((uint64_t)number, length, &end) || end > INT64_MAX) {
        return io_fail(fault, IO_NO_SUCH_RECORD, "no record can have the number %" PRId64, number);
    }
    *block = (Block){.start = end - length, .length = length, .direct = true};
    file->stream.position = block->start;
    file->record = (uint64_t)number;
    file->use.direct_length = length;
    stream_widen(&file->stream);
    if (!writing) {
        /* The last record of a file that came from elsewhere may be short. */
        block->length = end > file->stream.size ? file->stream.size - block->start : length;
        return block->start < file->stream.size ||
               io_fail(fault, IO_NO_SUCH_RECORD, "the record does not exist: the file has %" PRIu64,
                       file->stream.size / length);
    }
    if (block->start < file->floor) {
        return io_fail(fault, IO_NOT_PERMITTED, "permission A lets records be added only at the end of the file");
    }
    file->use.changed = file->exists = true;
    return files_allow_size(end, fault);
}

void block_abandon(File *file) {
    if (file->unfinished) {
        file->stream.position = file->record_start;
        stream_truncate(&file->stream);
        file->unfinished = false;
    }
}

bool block_end_write(File *file, const Block *block, char padding, IoFault *fault) {
    Stream *stream = &file->stream;
    uint64_t length = stream->position - block->start;
    file->use.records_written++;
    if (block->direct) {
        stream_fill(stream, padding, (size_t)(block->length - length));
        return file_is_sound(file, fault);
    }
    /* A block of no bytes would be a tape mark. */
    uint32_t count = (uint32_t)(length == 0 && is_tape(file) ? 1 : length);
    stream_fill(stream, padding, count - length);
    stream_fill(stream, 0, padded(file, count) - count);
    stream_write(stream, &count, COUNT_BYTES);
    stream->position = file->record_start;
    stream_write(stream, &count, COUNT_BYTES);
    stream->position = stream->size;
    file->unfinished = false;
    file->record++;
    return file_is_sound(file, fault) && files_allow_size(stream->size, fault);
}

/* ---- Lines ---- */

static bool too_long(IoFault *fault) {
    return io_fail(fault, IO_DAMAGED, "a record is longer than %d characters, so this is not a formatted file",
                   RECORD_LIMIT);
}

/* A line that the window does not hold whole is gathered in the channel's own room. */
static bool gather_line(File *file, Channel *channel, IoFault *fault) {
    Stream *stream = &file->stream;
    const char *view = NULL;
    const char *end = NULL;
    size_t length = 0;
    for (size_t count; end == NULL && (count = stream_view(stream, &view)) > 0;) {
        end = memchr(view, '\n', count);
        count = end != NULL ? (size_t)(end - view) : count;
        if (length + count <= RECORD_LIMIT + 1) {
            memcpy(channel->own + length, view, count);
        }
        length += count;
        stream->position += count + (end != NULL);
    }
    if (length > RECORD_LIMIT + 1 || (length > RECORD_LIMIT && channel->own[RECORD_LIMIT] != '\r')) {
        return too_long(fault);
    }
    channel->text = channel->own;
    channel->length = length;
    if (end == NULL && length == 1 && channel->own[0] == CONTROL_Z) {
        file->record--;
        return !meets_end(file, fault);
    }
    return file_is_sound(file, fault);
}

static bool read_line(File *file, Channel *channel, IoFault *fault) {
    if (meets_end(file, fault)) {
        return false;
    }
    const char *view = NULL;
    size_t count = stream_view(&file->stream, &view);
    const char *end = memchr(view, '\n', count);
    file->record++;
    if (end != NULL) {
        channel->text = (char *)view;
        channel->length = (size_t)(end - view);
        file->stream.position += channel->length + 1;
    } else if (!gather_line(file, channel, fault)) {
        return false;
    }
    channel->length -= channel->length > 0 && channel->text[channel->length - 1] == '\r';
    file->use.records_read++;
    return true;
}

static bool read_text_block(File *file, Channel *channel, IoFault *fault) {
    Block block = {0};
    if (!block_begin_read(file, &block, fault)) {
        return false;
    }
    channel->text = channel->own;
    channel->length = block.length <= RECORD_LIMIT ? stream_read(&file->stream, channel->own, block.length) : 0;
    return block_end_read(file, &block, fault) && (block.length <= RECORD_LIMIT || too_long(fault));
}

static bool tell(Channel *channel, bool succeeded) {
    channel->status = succeeded ? channel->status : channel->fault.status;
    return succeeded;
}

bool record_read_text(File *file, Channel *channel) {
    file->after_line_end = false;
    return tell(channel, is_tape(file) ? read_text_block(file, channel, &channel->fault)
                                       : read_line(file, channel, &channel->fault));
}

/* A file from elsewhere may lack the end of its last line. */
static void end_foreign_line(File *file) {
    const char *view = NULL;
    size_t count = stream_view_back(&file->stream, &view);
    if (count > 0 && view[count - 1] != '\n' && !file->use.unformatted) {
        stream_write(&file->stream, "\n", 1);
    }
    file->after_line_end = true;
}

/* A line feed within a record begins a line too. */
static bool charge_lines(const File *file, const Channel *channel, IoFault *fault) {
    bool allowed = file->line_open || files_allow_line(fault);
    const char *end = channel->text + channel->length;
    for (const char *at = channel->text; allowed && (at = memchr(at, '\n', (size_t)(end - at))) != NULL; at++) {
        allowed = files_allow_line(fault);
    }
    return allowed;
}

static bool write_line(File *file, Channel *channel, bool held, IoFault *fault) {
    if (file->use.file.medium == MEDIUM_PRINTER && !charge_lines(file, channel, fault)) {
        return false;
    }
    if (!file->line_open) {
        if (!begin_output(file, fault)) {
            return false;
        }
        if (!file->after_line_end) {
            end_foreign_line(file);
        }
        file->use.records_written++;
        file->record++;
    }
    channel->text[channel->length] = '\n';
    if (!files_allow_size(file->stream.position + channel->length + 1, fault)) {
        return false;
    }
    file->line_open = held;
    return stream_write(&file->stream, channel->text, channel->length + !held) || file_is_sound(file, fault);
}

static bool write_text_block(File *file, const Channel *channel, IoFault *fault) {
    Block block = {0};
    if (!block_begin_write(file, &block, fault)) {
        return false;
    }
    stream_write(&file->stream, channel->text, channel->length);
    return block_end_write(file, &block, ' ', fault);
}

bool record_write_text(File *file, Channel *channel, bool held) {
    if (is_null(file)) {
        file->use.records_written++;
        return true;
    }
    return tell(channel, is_tape(file) ? write_text_block(file, channel, &channel->fault)
                                       : write_line(file, channel, held, &channel->fault));
}

/* ---- Positioning ---- */

/* Whether the file has a position to move, and is ready to have it moved. */
static bool begin_moving(File *file, IoFault *fault) {
    fault->status = IO_OK;
    end_open_line(file);
    if (file->use.file.medium == MEDIUM_PRINTER || is_null(file)) {
        return false;
    }
    file->after_line_end = false;
    return file_open(file, fault);
}

bool record_rewind(File *file, IoFault *fault) {
    if (begin_moving(file, fault)) {
        file->stream.position = file->record = file->columns_read = file->marks_passed = 0;
        file->past_end = false;
    }
    return fault->status == IO_OK;
}

bool record_go_to_end(File *file, IoFault *fault) {
    if (begin_moving(file, fault)) {
        file->stream.position = file->stream.size;
        file->columns_read = 0;
        file->past_end = false;
        file->marks_passed = file->mark_count;
        while (file->marks_passed > 0 && file->marks[file->marks_passed - 1] == file->stream.size) {
            file->marks_passed--;
        }
    }
    return fault->status == IO_OK;
}

static void back_over_line(Stream *stream) {
    stream->position--;
    const char *view = NULL;
    for (size_t count; (count = stream_view_back(stream, &view)) > 0; stream->position -= count) {
        const char *end = memrchr(view, '\n', count);
        if (end != NULL) {
            stream->position -= (size_t)(view + count - end) - 1;
            return;
        }
    }
}

static bool back_over_block(File *file, IoFault *fault) {
    Stream *stream = &file->stream;
    uint64_t end = stream->position;
    uint32_t count = 0;
    stream->position -= end < COUNT_BYTES ? end : COUNT_BYTES;
    if (!read_count(file, &count) || stream->position != end) {
        stream->position = end;
        return damaged(file, fault);
    }
    bool mark = is_tape(file) && count == tape_mark;
    uint64_t length = mark ? COUNT_BYTES : COUNT_BYTES + padded(file, count) + COUNT_BYTES;
    if (length > end) {
        return damaged(file, fault);
    }
    stream->position -= length;
    file->record -= !mark && file->record > 0;
    return true;
}

bool record_backspace(File *file, bool unformatted, IoFault *fault) {
    if (!begin_moving(file, fault)) {
        return fault->status == IO_OK;
    }
    if (file->past_end || file->columns_read > 0) {
        file->past_end = false;
        file->columns_read = 0;
    } else if (file->marks_passed > 0 && file->marks[file->marks_passed - 1] == file->stream.position) {
        file->marks_passed--;
    } else if (file->stream.position > 0 && (unformatted || is_tape(file))) {
        return back_over_block(file, fault);
    } else if (file->stream.position > 0) {
        back_over_line(&file->stream);
        file->record -= file->record > 0;
    }
    return file_is_sound(file, fault);
}

bool record_endfile(File *file, IoFault *fault) {
    if (!record_prepare_write(file, fault) || !begin_moving(file, fault) || !begin_output(file, fault)) {
        return fault->status == IO_OK;
    }
    if (is_tape(file)) {
        stream_write(&file->stream, &tape_mark, COUNT_BYTES);
        return file_is_sound(file, fault) && files_allow_size(file->stream.size, fault);
    }
    /* The array doubles whenever its count reaches a power of two. */
    if ((file->mark_count & (file->mark_count - 1)) == 0) {
        file->marks = memory_resize(file->marks, 2 * file->mark_count + 1, sizeof *file->marks);
    }
    file->marks[file->mark_count++] = file->stream.position;
    file->marks_passed = file->mark_count;
    return true;
}
