#include "spool/listing.h"

#include "fileio/base/memory.h"

#include <endian.h>
#include <string.h>

/* These names are stored. */
static const char *const kinds[] = {"banner", "report", "source", "print", "punch", "file"};

const char *section_kind_name(SectionKind kind) {
    return kinds[kind];
}

bool section_pages_within(const Section *section, uint64_t first, uint64_t last, uint64_t *from, uint64_t *end) {
    if (last < section->first_page) {
        return false;
    }
    *from = first > section->first_page ? first - section->first_page : 0;
    *end = last - section->first_page < section->pages ? last - section->first_page + 1 : section->pages;
    return *from < *end;
}

const char *section_heading(const Section *section) {
    return section->kind == SECTION_BANNER   ? "BANNER"
           : section->kind == SECTION_REPORT ? "EXECUTION REPORT"
                                             : section->title;
}

static Printer start_printer(const Section *section, const Source *records) {
    return printer_start(records, section_has_carriage_control(section),
                         section->title[0] != '\0' ? PAGE_HEADING_LINES : 0);
}

static void index_pages(Store *store, Section *section) {
    ContentReader records;
    ContentWriter index;
    Printer printer = start_printer(section, content_open(&records, store, &section->content, section->title));
    section->pages = 1;
    for (Stroke stroke; printer_next(&printer, &stroke);) {
        if (stroke.new_page) {
            if (section->pages++ == 1) {
                content_start(&index, store);
            }
            sink_write(&index.sink, &(uint64_t){htole64(stroke.start)}, sizeof(uint64_t));
        }
    }
    printer_free(&printer);
    if (section->pages > 1) {
        Form form = {.code = CODE_NONE, .layout = LAYOUT_BYTES, .length = sizeof(uint64_t)};
        section->page_index = content_finish(&index, (Survey){.form = form, .records = section->pages - 1}).id;
    }
}

/* Lines of any length, a piece at a time. A piece ends with a line where it can, so that no character is cut. */
static Content save_as_utf8(Store *store, const Source *source, Code code) {
    ContentWriter writer;
    content_start(&writer, store);
    Reader reader = {.source = source};
    Buffer text = {0};
    Survey survey = {.form = form_lines(CODE_UTF8)};
    bool ended = true;
    for (Span piece; (piece = reader_peek(&reader, STREAM_BLOCK)).length > 0;) {
        const char *last = memrchr(piece.bytes, '\n', piece.length);
        piece.length = last != NULL ? (size_t)(last - piece.bytes) + 1 : piece.length;
        ended = last != NULL;
        for (size_t i = 0; i < piece.length; i++) {
            survey.records += piece.bytes[i] == '\n';
        }
        buffer_truncate(&text, 0);
        code_convert_lossy(code, CODE_UTF8, piece, &text);
        sink_write(&writer.sink, text.bytes, text.length);
        reader_skip(&reader, piece.length);
    }
    survey.records += !ended;
    sink_write(&writer.sink, "\n", !ended);
    buffer_free(&text);
    reader_free(&reader);
    return content_finish(&writer, survey);
}

bool listing_save(Store *store, Section *section, const Source *source, Form form) {
    Problem not_text = {0};
    Source trial = *source;
    trial.problem = &not_text;
    Survey survey = {0};
    bool printed = section_has_carriage_control(section);
    bool text = printed || (survey_check(&trial, form, &survey) && form.layout == LAYOUT_LF);
    if (!problem_none(&not_text)) {
        survey = (Survey){.form = {.code = CODE_NONE, .layout = LAYOUT_BYTES}};
    }
    section->content = text ? save_as_utf8(store, source, form.code) : content_save(store, source, survey);
    if (printed || (text && survey.records <= LISTED_FILE_RECORDS && source->size <= FORM_RECORD_LIMIT)) {
        index_pages(store, section);
    }
    return problem_none(store->problem);
}

bool listing_add(Store *store, int64_t job, const Section *section) {
    const Value values[] = {NUMBER(job),
                            NUMBER(section->activity),
                            NUMBER(section->position),
                            TEXT(kinds[section->kind]),
                            TEXT(section->code),
                            TEXT(section->title),
                            NUMBER(section->content.id),
                            NUMBER(section->pages),
                            ROW_ID(section->page_index)};
    if (section->kind == SECTION_REPORT) {
        store_run(store, "DELETE FROM section WHERE job = ?1 AND activity = ?2 AND position = ?3", values);
    }
    return store_run(store, "INSERT INTO section VALUES(?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)", values);
}

Sections listing_sections(Store *store, int64_t job, Arena *arena) {
    Sections sections = {0};
    Query rows = store_query(store,
                             "SELECT activity, position, kind, code, title, content, pages, page_index FROM section"
                             " WHERE job = ?1 ORDER BY activity, position",
                             WITH(NUMBER(job)));
    for (uint64_t page = 1; query_next(&rows); page += sections.items[sections.count - 1].pages) {
        SectionKind kind = SECTION_BANNER;
        while (kind + 1 < COUNT_OF(kinds) && strcmp(kinds[kind], query_text(&rows, 2)) != 0) {
            kind++;
        }
        LIST_ADD(arena, sections,
                 (Section){.activity = query_number(&rows, 0),
                           .position = query_number(&rows, 1),
                           .kind = kind,
                           .code = arena_printf(arena, "%s", query_text(&rows, 3)),
                           .title = arena_printf(arena, "%s", query_text(&rows, 4)),
                           .content = content_describe(store, query_number(&rows, 5)),
                           .pages = (uint64_t)query_number(&rows, 6),
                           .page_index = query_number(&rows, 7),
                           .first_page = page});
    }
    return sections;
}

uint64_t listing_last_page(const Sections *sections) {
    const Section *last = sections->count > 0 ? &sections->items[sections->count - 1] : NULL;
    return last != NULL ? last->first_page + last->pages - 1 : 0;
}

Printer listing_open_page(Store *store, const Section *section, const Source *records, uint64_t page) {
    if (page == 0) {
        return start_printer(section, records);
    }
    uint64_t start = 0;
    Content index = {.id = section->page_index, .size = (section->pages - 1) * sizeof start};
    ContentReader reader;
    const Source *starts = content_open(&reader, store, &index, "the page index");
    starts->read(starts, (page - 1) * sizeof start, (char *)&start, sizeof start);
    return printer_resume(records, section_has_carriage_control(section), le64toh(start));
}
