/* Spreads heat from fixed sources over a plate with insulated edges and uneven diffusivity,
   by an explicit five-point stencil on two grids that swap roles. */

#include <stdio.h>
#include <stdlib.h>

enum { ROWS = 200, COLUMNS = 300, STEPS = 3000, SOURCES = 25 };

typedef struct { int row, column; double temperature; } Source;

static long long seed = 451;
static double **diffusivity;
static Source sources[SOURCES];

static int random_below(int bound) {
  seed = seed * 48271 % 2147483647;
  return (int)(seed % bound);
}

static double random_rate(void) { return 0.05 + random_below(200) / 1000.0; }
static double random_temperature(void) { return 10 + random_below(20); }
static double zero(void) { return 0.0; }

static double **make_grid(double (*cell)(void)) {
  double **grid = malloc(ROWS * sizeof *grid);
  if (!grid) abort();
  for (int r = 0; r < ROWS; r++) {
    grid[r] = malloc(COLUMNS * sizeof **grid);
    if (!grid[r]) abort();
    for (int c = 0; c < COLUMNS; c++) grid[r][c] = cell();
  }
  return grid;
}

static void apply_sources(double **grid) {
  for (int i = 0; i < SOURCES; i++)
    grid[sources[i].row][sources[i].column] = sources[i].temperature;
}

/* An edge cell copies its inner neighbour, so no heat crosses the edge. */
static void insulate(double **grid) {
  for (int r = 1; r < ROWS - 1; r++) {
    grid[r][0] = grid[r][1];
    grid[r][COLUMNS - 1] = grid[r][COLUMNS - 2];
  }
  for (int c = 0; c < COLUMNS; c++) {
    grid[0][c] = grid[1][c];
    grid[ROWS - 1][c] = grid[ROWS - 2][c];
  }
}

static void diffuse(double **current, double **next) {
  for (int r = 1; r < ROWS - 1; r++) {
    const double *above = current[r - 1], *here = current[r], *below = current[r + 1];
    const double *rate = diffusivity[r];
    double *result = next[r];
    for (int c = 1; c < COLUMNS - 1; c++) {
      double around = above[c] + below[c] + here[c - 1] + here[c + 1];
      result[c] = here[c] + rate[c] * (around - 4.0 * here[c]);
    }
  }
}

static long long thousandths(double x) { return (long long)(x * 1000.0); }

int main(void) {
  diffusivity = make_grid(random_rate);
  for (int i = 0; i < SOURCES; i++) {
    sources[i].row = 1 + random_below(ROWS - 2);
    sources[i].column = 1 + random_below(COLUMNS - 2);
    sources[i].temperature = 200 + random_below(800);
  }
  double **plate = make_grid(random_temperature);
  double **next = make_grid(zero);
  for (int step = 0; step < STEPS; step++) {
    diffuse(plate, next);
    apply_sources(next);
    insulate(next);
    double **previous = plate;
    plate = next;
    next = previous;
  }
  double total = 0.0, coldest = 1000.0;
  int hot_cells = 0;
  for (int r = 0; r < ROWS; r++) {
    for (int c = 0; c < COLUMNS; c++) {
      total += plate[r][c];
      if (plate[r][c] < coldest) coldest = plate[r][c];
      if (plate[r][c] > 100.0) hot_cells++;
    }
  }
  printf("total %lld\n", thousandths(total));
  printf("coldest %lld\n", thousandths(coldest));
  printf("centre %lld\n", thousandths(plate[ROWS / 2][COLUMNS / 2]));
  printf("hot cells %d\n", hot_cells);
  return 0;
}
