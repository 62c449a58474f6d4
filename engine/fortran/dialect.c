#include "engine/fortran/dialect.h"

#include "fileio/base/memory.h"

#include <string.h>

static const char *const absent_on_hfp[] = {"POW",    "DPOW",   "QPOW",   "NVMX",   "NVMN",   "NVMXA",  "NVMNA",
                                            "ATTACH", "BINHEX", "CALLGT", "CALLSS", "CNSLIO", "CORFL",  "CREATE",
                                            "DETACH", "FCLOSE", "FILBSP", "FILFSP", "FMEDIA", "FPARAM", "FXDVCK",
                                            "HEXBIN", "LONGIO", "RANSIZ", "SETFIB", "SETIME", "TERMNO", "TERMTM",
                                            "USRCOD", "RBREAK", "ANYERR", "FXEM",   "FXOPT",  "FXALT",  NULL};

static const char *const absent_on_acos[] = {"FACT",  "DFACT", "QFACT", "DMAX0", "QMAX0", "DMIN0",
                                             "QMIN0", "LVMX",  "LVMN",  "LVMXA", "LVMNA", NULL};

#define ACOS_ROW                                                                                                 \
    .main_name = "......", .block_data_name = "BLKDT", .first_unit = 1, .last_unit = 63, .listed_goto_below = 2, \
    .length_ranges = true, .complex_indexes = true, .generic_cmplx = true, .absent = absent_on_acos

static const Dialect dialects[] = {
    {.family = "HEX",
     .only_77 = true,
     .compiler = "AF77V",
     ACOS_ROW,
     .double_from = 1ULL << 24,
     .quadruple_from = 1ULL << 60,
     .text_constant_length = 511,
     .text_length = 511,
     .stop_digits = 15,
     .stop_text = 40,
     .no_main_return = true,
     .no_short_data = true},
    {.family = "HEX", .compiler = "ACOS FORTRAN", ACOS_ROW, .double_from = 1ULL << 24, .quadruple_from = 1ULL << 60},
    {.family = "BIN", .compiler = "ACOS FORTRAN", ACOS_ROW, .double_from = 1ULL << 27},
    {.family = "HFP",
     .compiler = "HFP77",
     .main_name = "FTMAIN",
     .block_data_name = "FTBLKD",
     .name_length = 8,
     .text_constant_length = 256,
     .text_length = 32767,
     .first_unit = 1,
     .last_unit = 99,
     .stop_number = INT32_MAX,
     .double_from = 1ULL << 24,
     .quadruple_from = 1ULL << 56,
     .promotion_by_option = true,
     .listed_goto_below = 1,
     .equals_compares = true,
     .no_include = true,
     .no_octal_text = true,
     .quiet_short_data = true,
     .files_preconnected = true,
     .aligned_common = true,
     .absent = absent_on_hfp},
    {.family = "ROS",
     .compiler = "ROS FORTRAN",
     .main_name = "MAIN",
     .block_data_name = "BLKDT",
     .format_quote = '@',
     .maps_formats = true},
    {.family = "NATIVE", .compiler = "NATIVE", .main_name = "MAIN", .block_data_name = "BLKDT"},
};

const Dialect *dialect_find(const FortranOptions *options) {
    size_t row = 0;
    while (row + 1 < COUNT_OF(dialects) &&
           (strcmp(dialects[row].family, options->family) != 0 || (dialects[row].only_77 && options->rules_66))) {
        row++;
    }
    return &dialects[row];
}

bool dialect_lacks(const Dialect *dialect, const char *name) {
    for (const char *const *absent = dialect->absent; absent != NULL && *absent != NULL; absent++) {
        if (strcmp(*absent, name) == 0) {
            return true;
        }
    }
    return false;
}
