/* Fateman's product by FLINT alone. The argument is the exponent. */
#include <flint/fmpz_mpoly.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    const char *names[] = {"x", "y", "z", "t"};
    fmpz_mpoly_ctx_t ring;
    fmpz_mpoly_t p, q;
    if (argc != 2) {
        return 2;
    }
    fmpz_mpoly_ctx_init(ring, 4, ORD_LEX);
    fmpz_mpoly_init(p, ring);
    fmpz_mpoly_init(q, ring);
    fmpz_mpoly_set_str_pretty(p, "1+x+y+z+t", names, ring);
    fmpz_mpoly_pow_ui(p, p, strtoul(argv[1], NULL, 10), ring);
    fmpz_mpoly_add_ui(q, p, 1, ring);
    fmpz_mpoly_mul(q, p, q, ring);
    printf("%ld\n", (long)fmpz_mpoly_length(q, ring));
    return 0;
}
