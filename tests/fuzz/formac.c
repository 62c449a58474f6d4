/* Any bytes as the text of a FORMAC statement, which is parsed and, if it is valid, run. The size picks the statement.
 */
#include "engine/formac/formac.h"
#include "fileio/base/memory.h"
#include "tests/fuzz/fuzz.h"

/* The limit on memory is also what bounds the time that an expansion takes. */
enum { MEMORY_LIMIT = 1 << 20 };

static void print_nowhere(void *context, FormacText line, int keep) {
    (void)context, (void)line, (void)keep;
}

static void note_nothing(void *context, const char *message) {
    (void)context, (void)message;
}

static bool write_store(void *context, uint64_t offset, const void *bytes, size_t count) {
    Buffer *store = context;
    buffer_fill(store, 0, offset + count > store->length ? offset + count - store->length : 0);
    memcpy(store->bytes + offset, bytes, count);
    return true;
}

static bool read_store(void *context, uint64_t offset, void *bytes, size_t count) {
    memcpy(bytes, ((const Buffer *)context)->bytes + offset, count);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const FormacVerb verbs[] = {FORMAC_LET,    FORMAC_PRINT_OUT, FORMAC_PRINT_OUT, FORMAC_SAVE,
                                       FORMAC_OPTSET, FORMAC_CHAREX,    FORMAC_ARITH};
    Arena arena = {0};
    Buffer store = {0};
    FormacSyntaxError error;
    FormacHost host = {&store, MEMORY_LIMIT, print_nowhere, write_store, read_store, note_nothing};
    Formac *formac = formac_create(&host);
    FormacText text = {(const char *)bytes, size};
    for (FormacClause *clause = formac_parse(&arena, verbs[size % COUNT_OF(verbs)], text, &error); clause != NULL;
         clause = clause->next) {
        FormacText *splices = ARENA_ARRAY(&arena, FormacText, clause->splices.count);
        for (size_t i = 0; i < clause->splices.count; i++) {
            splices[i] = clause->splices.items[i];
        }
        FormacResult result;
        formac_run(formac, clause, splices, &result);
    }
    formac_destroy(formac);
    buffer_free(&store);
    arena_free(&arena);
    return 0;
}
