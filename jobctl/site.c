#include "jobctl/site.h"

#include "fileio/base/memory.h"
#include "fileio/catalog.h"
#include "fileio/host.h"
#include "jobctl/deck/job.h"

#include <errno.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <yaml.h>

/* The libraries of the Osaka centre, for HEX, BIN and ACCOM, and the two older codes for BIN. */
static const SiteLibrary centre_libraries[] = {{"CH", "LIB/CLIBH"}, {"CB", "LIB/CLIBB"}, {"CA", "LIB/CLIBA"},
                                               {"MH", "LIB/MLIBH"}, {"MB", "LIB/MLIBB"}, {"MA", "LIB/MLIBA"},
                                               {"LC", "LIB/CLIB"},  {"LM", "LIB/MLIB"}};

static const struct {
    const char *key;
    size_t field;
    bool bytes; /* it may end with K, M, G or T */
} numbers[] = {
    {"versions", offsetof(Site, versions), false},          {"limits.cpu_seconds", offsetof(Site, cpu_seconds), false},
    {"limits.lines", offsetof(Site, lines), false},         {"limits.memory", offsetof(Site, memory_bytes), true},
    {"limits.file_size", offsetof(Site, file_bytes), true},
};

typedef struct {
    Site *site;
    const char *path;
    yaml_document_t document;
    Arena *arena;
    Problem *problem;
} SiteReader;

static bool refuse(SiteReader *reader, const yaml_node_t *node, const char *key, const char *cause) {
    return problem_input(reader->problem, "%s:%zu: %s: %s", reader->path, node->start_mark.line + 1, key, cause);
}

static const char *scalar_of(const yaml_node_t *node) {
    return node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : NULL;
}

static bool read_number(SiteReader *reader, const yaml_node_t *node, size_t row) {
    static const char multipliers[] = "KMGT";
    const char *text = scalar_of(node) != NULL ? scalar_of(node) : "";
    size_t digits = strspn(text, "0123456789");
    const char *unit = text + digits + strspn(text + digits, " ");
    const char *multiplier = numbers[row].bytes && unit[0] != '\0' ? strchr(multipliers, unit[0]) : NULL;
    bool known =
        multiplier == NULL ? unit[0] == '\0' : unit[1] == '\0' || !strcmp(unit + 1, "B") || !strcmp(unit + 1, "iB");
    uint32_t shift = multiplier != NULL ? 10 * (uint32_t)(multiplier - multipliers + 1) : 0;
    uint64_t value = strtoull(text, NULL, 10);
    if (digits == 0 || !known || value == 0 || value > UINT64_C(1) << (50 - shift)) {
        return refuse(reader, node, numbers[row].key,
                      numbers[row].bytes ? "it takes a size such as 512M or 4G" : "it takes a whole number, 1 or more");
    }
    *(uint64_t *)((char *)reader->site + numbers[row].field) = value << shift;
    return true;
}

static bool read_library(SiteReader *reader, const yaml_node_t *node, const char *key) {
    const char *code = file_code_of(strchr(key, '.') + 1, reader->arena);
    Problem problem = {0};
    const char *name = catalog_name(scalar_of(node) != NULL ? scalar_of(node) : "", reader->arena, &problem);
    if (code == NULL || name == NULL) {
        return refuse(reader, node, key, code == NULL ? "a file code has two letters or digits" : problem.message);
    }
    LIST_ADD(reader->arena, reader->site->libraries, (SiteLibrary){code, name});
    return true;
}

static bool read_mapping(SiteReader *reader, const yaml_node_t *node, const char *prefix);

static bool read_entry(SiteReader *reader, const yaml_node_t *name, const yaml_node_t *value, const char *key) {
    if (strcmp(key, "libraries") == 0 || strcmp(key, "limits") == 0) {
        return read_mapping(reader, value, key);
    }
    if (strncmp(key, "libraries.", strlen("libraries.")) == 0) {
        return read_library(reader, value, key);
    }
    Buffer known = {0};
    buffer_puts(&known, "there is no such key; the keys are libraries");
    size_t row = 0;
    for (; row < COUNT_OF(numbers) && strcmp(numbers[row].key, key) != 0; row++) {
        buffer_printf(&known, ", %s", numbers[row].key);
    }
    bool good = row < COUNT_OF(numbers) ? read_number(reader, value, row) : refuse(reader, name, key, known.bytes);
    buffer_free(&known);
    return good;
}

static bool read_mapping(SiteReader *reader, const yaml_node_t *node, const char *prefix) {
    if (node->type != YAML_MAPPING_NODE) {
        bool empty = scalar_of(node) != NULL && scalar_of(node)[0] == '\0';
        return empty || refuse(reader, node, prefix[0] != '\0' ? prefix : "the file", "it takes lines of `key: value`");
    }
    const yaml_node_pair_t *first = node->data.mapping.pairs.start;
    for (const yaml_node_pair_t *pair = first; pair < node->data.mapping.pairs.top; pair++) {
        const yaml_node_t *name = yaml_document_get_node(&reader->document, pair->key);
        const char *word = scalar_of(name) != NULL ? scalar_of(name) : "?";
        const char *key = arena_printf(reader->arena, "%s%s%s", prefix, prefix[0] != '\0' ? "." : "", word);
        for (const yaml_node_pair_t *earlier = first; earlier < pair; earlier++) {
            const char *other = scalar_of(yaml_document_get_node(&reader->document, earlier->key));
            if (other != NULL && strcmp(other, word) == 0) {
                return refuse(reader, name, key, "the key is given twice");
            }
        }
        if (!read_entry(reader, name, yaml_document_get_node(&reader->document, pair->value), key)) {
            return false;
        }
    }
    return true;
}

static bool read_document(SiteReader *reader, const char *text, size_t length) {
    yaml_parser_t parser;
    yaml_parser_initialize(&parser);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, length);
    if (yaml_parser_load(&parser, &reader->document)) {
        const yaml_node_t *root = yaml_document_get_root_node(&reader->document);
        if (root != NULL) {
            read_mapping(reader, root, "");
        }
        yaml_document_delete(&reader->document);
    } else {
        problem_input(reader->problem, "%s:%zu: this is not YAML: %s", reader->path, parser.problem_mark.line + 1,
                      parser.problem != NULL ? parser.problem : "it cannot be read");
    }
    yaml_parser_delete(&parser);
    return problem_none(reader->problem);
}

bool site_load(Site *site, const char *path, Arena *arena, Problem *problem) {
    enum { SIZE_LIMIT = 1 << 20 };
    *site = (Site){.versions = 5,
                   .cpu_seconds = 3600,
                   .lines = 1000000,
                   .memory_bytes = UINT64_C(4) << 30,
                   .file_bytes = UINT64_C(64) << 30};
    if (access(path, F_OK) != 0 && (errno == ENOENT || errno == ENOTDIR)) {
        return true;
    }
    Source source;
    if (!host_open(path, P_tmpdir, SIZE_LIMIT, &source, problem)) {
        return false;
    }
    Buffer text = {0};
    Sink sink = sink_to_buffer(&text, problem);
    Survey survey;
    if (survey_detect(&source, (FormHint){0}, &survey)) {
        records_convert(&source, survey.form, &sink, form_lines(CODE_UTF8));
    }
    if (sink_flush(&sink)) {
        read_document(&(SiteReader){.site = site, .path = path, .arena = arena, .problem = problem}, buffer_text(&text),
                      text.length);
    }
    buffer_free(&text);
    host_close(&source);
    return problem_none(problem);
}

const char *site_library(const Site *site, const char *code) {
    for (size_t i = 0; i < site->libraries.count + COUNT_OF(centre_libraries); i++) {
        size_t own = site->libraries.count;
        SiteLibrary library = i < own ? site->libraries.items[i] : centre_libraries[i - own];
        if (strcmp(library.code, code) == 0) {
            return library.name;
        }
    }
    return NULL;
}
