/* FORTRAN sources for tests, written as one string. */
#ifndef TESTS_ENGINE_FORTRAN_SOURCES_H
#define TESTS_ENGINE_FORTRAN_SOURCES_H

#include "engine/fortran/fortran.h"

/* `text` has a card on each line, in a file named "t.f". `options` has commas between them, and follows NATIVE,F77. */
FortranSource test_source(Arena *arena, const char *options, const char *text);

#endif
