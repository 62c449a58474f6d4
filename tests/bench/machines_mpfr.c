/* machines_gauss.f on MPFR numbers of 63 bits: what the period arithmetic would cost if it were left to a library. */
#include <stdio.h>

#include <mpfr.h>

enum { N = 500, PRECISION = 63 };

static mpfr_t columns[N + 1][N];

static void axpy(int count, mpfr_t factor, mpfr_t *x, mpfr_t *y) {
    MPFR_DECL_INIT(product, PRECISION);
    for (int i = 0; i < count; i++) {
        mpfr_mul(product, factor, x[i], MPFR_RNDN);
        mpfr_add(y[i], y[i], product, MPFR_RNDN);
    }
}

static void solve(void) {
    MPFR_DECL_INIT(factor, PRECISION);
    for (int k = 0; k < N - 1; k++) {
        int pivot = k;
        for (int i = k + 1; i < N; i++) {
            pivot = mpfr_cmpabs(columns[k][i], columns[k][pivot]) > 0 ? i : pivot;
        }
        for (int j = k; j <= N; j++) {
            mpfr_set(factor, columns[j][pivot], MPFR_RNDN);
            mpfr_set(columns[j][pivot], columns[j][k], MPFR_RNDN);
            mpfr_set(columns[j][k], factor, MPFR_RNDN);
        }
        for (int j = k + 1; j <= N; j++) {
            mpfr_div(factor, columns[j][k], columns[k][k], MPFR_RNDN);
            mpfr_neg(factor, factor, MPFR_RNDN);
            axpy(N - 1 - k, factor, &columns[k][k + 1], &columns[j][k + 1]);
        }
    }
    for (int k = N - 1; k >= 0; k--) {
        mpfr_div(columns[N][k], columns[N][k], columns[k][k], MPFR_RNDN);
        mpfr_neg(factor, columns[N][k], MPFR_RNDN);
        axpy(k, factor, columns[k], columns[N]);
    }
}

int main(void) {
    for (int j = 0; j <= N; j++) {
        for (int i = 0; i < N; i++) {
            mpfr_init2(columns[j][i], PRECISION);
            mpfr_set_zero(columns[j][i], 1);
        }
    }
    long seed = 1;
    for (int j = 0; j < N; j++) {
        for (int i = 0; i < N; i++) {
            seed = (seed * 1283 + 1) % 1000003;
            mpfr_set_si(columns[j][i], seed - 500001, MPFR_RNDN);
            mpfr_div_ui(columns[j][i], columns[j][i], 500001, MPFR_RNDN);
            mpfr_add(columns[N][i], columns[N][i], columns[j][i], MPFR_RNDN);
        }
    }
    solve();
    int wrong = 0;
    for (int i = 0; i < N; i++) {
        double error = mpfr_get_d(columns[N][i], MPFR_RNDN) - 1;
        wrong += !(error > -1e-8 && error < 1e-8);
    }
    puts(wrong == 0 ? "T" : "F");
    return 0;
}
