/* The peer of pli_sieve.pli. */
#include <stdbool.h>
#include <stdio.h>

enum { LIMIT = 2000000, ROUNDS = 60 };

static bool prime[LIMIT + 1];

int main(void) {
    int total = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 2; i <= LIMIT; i++) {
            prime[i] = true;
        }
        for (int i = 2; i <= LIMIT; i++) {
            if (prime[i]) {
                total++;
                for (int k = i + i; k <= LIMIT; k += i) {
                    prime[k] = false;
                }
            }
        }
    }
    printf("%d\n", total);
    return 0;
}
