#include "fileio/base/table.h"
#include "tests/test.h"

TEST(every_key_keeps_its_latest_value_as_the_table_grows) {
    enum { KEYS = 5000 };
    Arena arena = {0};
    Table table = {0};
    uint32_t *keys = ARENA_ARRAY(&arena, uint32_t, KEYS + 1);
    for (uint32_t i = 0; i < KEYS; i++) {
        keys[i] = 7 * i;
        table_put(&table, &arena, &keys[i], sizeof keys[i], &keys[KEYS]);
        table_put(&table, &arena, &keys[i], sizeof keys[i], &keys[i]);
    }
    size_t wrong = 0;
    for (uint32_t key = 0; key < 7 * KEYS; key++) {
        wrong += table_get(&table, &key, sizeof key) != (key % 7 == 0 ? &keys[key / 7] : NULL);
    }
    CU_ASSERT_EQUAL(wrong, 0);
    CU_ASSERT_EQUAL(table.count, KEYS);
    arena_free(&arena);
}
