#include "fileio/base/stream.h"

#include "fileio/base/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool read_memory(const Source *source, uint64_t offset, char *bytes, size_t length) {
    memcpy(bytes, source->memory + offset, length);
    return true;
}

static bool read_descriptor(const Source *source, uint64_t offset, char *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t got = pread(source->descriptor, bytes + done, length - done, (off_t)(offset + done));
        if (got == 0) {
            return problem_input(source->problem, "%s grew shorter while it was being read", source->name);
        }
        if (got < 0 && errno != EINTR) {
            return problem_errno(source->problem, "cannot read %s", source->name);
        }
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

Source source_of_memory(const char *bytes, size_t size, const char *name, Problem *problem) {
    return (Source){.read = read_memory, .memory = bytes, .size = size, .name = name, .problem = problem};
}

Source source_of_descriptor(int descriptor, uint64_t size, const char *name, Problem *problem) {
    return (Source){.read = read_descriptor, .descriptor = descriptor, .size = size, .name = name, .problem = problem};
}

static void refill(Reader *reader, size_t wanted) {
    const Source *source = reader->source;
    size_t held = reader->end - reader->start;
    uint64_t left = source->size - reader->offset;
    size_t goal = wanted > STREAM_BLOCK ? wanted : STREAM_BLOCK;
    goal = goal < left ? goal : (size_t)left;
    if (reader->window == NULL || reader->capacity < goal) {
        reader->window = memory_resize(reader->window, goal, 1);
        reader->capacity = goal;
    }
    memmove(reader->window, reader->window + reader->start, held);
    reader->start = 0;
    reader->end = source->read(source, reader->offset + held, reader->window + held, goal - held) ? goal : 0;
}

Span reader_peek(Reader *reader, size_t wanted) {
    size_t held = reader->end - reader->start;
    if (held < wanted && reader->offset + held < reader->source->size) {
        refill(reader, wanted);
    }
    return reader->window == NULL ? (Span){"", 0} : (Span){reader->window + reader->start, reader->end - reader->start};
}

void reader_skip(Reader *reader, uint64_t count) {
    reader->start = count < reader->end - reader->start ? reader->start + (size_t)count : reader->end;
    reader->offset += count;
}

void reader_free(Reader *reader) {
    free(reader->window);
    *reader = (Reader){0};
}

static bool drain_to_buffer(Sink *sink, const char *bytes, size_t length) {
    buffer_append(sink->context, bytes, length);
    return true;
}

static bool drain_to_descriptor(Sink *sink, const char *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t written = write(sink->descriptor, bytes + done, length - done);
        if (written < 0 && errno == EPIPE) {
            sink->unread = true;
            return true; /* the reader, such as `head`, has seen all that it wants */
        }
        if (written < 0 && errno != EINTR) {
            return problem_errno(sink->problem, "cannot write %s", sink->name);
        }
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

Sink sink_to_buffer(Buffer *buffer, Problem *problem) {
    return (Sink){.drain = drain_to_buffer, .context = buffer, .problem = problem};
}

Sink sink_to_descriptor(int descriptor, const char *name, Problem *problem) {
    return (Sink){.drain = drain_to_descriptor, .descriptor = descriptor, .name = name, .problem = problem};
}

Sink sink_to_nowhere(Problem *problem) {
    return (Sink){.problem = problem};
}

static void drain(Sink *sink, const char *bytes, size_t length) {
    if (length > 0 && problem_none(sink->problem)) {
        sink->drain(sink, bytes, length);
    }
}

bool sink_write(Sink *sink, const void *bytes, size_t length) {
    sink->size += length;
    for (const char *next = bytes; length > 0 && sink->drain != NULL;) {
        size_t room = STREAM_BLOCK - sink->pending.length;
        size_t piece = length < room ? length : room;
        if (piece == STREAM_BLOCK) {
            drain(sink, next, piece);
        } else {
            buffer_append(&sink->pending, next, piece);
        }
        if (sink->pending.length == STREAM_BLOCK) {
            drain(sink, sink->pending.bytes, STREAM_BLOCK);
            buffer_truncate(&sink->pending, 0);
        }
        next += piece;
        length -= piece;
    }
    return problem_none(sink->problem);
}

bool sink_copy(Sink *sink, const Source *source) {
    Reader reader = {.source = source};
    for (Span span = reader_peek(&reader, 1); span.length > 0 && sink_write(sink, span.bytes, span.length);
         span = reader_peek(&reader, 1)) {
        reader_skip(&reader, span.length);
    }
    reader_free(&reader);
    return problem_none(sink->problem) && problem_none(source->problem);
}

bool sink_flush(Sink *sink) {
    drain(sink, sink->pending.bytes, sink->pending.length);
    buffer_free(&sink->pending);
    return problem_none(sink->problem);
}
