/* Joins cards into statements. Blanks mean nothing outside literals, so this is also where literals are found. */
#ifndef ENGINE_FORTRAN_STATEMENTS_H
#define ENGINE_FORTRAN_STATEMENTS_H

#include "engine/fortran/tree.h"

typedef LIST(Text) TextList;

/* A statement whose cards are at fault is reported, and given as CONTINUE so that its label stays defined. */
TextList statements_read(Program *program, const Origin *origin);

#endif
