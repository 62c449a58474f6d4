/* A channel whose records are lines in memory, for the tests of the FORMAT engine. Machines are given by name. */
#ifndef TESTS_ENGINE_FORMAT_RIG_H
#define TESTS_ENGINE_FORMAT_RIG_H

#include "engine/format/channel.h"

#define INTEGER(value) ((Item){&(int32_t){value}, TYPE_I4, 0})
#define LOGICAL(value) ((Item){&(int32_t){value}, TYPE_L4, 0})
#define SINGLE(value) ((Item){&(float){value}, TYPE_R4, 0})
#define DOUBLE(value) ((Item){&(double){value}, TYPE_R8, 0})
#define TEXT(literal) ((Item){(char[]){literal}, TYPE_CHARACTER, sizeof(literal) - 1})
/* A list, which an item with no address ends. */
#define ITEMS(...) ((const Item[]){__VA_ARGS__, {0}})
#define NO_ITEMS ((const Item[]){{0}})

/* Begins a statement. For input, the first line has been fetched. */
Channel *rig_begin_write(const char *machine);
Channel *rig_begin_read(const char *machine, const char *lines);
/* Ends a statement that wrote, and gives its lines with no end to the last; or `ERROR nn`. */
const char *rig_written(void);
/* Of the last statement. */
const IoFault *rig_fault(void);

/* Whole statements. A null format is list-directed. */
const char *rig_write(const char *machine, const char *format, const Item *items);
IoStatus rig_read(const char *machine, const char *format, const char *lines, const Item *items);

/* An item of the machine's that holds what list-directed input makes of `text`. It lasts for 15 more calls. */
Item rig_value(const char *machine, Type type, const char *text);

#define EXPECT_TEXT(got, wanted) rig_expect_text(__FILE__, __LINE__, got, wanted)
bool rig_expect_text(const char *file, unsigned line, const char *got, const char *wanted);

#endif
