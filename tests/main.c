/* Runs the CUnit suites: all of them, or those whose path holds the first argument. */
#include "tests/test.h"

#include <CUnit/Basic.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t seed = 1972;
static uint64_t state;

static void restart_random(void) {
    state = seed;
}

/* SplitMix64. */
uint64_t test_random(void) {
    uint64_t bits = state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

void test_register(const char *file, const char *name, void (*function)(void)) {
    if (!CU_registry_initialized()) {
        CU_initialize_registry();
    }
    CU_pSuite suite = CU_get_suite(file);
    if (suite == NULL) {
        suite = CU_add_suite_with_setup_and_teardown(file, NULL, NULL, restart_random, NULL);
    }
    CU_add_test(suite, name, function);
}

void test_fail(const char *file, unsigned line, const char *format, ...) {
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    CU_assertImplementation(CU_FALSE, line, message, file, "", CU_FALSE);
}

int main(int argc, char **argv) {
    const char *chosen = getenv("TEST_SEED");
    seed = chosen != NULL ? strtoull(chosen, NULL, 10) : seed;
    printf("seed %" PRIu64 "\n", seed);
    for (CU_pSuite suite = CU_get_registry()->pSuite; suite != NULL; suite = suite->pNext) {
        CU_set_suite_active(suite, argc < 2 || strstr(suite->pName, argv[1]) != NULL);
    }
    CU_set_fail_on_inactive(CU_FALSE);
    CU_basic_run_tests();
    unsigned failures = CU_get_number_of_failures();
    CU_cleanup_registry();
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
