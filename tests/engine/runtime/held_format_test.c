#include "engine/runtime/held_format.h"
#include "tests/test.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static HeldFormats formats;

TEST(a_table_is_kept_until_the_text_changes) {
    const Machine *machine = machine_find("NATIVE");
    char text[] = "(2(I1),I2)  ";
    JrtText held = {text, sizeof text - 1};
    FormatFault fault;
    Format *first = held_format(&formats, machine, held, &fault);
    CU_ASSERT(first != NULL && held_format(&formats, machine, held, &fault) == first);
    text[8] = '7';
    Format *second = held_format(&formats, machine, held, &fault);
    CU_ASSERT(second != NULL && second->edits[3].width == 7);
    held.length = 9;
    CU_ASSERT_PTR_NULL(held_format(&formats, machine, held, &fault));
}

TEST(an_array_of_unknown_size_is_read_no_farther_than_the_page_where_its_format_ends) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 3 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CU_ASSERT_FATAL(pages != MAP_FAILED && mprotect(pages + 2 * page, page, PROT_NONE) == 0);
    static const char *const machines[] = {"NATIVE", "HEX", "HFP"};
    for (size_t i = 0; i < 3; i++) {
        const Machine *machine = machine_find(machines[i]);
        static char text[3000];
        for (size_t length = 8; length <= sizeof text; length += 1496) {
            size_t bytes = length / machine->word_characters * machine->word_size;
            char *start = pages + 2 * page - bytes;
            memset(text, ' ', length);
            text[0] = '(';
            text[length - 1] = ')';
            machine->store_text(start, text, length);
            FormatFault fault;
            Format *format = held_format(&formats, machine, (JrtText){start, INT64_MAX}, &fault);
            CU_ASSERT(format != NULL && format->length == length);
        }
    }
    munmap(pages, 3 * page);
}
