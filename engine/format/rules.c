#include "engine/format/rules.h"

#define HFP_LISTS                            \
    .list = {[TYPE_I1] = {11},               \
             [TYPE_I2] = {11},               \
             [TYPE_I4] = {11},               \
             [TYPE_I8] = {20},               \
             [TYPE_R4] = {14, 7, 0, 'E'},    \
             [TYPE_R8] = {23, 16, 0, 'D'},   \
             [TYPE_R16] = {40, 33, 0, 'Q'}}, \
    .list_squeezed = true, .list_line = 132, .namelist_mark = '&', .namelist_end = "&END"

const IoRules io_rule_table[] = {
    /* The list-directed fields are gfortran's. */
    [IO_NATIVE] = {.list = {[TYPE_I1] = {4},
                            [TYPE_I2] = {6},
                            [TYPE_I4] = {11},
                            [TYPE_I8] = {20},
                            [TYPE_R4] = {16, 9, 2, 'E'},
                            [TYPE_R8] = {25, 17, 3, 'E'},
                            [TYPE_R16] = {45, 36, 4, 'E'}},
                   .namelist_mark = '&',
                   .namelist_end = "/",
                   .greatest_unit = INT32_MAX,
                   .second_units = true},
    /* Section 5 of the ACOS paper, and the AF77V columns of the HFP paper's tables 4 and 6. */
    [IO_ACOS] = {.quadruple_places = 36,
                 .zero_filled_bits = true,
                 .g_zero_exponent = true,
                 .list = {[TYPE_I1] = {15},
                          [TYPE_I2] = {15},
                          [TYPE_I4] = {15},
                          [TYPE_I8] = {22},
                          [TYPE_R4] = {15, 8, 0, 'E'},
                          [TYPE_R8] = {25, 18, 0, 'D'},
                          [TYPE_R16] = {43, 36, 0, 'Q'}},
                 .list_squeezed = true,
                 .list_line = 132,
                 .namelist_mark = '$',
                 .namelist_end = "$END",
                 .least_unit = 1,
                 .greatest_unit = 63,
                 .word_records = true,
                 .second_units = true},
    /* Sections 11 and 12 of the HFP paper. */
    [IO_HFP] = {.digit_limit = {[TYPE_R4] = 9, [TYPE_R8] = 18, [TYPE_R16] = 35},
                .zero_filled_bits = true,
                .g_zero_exponent = true,
                HFP_LISTS,
                .least_unit = 1,
                .greatest_unit = 99,
                .word_records = true,
                .fixed_devices = true},
    /* The JAERI paper has no list-directed output, so ROS takes that of HFP, whose numbers it shares. */
    [IO_ROS] = {.at_sign_quotes = true,
                .coded = true,
                .exponent_limit = 76,
                .zero_filled_bits = true,
                .g_zero_exponent = true,
                .jaeri_layout = true,
                .jaeri_errors = true,
                HFP_LISTS,
                .greatest_unit = 99,
                .second_units = true},
};
