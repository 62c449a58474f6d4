#include "tests/engine/formac/rig.h"

#include <stdlib.h>

static FormacRig the_rig;

static void print(void *context, FormacText line, int keep) {
    (void)keep;
    buffer_printf(&((FormacRig *)context)->printed, "%.*s\n", (int)line.length, line.bytes);
}

static bool write_store(void *context, uint64_t offset, const void *bytes, size_t count) {
    FormacRig *rig = context;
    if (rig->store.length < offset + count) {
        buffer_fill(&rig->store, 0, offset + count - rig->store.length);
    }
    memcpy(rig->store.bytes + offset, bytes, count);
    return !rig->store_fails;
}

static bool read_store(void *context, uint64_t offset, void *bytes, size_t count) {
    FormacRig *rig = context;
    memcpy(bytes, rig->store.bytes + offset, count);
    return !rig->store_fails;
}

static void note(void *context, const char *message) {
    (void)context;
    test_fail(__FILE__, __LINE__, "%s", message);
}

FormacRig *formac_rig_start(size_t memory_limit) {
    FormacRig *rig = &the_rig;
    if (rig->formac != NULL) {
        formac_destroy(rig->formac);
    }
    buffer_truncate(&rig->store, 0);
    rig->store_fails = false;
    rig->formac = formac_create(&(FormacHost){rig, memory_limit, print, write_store, read_store, note});
    return rig;
}

static FormacStatus run(FormacRig *rig, FormacVerb verb, const char *format, va_list arguments) {
    Arena arena = {0};
    Buffer text = {0};
    FormacSyntaxError error;
    buffer_vprintf(&text, format, arguments);
    FormacClause *clause = formac_parse(&arena, verb, (FormacText){buffer_text(&text), text.length}, &error);
    FormacStatus status = clause != NULL ? FORMAC_OK : FORMAC_DENSYN;
    for (; clause != NULL && status == FORMAC_OK; clause = clause->next) {
        FormacText splices[8];
        for (size_t i = 0; i < clause->splices.count; i++) {
            const char *value = rig->splices[clause->splices.items[i].bytes[0] - 'A'];
            splices[i] = (FormacText){value, strlen(value)};
        }
        status = formac_run(rig->formac, clause, splices, &rig->result);
    }
    buffer_truncate(&rig->message, 0);
    if (status != FORMAC_OK) {
        buffer_printf(&rig->message, "%s (%.300s)", error.message != NULL ? error.message : rig->result.message,
                      buffer_text(&text));
    }
    buffer_free(&text);
    arena_free(&arena);
    return status;
}

FormacStatus formac_rig_try(FormacRig *rig, FormacVerb verb, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    FormacStatus status = run(rig, verb, format, arguments);
    va_end(arguments);
    return status;
}

void formac_rig_run(FormacRig *rig, FormacVerb verb, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    FormacStatus status = run(rig, verb, format, arguments);
    va_end(arguments);
    EXPECT(status == FORMAC_OK, "%s", buffer_text(&rig->message));
}

int32_t formac_rig_ask(FormacRig *rig, FormacVerb verb, const char *text) {
    formac_rig_run(rig, verb, "%s", text);
    return rig->result.integer;
}

const char *formac_rig_text(FormacRig *rig, const char *expression) {
    rig->splices['D' - 'A'] = "";
    formac_rig_run(rig, FORMAC_LET, "\"D\"=%s", expression);
    buffer_truncate(&rig->text, 0);
    if (rig->result.text.bytes != NULL) {
        buffer_append(&rig->text, rig->result.text.bytes, rig->result.text.length);
    }
    return buffer_text(&rig->text);
}

const char *formac_rig_print(FormacRig *rig, const char *clauses) {
    buffer_truncate(&rig->printed, 0);
    formac_rig_run(rig, FORMAC_PRINT_OUT, "%s", clauses);
    return buffer_text(&rig->printed);
}

bool formac_rig_same(FormacRig *rig, const char *got, const char *wanted) {
    formac_rig_run(rig, FORMAC_IDENT, "%s;%s", got, wanted);
    return rig->result.integer == 1;
}

void formac_rig_check(const Example *examples, size_t count) {
    for (const Example *example = examples; example < examples + count; example++) {
        FormacRig *rig = formac_rig_start(0);
        if (example->let[0] != '\0') {
            formac_rig_run(rig, FORMAC_LET, "%s", example->let);
        }
        /* By text, so that what is wanted is not touched by the assignments. */
        char *got = memory_copy_string(formac_rig_text(rig, example->got));
        const char *wanted = formac_rig_text(formac_rig_start(0), example->wanted);
        EXPECT(strcmp(got, wanted) == 0, "%s; %s is %s, not %s", example->let, example->got, got, wanted);
        free(got);
    }
}
