/* A growing string of bytes. A zeroed Buffer is empty and ready; once written to, it has a NUL after its bytes. */
#ifndef FILEIO_BASE_BUFFER_H
#define FILEIO_BASE_BUFFER_H

#include <stdarg.h>
#include <stddef.h>

typedef struct {
    char *bytes;
    size_t length;
    size_t capacity;
} Buffer;

/* Lengthens the buffer by `length` bytes, which the caller fills, and returns the first of them. */
char *buffer_extend(Buffer *buffer, size_t length) __attribute__((returns_nonnull));
void buffer_append(Buffer *buffer, const void *bytes, size_t length);
void buffer_puts(Buffer *buffer, const char *text);
void buffer_putc(Buffer *buffer, char byte);
void buffer_fill(Buffer *buffer, char byte, size_t count);
void buffer_printf(Buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));
void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments) __attribute__((format(printf, 2, 0)));
void buffer_truncate(Buffer *buffer, size_t length);
/* The contents as a C string, "" when there are none. */
const char *buffer_text(const Buffer *buffer) __attribute__((returns_nonnull));
void buffer_free(Buffer *buffer);

#endif
