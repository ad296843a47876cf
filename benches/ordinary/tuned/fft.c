/* Multiplies polynomials with an in-place radix-2 fast Fourier transform, and checks each
   product by evaluating it at a point. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 16384, PRODUCTS = 150, MODULUS = 1000000007 };

static long long seed = 42;

static long long random_below(long long bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

typedef struct { double *re, *im; } Signal;

static Signal roots;

static Signal zero_signal(int n) {
    return (Signal){calloc(n, sizeof(double)), calloc(n, sizeof(double))};
}

static void free_signal(Signal signal) {
    free(signal.re);
    free(signal.im);
}

static void compute_roots(void) {
    roots = zero_signal(SIZE / 2);
    for (int k = 0; k < SIZE / 2; k++) {
        double angle = -2.0 * 3.14159265358979323846 * k / SIZE;
        roots.re[k] = cos(angle);
        roots.im[k] = sin(angle);
    }
}

static void swap(double *array, int i, int j) {
    double saved = array[i];
    array[i] = array[j];
    array[j] = saved;
}

/* Adds one to a number whose bits are in reverse order. */
static int next_reversed(int j, int bit) {
    for (; j & bit; bit >>= 1) j ^= bit;
    return j | bit;
}

static void reorder(Signal signal) {
    for (int i = 1, j = 0; i < SIZE; i++) {
        j = next_reversed(j, SIZE / 2);
        if (i < j) {
            swap(signal.re, i, j);
            swap(signal.im, i, j);
        }
    }
}

/* The direction is 1.0 for the transform, and -1.0 for its inverse without the scaling. */
static void transform(double direction, Signal signal) {
    double *re = signal.re, *im = signal.im;
    reorder(signal);
    for (int half = 1; half < SIZE; half *= 2) {
        int blocks = SIZE / (2 * half);
        for (int block = 0; block < blocks; block++) {
            for (int k = 0; k < half; k++) {
                double w_re = roots.re[k * blocks], w_im = direction * roots.im[k * blocks];
                int i = 2 * half * block + k, j = i + half;
                double t_re = w_re * re[j] - w_im * im[j];
                double t_im = w_re * im[j] + w_im * re[j];
                re[j] = re[i] - t_re;
                im[j] = im[i] - t_im;
                re[i] += t_re;
                im[i] += t_im;
            }
        }
    }
}

static Signal spectrum(const long long *coefficients, int n) {
    Signal signal = zero_signal(SIZE);
    for (int i = 0; i < n; i++) signal.re[i] = (double)coefficients[i];
    transform(1.0, signal);
    return signal;
}

static long long *multiply(const long long *p, const long long *q) {
    Signal a = spectrum(p, SIZE / 2), b = spectrum(q, SIZE / 2);
    for (int i = 0; i < SIZE; i++) {
        double re = a.re[i] * b.re[i] - a.im[i] * b.im[i];
        double im = a.re[i] * b.im[i] + a.im[i] * b.re[i];
        a.re[i] = re;
        a.im[i] = im;
    }
    transform(-1.0, a);
    long long *product = malloc(SIZE * sizeof *product);
    for (int i = 0; i < SIZE; i++) product[i] = (long long)(a.re[i] / SIZE + 0.5);
    free_signal(a);
    free_signal(b);
    return product;
}

static long long evaluate(const long long *coefficients, int n) {
    long long value = 0;
    for (int i = n - 1; i >= 0; i--) value = (value * 12345 + coefficients[i]) % MODULUS;
    return value;
}

static long long *random_polynomial(void) {
    long long *coefficients = malloc(SIZE / 2 * sizeof *coefficients);
    for (int i = 0; i < SIZE / 2; i++) coefficients[i] = random_below(1000);
    return coefficients;
}

int main(void) {
    int correct = 0;
    long long checksum = 0;
    compute_roots();
    for (int round = 0; round < PRODUCTS; round++) {
        long long *p = random_polynomial();
        long long *q = random_polynomial();
        long long *product = multiply(p, q);
        long long value = evaluate(product, SIZE);
        if (value == evaluate(p, SIZE / 2) * evaluate(q, SIZE / 2) % MODULUS) correct++;
        checksum = (checksum * 31 + value) % MODULUS;
        free(p);
        free(q);
        free(product);
    }
    free_signal(roots);
    printf("correct products: %d\n", correct);
    printf("checksum: %lld\n", checksum);
    return 0;
}
