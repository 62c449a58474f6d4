#include "engine/format/status.h"

#include "fileio/base/memory.h"

#include <inttypes.h>
#include <stdio.h>

static const struct {
    IoStatus status;
    const char *words;
} table[] = {
    {IO_END, "there is no more to read"},
    {IO_RECORD_OVERRUN, "the list and the format need more characters than the record has"},
    {IO_NO_DESCRIPTOR, "the format has no descriptor for a list item"},
    {IO_SLASH, "this machine allows no / in the format of an ENCODE or a DECODE"},
    {IO_TEXT_TOO_WIDE, "an A field is wider than its list item"},
    {IO_INPUT_TYPE, "the descriptor does not suit the type of the list item"},
    {IO_INTEGER_EXPONENT, "an integer has an exponent"},
    {IO_INTEGER_POINT, "an integer has a decimal point"},
    {IO_SECOND_POINT, "a number has two decimal points"},
    {IO_BAD_CHARACTER, "a number holds a character that is no part of one"},
    {IO_TOO_LARGE, "a number is too large for its list item"},
    {IO_SECOND_EXPONENT, "a number has two exponents"},
    {IO_OUTPUT_TYPE, "the descriptor does not suit the type of the list item"},
};

const char *io_status_words(IoStatus status) {
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if (table[i].status == status) {
            return table[i].words;
        }
    }
    return "the statement cannot be carried out";
}

bool io_fail(IoFault *fault, IoStatus status, const char *format, ...) {
    *fault = (IoFault){.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault->words, sizeof fault->words, format, arguments);
    va_end(arguments);
    return false;
}

void io_fault_describe(const IoFault *fault, const char *place, uint64_t record, Buffer *out) {
    /* The JAERI paper prints no number for a field that became asterisks. */
    if (fault->status > IO_OK && fault->status < IO_LINE_LIMIT && fault->status != IO_OUTPUT_TYPE) {
        buffer_printf(out, "ERROR %02d: ", fault->status);
    }
    buffer_puts(out, fault->words);
    if (place[0] != '\0') {
        buffer_printf(out, ", in %s", place);
    }
    if (record > 0) {
        buffer_printf(out, ", record %" PRIu64, record);
    }
    if (fault->column > 0) {
        buffer_printf(out, ", column %zu", fault->column);
    }
    if (fault->field[0] != '\0') {
        buffer_printf(out, ": '%s'", fault->field);
    }
    if (fault->edit != NULL) {
        buffer_puts(out, " under ");
        edit_spell(fault->edit, out);
    }
}
