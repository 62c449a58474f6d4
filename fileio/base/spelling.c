#include "fileio/base/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

static bool alike(char a, char b) {
    return toupper((unsigned char)a) == toupper((unsigned char)b);
}

/* The fewest insertions, deletions, changes and swaps of neighbours that make one word the other. */
static size_t edit_distance(const char *typed, const char *known) {
    enum { LONGEST = 16 };
    size_t rows = strnlen(typed, LONGEST), columns = strnlen(known, LONGEST), cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t k = 0; k <= columns; k++) {
            size_t least = i == 0 || k == 0 ? i + k : cost[i - 1][k - 1] + !alike(typed[i - 1], known[k - 1]);
            least = i > 0 && cost[i - 1][k] + 1 < least ? cost[i - 1][k] + 1 : least;
            least = k > 0 && cost[i][k - 1] + 1 < least ? cost[i][k - 1] + 1 : least;
            bool swapped = i > 1 && k > 1 && alike(typed[i - 1], known[k - 2]) && alike(typed[i - 2], known[k - 1]);
            cost[i][k] = swapped && cost[i - 2][k - 2] + 1 < least ? cost[i - 2][k - 2] + 1 : least;
        }
    }
    return cost[rows][columns];
}

void spelling_offer(Spelling *spelling, const char *known) {
    size_t distance = edit_distance(spelling->typed, known);
    size_t allowed = strlen(spelling->typed) <= 4 ? 1 : 2;
    if (distance <= allowed && (spelling->nearest == NULL || distance < spelling->distance)) {
        spelling->nearest = known;
        spelling->distance = distance;
    }
}
