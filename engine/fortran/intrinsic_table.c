#include "engine/fortran/intrinsic_table.h"

#include "fileio/base/memory.h"

#include <string.h>

// clang-format off
/* A generic function with its D and Q forms, and then with its C, CD, Z and CQ forms too. */
#define REALS(name, operation, count, generic, vintage) \
    {name,      SHAPE_OPERATION, operation, count, count, generic, 'R', 0, vintage}, \
    {"D" name,  SHAPE_OPERATION, operation, count, count, "",      'D', 0, vintage}, \
    {"Q" name,  SHAPE_OPERATION, operation, count, count, "",      'Q', 0, EXTENSION}
#define COMPLEXES(name, operation) \
    REALS(name, operation, 1, "rc", SINCE_77), \
    {"C" name,  SHAPE_OPERATION, operation, 1, 1, "", 'C', 0, SINCE_77}, \
    {"CD" name, SHAPE_OPERATION, operation, 1, 1, "", 'Z', 0, EXTENSION}, \
    {"DC" name, SHAPE_OPERATION, operation, 1, 1, "", 'Z', 0, EXTENSION}, \
    {"Z" name,  SHAPE_OPERATION, operation, 1, 1, "", 'Z', 0, EXTENSION}, \
    {"CQ" name, SHAPE_OPERATION, operation, 1, 1, "", 'W', 0, EXTENSION}
#define EXTREMES(name, operation) \
    {name,         SHAPE_OPERATION, operation, 2, ANY_NUMBER, "ir", 0,   0,   SINCE_77}, \
    {name "0",     SHAPE_OPERATION, operation, 2, ANY_NUMBER, "i",  'I', 0,   SINCE_66}, \
    {name "1",     SHAPE_OPERATION, operation, 2, ANY_NUMBER, "r",  'R', 'I', SINCE_66}, \
    {"A" name "0", SHAPE_OPERATION, operation, 2, ANY_NUMBER, "i",  'I', 'R', SINCE_66}, \
    {"A" name "1", SHAPE_OPERATION, operation, 2, ANY_NUMBER, "",   'R', 0,   SINCE_66}, \
    {"D" name "0", SHAPE_OPERATION, operation, 2, ANY_NUMBER, "i",  'I', 'D', EXTENSION}, \
    {"D" name "1", SHAPE_OPERATION, operation, 2, ANY_NUMBER, "",   'D', 0,   SINCE_66}, \
    {"Q" name "0", SHAPE_OPERATION, operation, 2, ANY_NUMBER, "i",  'I', 'Q', EXTENSION}, \
    {"Q" name "1", SHAPE_OPERATION, operation, 2, ANY_NUMBER, "",   'Q', 0,   EXTENSION}

static const Intrinsic intrinsics[] = {
    {"INT",    SHAPE_CONVERT, NULL, 1, 1, "irc", 'R', 'I', SINCE_66},
    {"IFIX",   SHAPE_CONVERT, NULL, 1, 1, "irc", 'R', 'I', SINCE_66},
    {"IDINT",  SHAPE_CONVERT, NULL, 1, 1, "irc", 'D', 'I', SINCE_66},
    {"IQINT",  SHAPE_CONVERT, NULL, 1, 1, "irc", 'Q', 'I', EXTENSION},
    {"FLOAT",  SHAPE_CONVERT, NULL, 1, 1, "ir",  'I', 'R', SINCE_66},
    {"DFLOAT", SHAPE_CONVERT, NULL, 1, 1, "ir",  'I', 'D', EXTENSION},
    {"QFLOAT", SHAPE_CONVERT, NULL, 1, 1, "ir",  'I', 'Q', EXTENSION},
    {"SNGL",   SHAPE_CONVERT, NULL, 1, 1, "irc", 'D', 'R', SINCE_66},
    {"SNGLQ",  SHAPE_CONVERT, NULL, 1, 1, "irc", 'Q', 'R', EXTENSION},
    {"DBLE",   SHAPE_CONVERT, NULL, 1, 1, "irc", 'R', 'D', SINCE_66},
    {"DBLEQ",  SHAPE_CONVERT, NULL, 1, 1, "irc", 'Q', 'D', EXTENSION},
    {"QEXT",   SHAPE_CONVERT, NULL, 1, 1, "irc", 'R', 'Q', EXTENSION},
    {"QEXTD",  SHAPE_CONVERT, NULL, 1, 1, "irc", 'D', 'Q', EXTENSION},
    {"DREAL",  SHAPE_CONVERT, NULL, 1, 1, "irc", 'Z', 'D', EXTENSION},
    {"QREAL",  SHAPE_CONVERT, NULL, 1, 1, "irc", 'W', 'Q', EXTENSION},

    {"REAL",   SHAPE_PART, "real",  1, 1, "irc", 'C', 0, SINCE_66},
    {"AIMAG",  SHAPE_PART, "imag",  1, 1, "c",   'C', 0, SINCE_66},
    {"IMAG",   SHAPE_PART, "imag",  1, 1, "c",   'C', 0, EXTENSION},
    {"DIMAG",  SHAPE_PART, "imag",  1, 1, "",    'Z', 0, EXTENSION},
    {"QIMAG",  SHAPE_PART, "imag",  1, 1, "",    'W', 0, EXTENSION},
    {"CABS",   SHAPE_PART, "abs",   1, 1, "",    'C', 0, SINCE_77},
    {"CDABS",  SHAPE_PART, "abs",   1, 1, "",    'Z', 0, EXTENSION},
    {"DCABS",  SHAPE_PART, "abs",   1, 1, "",    'Z', 0, EXTENSION},
    {"ZABS",   SHAPE_PART, "abs",   1, 1, "",    'Z', 0, EXTENSION},
    {"CQABS",  SHAPE_PART, "abs",   1, 1, "",    'W', 0, EXTENSION},
    {"CANG",   SHAPE_PART, "angle", 1, 1, "c",   'C', 0, EXTENSION},
    {"CDANG",  SHAPE_PART, "angle", 1, 1, "",    'Z', 0, EXTENSION},
    {"DCANG",  SHAPE_PART, "angle", 1, 1, "",    'Z', 0, EXTENSION},
    {"CQANG",  SHAPE_PART, "angle", 1, 1, "",    'W', 0, EXTENSION},

    {"CMPLX",    SHAPE_COMPLEX, NULL, 1, 2, "irc", 'R', 'C', SINCE_66},
    {"DCMPLX",   SHAPE_COMPLEX, NULL, 1, 2, "irc", 'D', 'Z', EXTENSION},
    {"QCMPLX",   SHAPE_COMPLEX, NULL, 1, 2, "irc", 'Q', 'W', EXTENSION},
    {"_COMPLEX", SHAPE_COMPLEX, NULL, 2, 2, "ir",  0,   0,   SINCE_66},
    {"CONJG",  SHAPE_OPERATION, "conjg", 1, 1, "c", 'C', 0, SINCE_66},
    {"DCONJG", SHAPE_OPERATION, "conjg", 1, 1, "",  'Z', 0, EXTENSION},
    {"QCONJG", SHAPE_OPERATION, "conjg", 1, 1, "",  'W', 0, EXTENSION},

    {"AINT",   SHAPE_OPERATION, "aint",  1, 1, "r",  'R', 0,   SINCE_66},
    {"DINT",   SHAPE_OPERATION, "aint",  1, 1, "",   'D', 0,   SINCE_77},
    {"QINT",   SHAPE_OPERATION, "aint",  1, 1, "",   'Q', 0,   EXTENSION},
    {"ANINT",  SHAPE_OPERATION, "anint", 1, 1, "r",  'R', 0,   SINCE_77},
    {"DNINT",  SHAPE_OPERATION, "anint", 1, 1, "",   'D', 0,   SINCE_77},
    {"QNINT",  SHAPE_OPERATION, "anint", 1, 1, "",   'Q', 0,   EXTENSION},
    {"NINT",   SHAPE_OPERATION, "anint", 1, 1, "r",  'R', 'I', SINCE_77},
    {"IDNINT", SHAPE_OPERATION, "anint", 1, 1, "",   'D', 'I', SINCE_77},
    {"IQNINT", SHAPE_OPERATION, "anint", 1, 1, "",   'Q', 'I', EXTENSION},
    {"IABS",   SHAPE_OPERATION, "abs",   1, 1, "i",  'I', 0,   SINCE_66},
    {"ISIGN",  SHAPE_OPERATION, "sign",  2, 2, "i",  'I', 0,   SINCE_66},
    {"IDIM",   SHAPE_OPERATION, "dim",   2, 2, "i",  'I', 0,   SINCE_66},
    {"MOD",    SHAPE_OPERATION, "mod",   2, 2, "ir", 'I', 0,   SINCE_66},
    {"AMOD",   SHAPE_OPERATION, "mod",   2, 2, "",   'R', 0,   SINCE_66},
    {"DMOD",   SHAPE_OPERATION, "mod",   2, 2, "",   'D', 0,   SINCE_77},
    {"QMOD",   SHAPE_OPERATION, "mod",   2, 2, "",   'Q', 0,   EXTENSION},
    {"DPROD",  SHAPE_OPERATION, "mul",   2, 2, "",   'D', 0,   SINCE_77},
    {"QPROD",  SHAPE_OPERATION, "mul",   2, 2, "",   'Q', 0,   EXTENSION},
    REALS("ABS", "abs", 1, "irc", SINCE_66), REALS("SIGN", "sign", 2, "ir", SINCE_66),
    REALS("DIM", "dim", 2, "ir", SINCE_77),
    EXTREMES("MAX", "max"), EXTREMES("MIN", "min"),

    COMPLEXES("SQRT", "sqrt"), COMPLEXES("EXP", "exp"), COMPLEXES("LOG", "log"),
    COMPLEXES("SIN", "sin"), COMPLEXES("COS", "cos"),
    {"ALOG",   SHAPE_OPERATION, "log",    1, 1, "",  'R', 0, SINCE_77},
    {"ALOG10", SHAPE_OPERATION, "log10",  1, 1, "",  'R', 0, SINCE_77},
    {"ALOG2",  SHAPE_OPERATION, "log2",   1, 1, "",  'R', 0, EXTENSION},
    {"ALGAMA", SHAPE_OPERATION, "lgamma", 1, 1, "",  'R', 0, EXTENSION},
    {"DLGAMA", SHAPE_OPERATION, "lgamma", 1, 1, "",  'D', 0, EXTENSION},
    {"QLGAMA", SHAPE_OPERATION, "lgamma", 1, 1, "",  'Q', 0, EXTENSION},
    {"LGAMMA", SHAPE_OPERATION, "lgamma", 1, 1, "r", 'R', 0, EXTENSION},
    REALS("LOG10", "log10", 1, "r", SINCE_77),  REALS("TAN", "tan", 1, "r", SINCE_77),
    REALS("ASIN", "asin", 1, "r", SINCE_77),    REALS("ACOS", "acos", 1, "r", SINCE_77),
    REALS("ATAN", "atan", 1, "r", SINCE_77),    REALS("ATAN2", "atan2", 2, "r", SINCE_77),
    REALS("SINH", "sinh", 1, "r", SINCE_77),    REALS("COSH", "cosh", 1, "r", SINCE_77),
    REALS("TANH", "tanh", 1, "r", SINCE_77),    REALS("LOG2", "log2", 1, "r", EXTENSION),
    REALS("ARSIN", "asin", 1, "r", EXTENSION),  REALS("ARCOS", "acos", 1, "r", EXTENSION),
    REALS("COTAN", "cotan", 1, "r", EXTENSION), REALS("COT", "cotan", 1, "r", EXTENSION),
    REALS("ASINH", "asinh", 1, "r", EXTENSION), REALS("ACOSH", "acosh", 1, "r", EXTENSION),
    REALS("ATANH", "atanh", 1, "r", EXTENSION), REALS("CBRT", "cbrt", 1, "r", EXTENSION),
    REALS("EXP2", "exp2", 1, "r", EXTENSION),   REALS("EXP10", "exp10", 1, "r", EXTENSION),
    REALS("ERF", "erf", 1, "r", EXTENSION),     REALS("ERFC", "erfc", 1, "r", EXTENSION),
    REALS("GAMMA", "gamma", 1, "r", EXTENSION), REALS("POW", "pow", 2, "r", EXTENSION),

    {"IAND",   SHAPE_OPERATION, "and", 2, 2, "i", 'I', 0, EXTENSION},
    {"IOR",    SHAPE_OPERATION, "or",  2, 2, "i", 'I', 0, EXTENSION},
    {"IEOR",   SHAPE_OPERATION, "xor", 2, 2, "i", 'I', 0, EXTENSION},
    {"IXOR",   SHAPE_OPERATION, "xor", 2, 2, "i", 'I', 0, EXTENSION},
    {"NOT",    SHAPE_OPERATION, "not", 1, 1, "i", 'I', 0, EXTENSION},
    {"ISHFT",  SHAPE_BITS, "shift",        2, 2, "i", 'I', 0,   EXTENSION},
    {"LSHIFT", SHAPE_BITS, "shift",        2, 2, "i", 'I', 0,   EXTENSION},
    {"RSHIFT", SHAPE_BITS, "shift_signed", 2, 2, "i", 'I', 0,   EXTENSION},
    {"ISHFTC", SHAPE_BITS, "rotate",       2, 3, "i", 'I', 0,   EXTENSION},
    {"IBITS",  SHAPE_BITS, "bits",         3, 3, "i", 'I', 0,   EXTENSION},
    {"IBSET",  SHAPE_BITS, "set_bit",      2, 2, "i", 'I', 0,   EXTENSION},
    {"IBCLR",  SHAPE_BITS, "clear_bit",    2, 2, "i", 'I', 0,   EXTENSION},
    {"BTEST",  SHAPE_BITS, "test_bit",     2, 2, "i", 'I', 'L', EXTENSION},
    {"AND",    SHAPE_WORDS,     "and",          2, ANY_NUMBER, "", 0, 0, EXTENSION},
    {"OR",     SHAPE_WORDS,     "or",           2, ANY_NUMBER, "", 0, 0, EXTENSION},
    {"XOR",    SHAPE_WORDS,     "xor",          2, ANY_NUMBER, "", 0, 0, EXTENSION},
    {"BOOL",   SHAPE_WORDS,     "or",           1, 1,          "", 0, 0, EXTENSION},
    {"COMPL",  SHAPE_WORD_BITS, "not",          1, 1,          "", 0, 0, EXTENSION},
    {"ILS",    SHAPE_WORD_BITS, "shift",        2, 2,          "", 0, 0, EXTENSION},
    {"IRS",    SHAPE_WORD_BITS, "shift_signed", 2, 2,          "", 0, 0, EXTENSION},
    {"IRL",    SHAPE_WORD_BITS, "shift_right",  2, 2,          "", 0, 0, EXTENSION},
    {"ILR",    SHAPE_WORD_BITS, "rotate",       2, 2,          "", 0, 0, EXTENSION},
    {"FLD",    SHAPE_FIELD,     "field",        3, 3,          "", 0, 0, EXTENSION},

    {"CHAR",     SHAPE_TEXT, "char",     1, 1, "i", 'I', 'S', SINCE_77},
    {"ICHAR",    SHAPE_TEXT, "ichar",    1, 1, "",  'S', 'I', SINCE_77},
    {"LEN",      SHAPE_TEXT, "len",      1, 1, "",  'S', 'I', SINCE_77},
    {"INDEX",    SHAPE_TEXT, "index",    2, 2, "",  'S', 'I', SINCE_77},
    {"LLT",      SHAPE_TEXT, "lt",       2, 2, "",  'S', 'L', SINCE_77},
    {"LLE",      SHAPE_TEXT, "le",       2, 2, "",  'S', 'L', SINCE_77},
    {"LGT",      SHAPE_TEXT, "gt",       2, 2, "",  'S', 'L', SINCE_77},
    {"LGE",      SHAPE_TEXT, "ge",       2, 2, "",  'S', 'L', SINCE_77},
    {"TRIM",     SHAPE_TEXT, "trim",     1, 1, "",  'S', 'S', EXTENSION},
    {"LEN_TRIM", SHAPE_TEXT, "len_trim", 1, 1, "",  'S', 'I', EXTENSION},
    {"LNBLNK",   SHAPE_TEXT, "len_trim", 1, 1, "",  'S', 'I', EXTENSION},
    {"HUGE",     SHAPE_LARGEST, NULL,    1, 1, "ir", 0,  0,   EXTENSION},
    {"LOC",      SHAPE_ADDRESS, NULL,    1, 1, "",  0,   0,   EXTENSION},
    {"LOCF",     SHAPE_ADDRESS, NULL,    1, 1, "",  0,   0,   EXTENSION},

    {"FACT",  SHAPE_LIBRARY, NULL, 1, 1, "i", 0, 'R', EXTENSION},
    {"DFACT", SHAPE_LIBRARY, NULL, 1, 1, "i", 0, 'D', EXTENSION},
    {"QFACT", SHAPE_LIBRARY, NULL, 1, 1, "i", 0, 'Q', EXTENSION},
    {"VMX",   SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 0,   EXTENSION},
    {"VMN",   SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 0,   EXTENSION},
    {"VMXA",  SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 0,   EXTENSION},
    {"VMNA",  SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 0,   EXTENSION},
    {"LVMX",  SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 'I', EXTENSION},
    {"LVMN",  SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 'I', EXTENSION},
    {"LVMXA", SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 'I', EXTENSION},
    {"LVMNA", SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 'I', EXTENSION},
    {"NVMX",  SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 'I', EXTENSION},
    {"NVMN",  SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 'I', EXTENSION},
    {"NVMXA", SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 'I', EXTENSION},
    {"NVMNA", SHAPE_LIBRARY, NULL, 2, 2, "ir", 0, 'I', EXTENSION},

    /* What the built-in library is written with; see engine/runtime/inline/services.h. */
    {"_CPU",       SHAPE_SERVICE, "cpu_microseconds",     0, 0, "i", 0, 'D', SINCE_66},
    {"_ELAPSED",   SHAPE_SERVICE, "elapsed_microseconds", 0, 0, "i", 0, 'D', SINCE_66},
    {"_CLOCK",     SHAPE_SERVICE, "clock",                1, 1, "i", 0, 'J', SINCE_66},
    {"_OVERFLOW",  SHAPE_SERVICE, "overflow_indicator",   0, 0, "i", 0, 'J', SINCE_66},
    {"_DIVIDE",    SHAPE_SERVICE, "divide_indicator",     0, 0, "i", 0, 'J', SINCE_66},
    {"_SWITCH",    SHAPE_SERVICE, "switch",               2, 2, "i", 0, 'J', SINCE_66},
    {"_RANDOM",    SHAPE_SERVICE, "random",               1, 1, "i", 0, 'J', SINCE_66},
    {"_ABORT",     SHAPE_SERVICE, "abort",                0, 0, "i", 0, 'J', SINCE_66},
};
// clang-format on

const Intrinsic *intrinsic_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(intrinsics); i++) {
        if (intrinsics[i].name[0] == name[0] && strcmp(intrinsics[i].name, name) == 0) {
            return &intrinsics[i];
        }
    }
    return NULL;
}

Type intrinsic_type(const Machine *machine, char letter) {
    static const char letters[] = "IRCLDQZWSJ";
    const Type types[] = {machine->integer, machine->real, machine->complex, machine->logical, TYPE_R8,  TYPE_R16,
                          TYPE_C16,         TYPE_C32,      TYPE_CHARACTER,   TYPE_I4,          TYPE_NONE};
    return types[strchr(letters, letter) - letters];
}
