/* What the build puts into the program, so that it can make load modules wherever it is installed. */
#ifndef ENGINE_MODULE_EMBEDDED_H
#define ENGINE_MODULE_EMBEDDED_H

typedef struct {
    const char *path;
    const char *text;
} EmbeddedHeader;

/* Every header in a folder named `inline`: the ones that generated C includes. A null path ends the list. */
extern const EmbeddedHeader embedded_headers[];

/* A digest of the engine's sources. A load module made by another engine is never reused. */
extern const char embedded_engine_stamp[];

#endif
