/* CUnit tests that register themselves. The file's path names the suite. */
#ifndef TESTS_TEST_H
#define TESTS_TEST_H

#include <CUnit/CUnit.h>
#include <stdint.h>

void test_register(const char *file, const char *name, void (*function)(void));

#define TEST(name)                                                   \
    static void name(void);                                          \
    __attribute__((constructor)) static void register_##name(void) { \
        test_register(__FILE__, #name, name);                        \
    }                                                                \
    static void name(void)

/* Fails the test, with a message, unless the condition holds. Gives the condition. */
#define EXPECT(condition, ...)                                                                 \
    ((condition) ? (CU_assertImplementation(CU_TRUE, __LINE__, "", __FILE__, "", CU_FALSE), 1) \
                 : (test_fail(__FILE__, __LINE__, __VA_ARGS__), 0))
void test_fail(const char *file, unsigned line, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* The next of a sequence that starts anew in each test, from the seed that the run prints. TEST_SEED sets it. */
uint64_t test_random(void);

#endif
