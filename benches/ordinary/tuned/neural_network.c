/* Trains a dense neural network with two hidden layers by gradient descent on mini-batches,
   using matrix products. It learns to imitate a smaller random network. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { int rows, columns; double *cells; } Matrix;
typedef struct Layer { Matrix weights; double *biases; struct Layer *next; } Layer;

#define AT(m, i, j) ((m).cells[(i) * (m).columns + (j)])

static const int batch_size = 32;
static const double rate = 0.02;
static long long seed = 42;

static int random_below(int bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

static void *allocate(size_t count, size_t size) {
  void *memory = calloc(count, size);
  if (!memory) abort();
  return memory;
}

static Matrix make_matrix(int rows, int columns) {
  return (Matrix){rows, columns, allocate(rows * columns, sizeof(double))};
}

static Matrix random_matrix(int rows, int columns, double scale) {
  Matrix m = make_matrix(rows, columns);
  for (int i = 0; i < rows * columns; i++)
    m.cells[i] = scale * (random_below(2001) - 1000) / 1000.0;
  return m;
}

static Matrix transpose(Matrix m) {
  Matrix result = make_matrix(m.columns, m.rows);
  for (int i = 0; i < result.rows; i++)
    for (int j = 0; j < result.columns; j++) AT(result, i, j) = AT(m, j, i);
  return result;
}

static Matrix multiply(Matrix a, Matrix b) {
  Matrix result = make_matrix(a.rows, b.columns);
  for (int i = 0; i < a.rows; i++)
    for (int j = 0; j < b.columns; j++) {
      double total = 0.0;
      for (int k = 0; k < a.columns; k++) total += AT(a, i, k) * AT(b, k, j);
      AT(result, i, j) = total;
    }
  return result;
}

/* The softsign function, and its derivative in terms of its result. */
static double activate(double x) { return x / (1.0 + fabs(x)); }
static double slope(double y) { double gap = 1.0 - fabs(y); return gap * gap; }

static Matrix forward(Matrix input, const Layer *layer) {
  Matrix sums = multiply(input, layer->weights);
  Matrix output = make_matrix(sums.rows, sums.columns);
  for (int i = 0; i < sums.rows; i++)
    for (int j = 0; j < sums.columns; j++)
      AT(output, i, j) = activate(AT(sums, i, j) + layer->biases[j]);
  free(sums.cells);
  return output;
}

static Matrix predict(const Layer *layer, Matrix input) {
  Matrix output = forward(input, layer);
  if (!layer->next) return output;
  Matrix result = predict(layer->next, output);
  free(output.cells);
  return result;
}

static void descend(Layer *layer, Matrix input, Matrix delta) {
  Matrix transposed = transpose(input);
  Matrix gradient = multiply(transposed, delta);
  for (int i = 0; i < gradient.rows * gradient.columns; i++)
    layer->weights.cells[i] -= rate * gradient.cells[i];
  for (int i = 0; i < delta.rows; i++)
    for (int j = 0; j < delta.columns; j++) layer->biases[j] -= rate * AT(delta, i, j);
  free(transposed.cells);
  free(gradient.cells);
}

/* One step of backpropagation. Returns the gradient of the loss with respect to input. */
static Matrix train(Layer *layer, Matrix input, Matrix target) {
  if (!layer) {
    Matrix error = make_matrix(input.rows, input.columns);
    for (int i = 0; i < input.rows * input.columns; i++)
      error.cells[i] = input.cells[i] - target.cells[i];
    return error;
  }
  Matrix output = forward(input, layer);
  Matrix error = train(layer->next, output, target);
  Matrix delta = make_matrix(error.rows, error.columns);
  for (int i = 0; i < error.rows * error.columns; i++)
    delta.cells[i] = error.cells[i] * slope(output.cells[i]);
  Matrix transposed = transpose(layer->weights);
  Matrix input_error = multiply(delta, transposed);
  descend(layer, input, delta);
  free(output.cells);
  free(error.cells);
  free(delta.cells);
  free(transposed.cells);
  return input_error;
}

static double loss(Matrix output, Matrix target) {
  double total = 0.0;
  for (int i = 0; i < output.rows * output.columns; i++) {
    double difference = output.cells[i] - target.cells[i];
    total += difference * difference;
  }
  return total;
}

static Layer *make_network(const int *sizes, int count) {
  if (count < 2) return NULL;
  Layer *layer = allocate(1, sizeof(Layer));
  layer->weights = random_matrix(sizes[0], sizes[1], 3.0 / sqrt(sizes[0]));
  layer->biases = allocate(sizes[1], sizeof(double));
  layer->next = make_network(sizes + 1, count - 1);
  return layer;
}

int main(void) {
  Layer *teacher = make_network((int[]){16, 12, 4}, 3);
  Layer *student = make_network((int[]){16, 48, 32, 4}, 4);
  Matrix test_input = random_matrix(256, 16, 1.0);
  Matrix test_target = predict(teacher, test_input);
  for (int epoch = 1; epoch <= 5; epoch++) {
    for (int batch = 0; batch < 50; batch++) {
      Matrix input = random_matrix(batch_size, 16, 1.0);
      Matrix target = predict(teacher, input);
      free(train(student, input, target).cells);
      free(input.cells);
      free(target.cells);
    }
    Matrix output = predict(student, test_input);
    printf("epoch %d loss %lld\n", epoch, (long long)(loss(output, test_target) * 1000000.0));
    free(output.cells);
  }
  return 0;
}
