#include "fileio/base/buffer.h"

#include "fileio/base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SPARE = 64 };

static void reserve(Buffer *buffer, size_t more) {
    if (buffer->bytes == NULL || buffer->capacity - buffer->length <= more) {
        buffer->capacity = 2 * buffer->length + more + SPARE;
        buffer->bytes = memory_resize(buffer->bytes, buffer->capacity, 1);
    }
}

char *buffer_extend(Buffer *buffer, size_t length) {
    reserve(buffer, length);
    char *room = buffer->bytes + buffer->length;
    buffer->length += length;
    room[length] = '\0';
    return room;
}

void buffer_append(Buffer *buffer, const void *bytes, size_t length) {
    char *room = buffer_extend(buffer, length);
    if (length > 0) {
        memcpy(room, bytes, length);
    }
}

void buffer_puts(Buffer *buffer, const char *text) {
    buffer_append(buffer, text, strlen(text));
}

void buffer_putc(Buffer *buffer, char byte) {
    *buffer_extend(buffer, 1) = byte;
}

void buffer_fill(Buffer *buffer, char byte, size_t count) {
    memset(buffer_extend(buffer, count), byte, count);
}

void buffer_printf(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    reserve(buffer, SPARE);
    size_t room = buffer->capacity - buffer->length;
    int written = vsnprintf(buffer->bytes + buffer->length, room, format, arguments);
    size_t length = written > 0 ? (size_t)written : 0;
    if (length >= room) {
        reserve(buffer, length);
        vsnprintf(buffer->bytes + buffer->length, length + 1, format, again);
    }
    va_end(again);
    buffer_extend(buffer, length);
}

void buffer_truncate(Buffer *buffer, size_t length) {
    if (length < buffer->length) {
        buffer->length = length;
        buffer->bytes[length] = '\0';
    }
}

const char *buffer_text(const Buffer *buffer) {
    return buffer->bytes != NULL ? buffer->bytes : "";
}

void buffer_free(Buffer *buffer) {
    free(buffer->bytes);
    *buffer = (Buffer){0};
}
