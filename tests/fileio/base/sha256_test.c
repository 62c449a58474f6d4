#include "fileio/base/sha256.h"
#include "tests/test.h"

#include <string.h>

static void expect_digest(const char *piece, size_t copies, const char *wanted) {
    Sha256 digest = sha256_start();
    for (size_t i = 0; i < copies; i++) {
        sha256_add(&digest, piece, strlen(piece));
    }
    char hex[SHA256_HEX_SIZE];
    sha256_finish(&digest, hex);
    CU_ASSERT_STRING_EQUAL(hex, wanted);
}

/* The digests are those that sha256sum gives. */
TEST(messages_around_the_block_size) {
    expect_digest("abc", 0, "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
    expect_digest("abc", 1, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    expect_digest("a", 55, "9f4390f8d30c2dd92ec9f095b65e2b9ae9b0a925a5258e241c9f1e910f734318");
    expect_digest("a", 56, "b35439a4ac6f0948b6d6f9e3c6af0f5f590ce20f1bde7090ef7970686ec6738a");
    expect_digest("a", 64, "ffe054fe7ae0cb6dc65c3af9b61d5209f439851db43d0ba5997337df154668eb");
    expect_digest("0123456", 1000, "efa20244b07f2afa4aaf90e425a72dd94623d7be1262089e842ea8db47abacb2");
}
