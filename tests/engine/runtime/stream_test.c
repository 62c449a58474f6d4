#include "engine/runtime/stream.h"
#include "tests/engine/runtime/scaffold.h"
#include "tests/test.h"

#include <fcntl.h>
#include <string.h>

enum { MODEL_SIZE = 5 * STREAM_WINDOW };

/* What the file should hold. */
static struct {
    char bytes[2 * MODEL_SIZE];
    size_t size;
} model;

static size_t random_count(void) {
    return test_random() % (test_random() % 16 ? 300 : 2 * STREAM_WINDOW);
}

/* Does one thing to both, and gives whether they agreed. */
static bool step(Stream *stream) {
    static char bytes[2 * STREAM_WINDOW];
    size_t at = stream->position, count = random_count();
    size_t there = at < model.size ? model.size - at : 0;
    const char *view = NULL;
    switch (test_random() % 12) {
    case 0:
        stream->position = test_random() % MODEL_SIZE % (model.size + 500);
        return true;
    case 1:
        stream->position -= count < at ? count : at;
        return true;
    case 2:
        stream_truncate(stream);
        memset(model.bytes + at, 0, there);
        model.size -= there;
        return true;
    case 3:
        count = at <= model.size ? stream_view_back(stream, &view) : 0;
        return count == 0 ? at == 0 || at > model.size : memcmp(view, model.bytes + at - count, count) == 0;
    case 4:
    case 5:
    case 6:
        there = count < there ? count : there;
        return stream_read(stream, bytes, count) == there && memcmp(bytes, model.bytes + at, there) == 0;
    default:
        count = at < MODEL_SIZE ? count + 1 : 0;
        memset(model.bytes + at, (int)(1 + test_random() % 255), count);
        model.size = count > there ? at + count : model.size;
        return stream_write(stream, model.bytes + at, count);
    }
}

TEST(a_stream_behaves_as_an_array_of_bytes) {
    Scaffold scaffold = scaffold_make();
    Stream stream = {0};
    for (int session = 0; session < 20; session++) {
        CU_ASSERT_FATAL(stream_open(&stream, AT_FDCWD, scaffold_path(&scaffold, "file"), true));
        for (int i = 0; i < 1500 && EXPECT(step(&stream) && stream.size == model.size, "step %d of %d", i, session);
             i++) {
            if (i % 100 == 0) {
                stream_save(&stream);
            }
            if (session % 2 == 1 && i == 300) {
                stream_widen(&stream);
            }
        }
        CU_ASSERT(stream_close(&stream));
        size_t length = 0;
        const char *contents = scaffold_read(&scaffold, "file", &length);
        CU_ASSERT(length == model.size && memcmp(contents, model.bytes, length) == 0);
    }
    scaffold_remove(&scaffold);
}

TEST(a_full_disk_is_an_error_that_stays) {
    Stream stream = {0};
    CU_ASSERT_FATAL(stream_open(&stream, AT_FDCWD, "/dev/full", true));
    CU_ASSERT_TRUE(stream_write(&stream, "A", 1));
    CU_ASSERT_FALSE(stream_settle(&stream));
    CU_ASSERT_FALSE(stream_write(&stream, "B", 1));
    CU_ASSERT_FALSE(stream_close(&stream));
}
