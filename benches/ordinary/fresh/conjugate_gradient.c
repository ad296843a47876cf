/* Solves a dense, symmetric, positive definite linear system for many right-hand sides
   by the method of conjugate gradients. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIZE = 400, SYSTEMS = 50 };

static long long seed = 42;

static long long random_below(long long bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

static long long mix(long long hash, long long value) { return (hash * 31 + value) % 1000000007; }

static double random_float(void) { return (double)(random_below(2001) - 1000) / 1000.0; }

/* The diagonal is just large enough to make all eigenvalues positive. */
static void random_matrix(double **matrix) {
  for (int i = 0; i < SIZE; i++) {
    matrix[i] = calloc(SIZE, sizeof(double));
    if (!matrix[i]) exit(1);
    for (int j = 0; j < i; j++) matrix[i][j] = matrix[j][i] = random_float();
    matrix[i][i] = 1.25 * sqrt(SIZE);
  }
}

static double dot(const double *a, const double *b) {
  double sum = 0.0;
  for (int i = 0; i < SIZE; i++) sum += a[i] * b[i];
  return sum;
}

static void multiply(double **matrix, const double *vector, double *result) {
  for (int i = 0; i < SIZE; i++) result[i] = dot(matrix[i], vector);
}

/* Sets result to a + scale * b. */
static void combine(double *result, const double *a, double scale, const double *b) {
  for (int i = 0; i < SIZE; i++) result[i] = a[i] + scale * b[i];
}

static int solve(double **matrix, const double *target, double *solution) {
  double image[SIZE], residual[SIZE], direction[SIZE];
  memset(solution, 0, SIZE * sizeof(double));
  memcpy(residual, target, sizeof residual);
  memcpy(direction, target, sizeof direction);
  double error = dot(residual, residual);
  int steps = 0;
  for (; error >= 1e-20 && steps < SIZE; steps++) {
    multiply(matrix, direction, image);
    double alpha = error / dot(direction, image);
    combine(solution, solution, alpha, direction);
    combine(residual, residual, -alpha, image);
    double next = dot(residual, residual);
    combine(direction, residual, next / error, direction);
    error = next;
  }
  return steps;
}

int main(void) {
  double *matrix[SIZE], target[SIZE], solution[SIZE];
  long long iterations = 0, checksum = 0;
  random_matrix(matrix);
  for (int round = 0; round < SYSTEMS; round++) {
    for (int i = 0; i < SIZE; i++) target[i] = random_float();
    iterations += solve(matrix, target, solution);
    checksum = mix(checksum, (long long)(dot(solution, solution) * 1e6));
  }
  printf("iterations %lld\nchecksum %lld\n", iterations, checksum);
  for (int i = 0; i < SIZE; i++) free(matrix[i]);
  return 0;
}
