/* Solves dense linear systems by LU decomposition with partial pivoting. A matrix is an array
   of row arrays. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIZE = 400, SYSTEMS = 20 };

static long long seed = 42;

static long long random_below(long long bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

static double *random_vector(int n) {
    double *vector = malloc(n * sizeof *vector);
    for (int i = 0; i < n; i++) vector[i] = (double)(random_below(20001) - 10000) / 10000.0;
    return vector;
}

/* The sum of a[i] * b[i], from first up to, but without, stop. */
static double dot(const double *a, const double *b, int first, int stop) {
    double sum = 0.0;
    for (int i = first; i < stop; i++) sum += a[i] * b[i];
    return sum;
}

static int pivot_row(double **matrix, int n, int column) {
    int best = column;
    for (int i = column + 1; i < n; i++)
        if (fabs(matrix[i][column]) > fabs(matrix[best][column])) best = i;
    return best;
}

/* Overwrites the matrix with its factors L and U, and returns the order of the rows. */
static int *decompose(double **matrix, int n) {
    int *order = malloc(n * sizeof *order);
    for (int i = 0; i < n; i++) order[i] = i;
    for (int k = 0; k < n; k++) {
        int best = pivot_row(matrix, n, k);
        double *pivot = matrix[best];
        matrix[best] = matrix[k];
        matrix[k] = pivot;
        int saved = order[k];
        order[k] = order[best];
        order[best] = saved;
        for (int i = k + 1; i < n; i++) {
            double *row = matrix[i];
            double factor = row[k] / pivot[k];
            row[k] = factor;
            for (int j = k + 1; j < n; j++) row[j] -= factor * pivot[j];
        }
    }
    return order;
}

static double *solve(double **factors, const int *order, const double *right_side, int n) {
    double *x = malloc(n * sizeof *x);
    for (int i = 0; i < n; i++) x[i] = right_side[order[i]];
    for (int i = 0; i < n; i++) x[i] -= dot(factors[i], x, 0, i);
    for (int i = n - 1; i >= 0; i--) x[i] = (x[i] - dot(factors[i], x, i + 1, n)) / factors[i][i];
    return x;
}

int main(void) {
    double log_determinants = 0.0, magnitude = 0.0;
    int accurate = 0;
    for (int round = 0; round < SYSTEMS; round++) {
        double *matrix[SIZE], *factors[SIZE];
        for (int i = 0; i < SIZE; i++) matrix[i] = random_vector(SIZE);
        double *right_side = random_vector(SIZE);
        for (int i = 0; i < SIZE; i++) {
            factors[i] = malloc(SIZE * sizeof(double));
            memcpy(factors[i], matrix[i], SIZE * sizeof(double));
        }
        int *order = decompose(factors, SIZE);
        double *x = solve(factors, order, right_side, SIZE);
        for (int i = 0; i < SIZE; i++) {
            log_determinants += log(fabs(factors[i][i]));
            magnitude += fabs(x[i]);
            if (fabs(dot(matrix[i], x, 0, SIZE) - right_side[i]) < 1e-8) accurate++;
        }
        for (int i = 0; i < SIZE; i++) {
            free(matrix[i]);
            free(factors[i]);
        }
        free(right_side);
        free(order);
        free(x);
    }
    printf("log determinants: %lld\n", (long long)(log_determinants * 1000.0));
    printf("solution magnitude: %lld\n", (long long)(magnitude * 1000.0));
    printf("equations satisfied: %d\n", accurate);
    return 0;
}
