/* The peer of pli_matrix.pli. */
#include <stdio.h>

enum { ORDER = 400, ROUNDS = 8 };

static double a[ORDER][ORDER], b[ORDER][ORDER], c[ORDER][ORDER];

static void multiply(void) {
    for (int i = 0; i < ORDER; i++) {
        for (int j = 0; j < ORDER; j++) {
            double sum = 0;
            for (int k = 0; k < ORDER; k++) {
                sum += a[i][k] * b[k][j];
            }
            c[i][j] = sum;
        }
    }
}

int main(void) {
    double total = 0;
    for (int round = 1; round <= ROUNDS; round++) {
        for (int i = 0; i < ORDER; i++) {
            for (int j = 0; j < ORDER; j++) {
                a[i][j] = (i + j + 2 + round) % 7;
                b[i][j] = (i + 1) * (j + 1) % 5;
            }
        }
        multiply();
        for (int i = 0; i < ORDER; i++) {
            for (int j = 0; j < ORDER; j++) {
                total += c[i][j];
            }
        }
    }
    printf("%.0f\n", total);
    return 0;
}
