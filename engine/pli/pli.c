#include "engine/pli/pli.h"

#include "engine/pli/generator.h"
#include "engine/pli/listing.h"
#include "engine/pli/parser.h"

#include <stdlib.h>

static int by_place(const void *a, const void *b) {
    const Finding *left = a, *right = b;
    uint64_t keys[] = {(uint64_t)left->place.site << 32 | left->order,
                       (uint64_t)right->place.site << 32 | right->order};
    return (keys[0] > keys[1]) - (keys[0] < keys[1]);
}

/* Checking stops at an error that leaves the declarations in doubt, as the errors after it would mislead. */
static bool translate(Program *program, ModuleText *text, Diagnostics *diagnostics) {
    uint32_t site = 1;
    for (size_t i = 0; i < program->source_count; site += (uint32_t)program->sources[i++].count) {
        pli_parse(program, &program->sources[i], site);
    }
    if (program->errors == program->contained) {
        pli_settle_declarations(program);
    }
    if (program->errors == program->contained) {
        pli_generate(program, text);
    }
    if (program->findings.count > 0) {
        qsort(program->findings.items, program->findings.count, sizeof(Finding), by_place);
    }
    for (const Finding *found = program->findings.items;
         found != NULL && found < program->findings.items + program->findings.count; found++) {
        if (text == NULL || found->severity == SEVERITY_ERROR) {
            diagnostics_add(diagnostics, found->severity,
                            pli_site_card(program->sources, program->source_count, found->place.site),
                            found->place.column, "%s", found->message);
        }
    }
    return program->errors == 0;
}

bool pli_compile(const PliSource *source, Diagnostics *diagnostics, Buffer *listing) {
    Program program = {.sources = source, .source_count = 1};
    bool good = translate(&program, NULL, diagnostics);
    if (listing != NULL) {
        pli_listing(&program, listing);
    }
    arena_free(&program.arena);
    return good;
}

bool pli_translate(const PliSource *sources, size_t count, Diagnostics *diagnostics, ModuleText *text) {
    Program program = {.sources = sources, .source_count = count};
    bool good = translate(&program, text, diagnostics);
    arena_free(&program.arena);
    return good;
}

typedef struct {
    const PliSource *sources;
    size_t count;
    Diagnostics *diagnostics;
} Link;

static bool translate_link(void *context, ModuleText *text) {
    const Link *link = context;
    return pli_translate(link->sources, link->count, link->diagnostics, text);
}

ModuleStatus pli_link(const PliSource *sources, size_t count, const char *cache_folder, Diagnostics *diagnostics,
                      Module *module) {
    Sha256 digest = sha256_start();
    Buffer heading = {0};
    for (size_t i = 0; i < count; i++) {
        buffer_truncate(&heading, 0);
        buffer_printf(&heading, "PL/I %d %d ", sources[i].library, sources[i].options.formac);
        pli_options_spell(&sources[i].options, &heading);
        module_digest_source(&digest, heading.bytes, sources[i].cards, sources[i].count);
    }
    buffer_free(&heading);
    return module_obtain(cache_folder, &digest, translate_link, &(Link){sources, count, diagnostics}, module);
}

const Card *pli_site_card(const PliSource *sources, size_t count, uint32_t site) {
    for (size_t i = 0; site > 0 && i < count; site -= (uint32_t)sources[i++].count) {
        if (site <= sources[i].count) {
            return &sources[i].cards[site - 1];
        }
    }
    return NULL;
}
