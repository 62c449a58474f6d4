#include "engine/fortran/fortran.h"

#include "engine/fortran/emit.h"
#include "engine/fortran/link.h"
#include "engine/fortran/listing.h"
#include "engine/fortran/parse.h"

#include <stdlib.h>

static int by_place(const void *a, const void *b) {
    const Finding *left = a;
    const Finding *right = b;
    if (left->place.site != right->place.site) {
        return left->place.site < right->place.site ? -1 : 1;
    }
    return (left->order > right->order) - (left->order < right->order);
}

/* The passes find faults out of order; the user reads them by card. */
static void report(Program *program, bool warnings, Diagnostics *diagnostics) {
    if (program->findings.count > 0) {
        qsort(program->findings.items, program->findings.count, sizeof(Finding), by_place);
    }
    for (size_t i = 0; i < program->findings.count; i++) {
        const Finding *finding = &program->findings.items[i];
        if (warnings || finding->severity == SEVERITY_ERROR) {
            diagnostics_add(diagnostics, finding->severity, program_card(program, finding->place.site),
                            finding->place.column, "%s", finding->message);
        }
    }
}

bool fortran_compile(const FortranSource *source, Diagnostics *diagnostics, Buffer *listing) {
    Program program = {0};
    parse_sources(&program, source, 1, false);
    if (source->options.subchk && source->options.optz) {
        diagnostics_add(diagnostics, SEVERITY_WARNING, NULL, 0,
                        "OPTZ turns SUBCHK off; leave OPTZ out to have subscripts checked");
    }
    link_check_mains(&program);
    report(&program, true, diagnostics);
    if (listing != NULL) {
        compiler_listing(&program, listing);
    }
    arena_free(&program.arena);
    return program.errors == 0;
}

/* File names and card numbers are no part of a module, so a program is found again wherever it stands in a deck. */
static void describe(const FortranSource *sources, size_t count, Sha256 *digest) {
    Buffer heading = {0};
    for (size_t i = 0; i < count; i++) {
        buffer_truncate(&heading, 0);
        buffer_printf(&heading, "FORTRAN %d %zu ", sources[i].library, sources[i].count);
        fortran_options_spell(&sources[i].options, &heading);
        sha256_add(digest, heading.bytes, heading.length + 1);
        for (size_t k = 0; k < sources[i].count; k++) {
            const Card *card = &sources[i].cards[k];
            sha256_add(digest, &card->length, sizeof card->length);
            sha256_add(digest, card->text, card->length);
        }
    }
    buffer_free(&heading);
}

bool fortran_translate(const FortranSource *sources, size_t count, Diagnostics *diagnostics, ModuleText *text) {
    Program program = {0};
    parse_sources(&program, sources, count, false);
    if (program.errors == 0) {
        link_program(&program);
    }
    if (program.errors == 0) {
        emit_program(&program, text);
    }
    report(&program, false, diagnostics);
    arena_free(&program.arena);
    return program.errors == 0;
}

ModuleStatus fortran_link(const FortranSource *sources, size_t count, const char *cache_folder,
                          Diagnostics *diagnostics, Module *module) {
    Sha256 digest = sha256_start();
    describe(sources, count, &digest);
    if (!module_find(cache_folder, &digest, module)) {
        return MODULE_FAULT;
    }
    if (module->cached) {
        return MODULE_READY;
    }
    ModuleText text = {0};
    double started = module_clock();
    bool translated = fortran_translate(sources, count, diagnostics, &text);
    module->translate_seconds = module_clock() - started;
    ModuleStatus status = translated ? module_build(cache_folder, &text, module) : MODULE_REFUSED;
    module_text_free(&text);
    return status;
}

const Card *fortran_site_card(const FortranSource *sources, size_t count, uint32_t site) {
    size_t rest = site;
    for (size_t i = 0; rest > 0 && i < count; i++) {
        if (rest <= sources[i].count) {
            return &sources[i].cards[rest - 1];
        }
        rest -= sources[i].count;
    }
    return NULL;
}
