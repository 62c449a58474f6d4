/* Bytes in and out, whether they lie in memory, in a host file or in the store.
 *
 * A source or sink that fails notes it in its Problem. So a loop may run until the bytes give out, and look once. */
#ifndef FILEIO_BASE_STREAM_H
#define FILEIO_BASE_STREAM_H

#include "fileio/base/buffer.h"
#include "fileio/base/problem.h"

#include <stdint.h>

enum { STREAM_BLOCK = 256 * 1024 };

typedef struct {
    const char *bytes;
    size_t length;
} Span;

/* Bytes of a known size, which can be read in any order and any number of times. */
typedef struct Source Source;
struct Source {
    bool (*read)(const Source *source, uint64_t offset, char *bytes, size_t length);
    union {
        const char *memory;
        int descriptor;
        void *context;
    };
    uint64_t size;
    const char *name; /* for messages */
    Problem *problem;
};

/* Neither takes ownership of what it reads. */
Source source_of_memory(const char *bytes, size_t size, const char *name, Problem *problem);
Source source_of_descriptor(int descriptor, uint64_t size, const char *name, Problem *problem);

/* A window that moves forward over a source. Set `source`, and `offset` if it is not 0. */
typedef struct {
    const Source *source;
    uint64_t offset;
    char *window;
    size_t start, end, capacity;
} Reader;

/* The bytes from the offset on: at least `wanted`, unless the source ends or fails. They last until the next peek. */
Span reader_peek(Reader *reader, size_t wanted);
void reader_skip(Reader *reader, uint64_t count);
void reader_free(Reader *reader);

/* Gathers bytes and drains them in pieces of exactly STREAM_BLOCK, but for the last before a flush. */
typedef struct Sink Sink;
struct Sink {
    bool (*drain)(Sink *sink, const char *bytes, size_t length);
    union {
        int descriptor;
        void *context;
    };
    uint64_t size; /* of all that was written */
    const char *name;
    Problem *problem;
    Buffer pending;
    bool unread; /* it is a pipe whose reader has gone, so the writer may as well stop */
};

Sink sink_to_buffer(Buffer *buffer, Problem *problem);
Sink sink_to_descriptor(int descriptor, const char *name, Problem *problem);
/* For a conversion that is run only to see whether it can be done. */
Sink sink_to_nowhere(Problem *problem);

/* Each returns whether there is still no problem. After one, nothing more is written. */
bool sink_write(Sink *sink, const void *bytes, size_t length);
bool sink_copy(Sink *sink, const Source *source);
/* Drains what is pending and frees the sink's memory. The sink may be written to again. */
bool sink_flush(Sink *sink);

#endif
