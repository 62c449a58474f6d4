#include "fileio/transfer.h"

#include <inttypes.h>

enum { ACOS_BYTES_IN_A_WORD = 4 };

bool transfer_allows(Form form, const char *name, Problem *problem) {
    const char *kind = form.layout == LAYOUT_UNFORMATTED ? "unformatted"
                       : layout_is_tape(form.layout)     ? "a tape"
                       : form.layout == LAYOUT_BYTES     ? "random or binary"
                                                         : NULL;
    return kind == NULL ||
           problem_input(problem,
                         "%s is %s, and only a sequential formatted permanent file can pass between ACOS and HFP", name,
                         kind);
}

bool transfer_file(const Source *source, Form from, Sink *sink, Code to, Transfer *transfer) {
    *transfer = (Transfer){0};
    if (!transfer_allows(from, source->name, source->problem)) {
        return false;
    }
    Buffer ebcdic = {0}, line = {0}, why = {0};
    RecordReader records;
    records_open(&records, source, from);
    for (Block record; problem_none(sink->problem) && records_next(&records, &record);) {
        buffer_truncate(&ebcdic, 0);
        buffer_truncate(&line, 0);
        if (!code_convert(from.code, CODE_EBCDIC, record.bytes, &ebcdic, &why) ||
            !code_convert(CODE_EBCDIC, to, (Span){buffer_text(&ebcdic), ebcdic.length}, &line, &why)) {
            problem_input(source->problem, "%s: record %" PRIu64 ", %s", source->name, records.count, why.bytes);
            break;
        }
        buffer_putc(&line, '\n');
        sink_write(sink, line.bytes, line.length);
        transfer->bytes += ebcdic.length;
        transfer->acos_words += (ebcdic.length + ACOS_BYTES_IN_A_WORD - 1) / ACOS_BYTES_IN_A_WORD;
    }
    transfer->records = records.count;
    buffer_free(&ebcdic);
    buffer_free(&line);
    buffer_free(&why);
    return records_close(&records) && problem_none(sink->problem);
}
