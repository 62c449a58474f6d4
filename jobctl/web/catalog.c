/* The routes that read the catalog. */
#include "jobctl/commands/commands.h"
#include "jobctl/web/routes.h"
#include "jobctl/wording.h"

#include <string.h>

static void answer_with_versions(Exchange *exchange, Versions versions) {
    json_open(&exchange->json, NULL, '[');
    for (size_t i = 0; i < versions.count; i++) {
        file_version_as_json(&versions.items[i], &exchange->arena, &exchange->json);
    }
    json_close(&exchange->json, ']');
}

/* The version that the request names, or the file's newest. None is a problem. */
static Version find_version(Exchange *exchange) {
    const char *typed = exchange_text(exchange, "name");
    const char *name = catalog_name(typed != NULL ? typed : "", &exchange->arena, &exchange->home->problem);
    int64_t number = exchange_number(exchange, "version", 0);
    Version version = name != NULL ? catalog_find(&exchange->home->store, name, number) : (Version){0};
    if (name != NULL && version.number == 0) {
        exchange_refuse(exchange, HTTP_NOT_FOUND, "%s%s is not in the catalog", number != 0 ? "that version of " : "",
                        name);
    }
    return version;
}

void route_catalog(Exchange *exchange) {
    answer_with_versions(exchange, catalog_list(&exchange->home->store, "", &exchange->arena));
}

void route_versions(Exchange *exchange) {
    Version version = find_version(exchange);
    if (version.number != 0) {
        answer_with_versions(exchange, catalog_versions(&exchange->home->store, version.name, &exchange->arena));
    }
}

void route_records(Exchange *exchange) {
    enum { RECORDS_SHOWN = 200, BYTES_SHOWN = 1000 };
    Version version = find_version(exchange);
    Form form = version.content.survey.form;
    if (version.number == 0 || form.code == CODE_NONE) {
        exchange_refuse(exchange, HTTP_UNPROCESSABLE, "the file is not text");
        return;
    }
    ContentReader content;
    RecordReader records;
    Buffer text = {0};
    records_open(&records, content_open(&content, &exchange->home->store, &version.content, version.name), form);
    json_open(&exchange->json, NULL, '[');
    for (Block record; records.count < RECORDS_SHOWN && records_next(&records, &record);) {
        size_t length = record.bytes.length < BYTES_SHOWN ? record.bytes.length : BYTES_SHOWN;
        buffer_truncate(&text, 0);
        wording_card(&(Card){.text = record.bytes.bytes, .length = (uint32_t)length}, form.code, 0, &text);
        if (!record.mark) {
            json_string(&exchange->json, NULL, buffer_text(&text));
        }
    }
    json_close(&exchange->json, ']');
    records_close(&records);
    buffer_free(&text);
}

void route_file(Exchange *exchange) {
    Version version = find_version(exchange);
    const char *encoding = exchange_text(exchange, "encoding");
    FormHint hint = {0};
    if (version.number == 0 || (encoding != NULL && !form_parse(encoding, &hint, &exchange->home->problem))) {
        return;
    }
    Sink *out = exchange_download(exchange, basename(version.name), "application/octet-stream");
    Form form = version.content.survey.form;
    ContentReader content;
    if (out != NULL) {
        records_convert(content_open(&content, &exchange->home->store, &version.content, version.name), form, out,
                        encoding != NULL ? form_for_writing(hint, form) : form);
    }
}
