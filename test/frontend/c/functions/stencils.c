#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(x, low, high) MIN(MAX(x, low), high)

// run width=9 height=6 in[54] out[54]
void box_blur(const uint8_t *in, uint8_t *out, int width, int height) {
  for (int y = 1; y < height - 1; y++)
    for (int x = 1; x < width - 1; x++) {
      int sum = 0;
      for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++) sum += in[(y + dy) * width + x + dx];
      out[y * width + x] = sum / 9;
    }
}

// run
void sharpen(const uint8_t in[7][8], uint8_t out[7][8]) {
  static const signed char weights[3][3] = {{0, -1, 0}, {-1, 5, -1}, {0, -1, 0}};
  for (int y = 0; y < 7; y++)
    for (int x = 0; x < 8; x++) {
      int sum = 0;
      for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) sum += weights[i][j] * in[CLAMP(y + i - 1, 0, 6)][CLAMP(x + j - 1, 0, 7)];
      out[y][x] = CLAMP(sum, 0, 255);
    }
}

// run steps=5 a=-9999..9999
void jacobi(int a[20], int steps) {
  int scratch[20], *from = a, *to = scratch;
  memcpy(scratch, a, sizeof scratch);
  for (int t = 0; t < steps; t++) {
    for (int i = 1; i < 19; i++) to[i] = (from[i - 1] + 2 * from[i] + from[i + 1]) / 4;
    int *swap = from;
    from = to;
    to = swap;
  }
  if (from != a) memcpy(a, from, 20 * sizeof(int));
}

// run cells=0..1
void life(const uint8_t cells[6][8], uint8_t next[6][8]) {
  for (int y = 0; y < 6; y++)
    for (int x = 0; x < 8; x++) {
      int around = -cells[y][x];
      for (int i = 5; i <= 7; i++)
        for (int j = 7; j <= 9; j++) around += cells[(y + i) % 6][(x + j) % 8];
      next[y][x] = around == 3 || (around == 2 && cells[y][x]);
    }
}

static void order(uint8_t *low, uint8_t *high) {
  if (*low <= *high) return;
  uint8_t t = *low;
  *low = *high;
  *high = t;
}

// run n=24 x[24] y[22]
void median3(const uint8_t x[], uint8_t y[], size_t n) {
  for (size_t i = 0; i + 2 < n; i++) {
    uint8_t a = x[i], b = x[i + 1], c = x[i + 2];
    order(&a, &b), order(&b, &c), order(&a, &b);
    y[i] = b;
  }
}

// run
void integral_image(const uint8_t in[6][7], uint32_t sums[6][7]) {
  for (int y = 0; y < 6; y++) {
    uint32_t row = 0;
    for (int x = 0; x < 7; x++) sums[y][x] = (row += in[y][x]) + (y ? sums[y - 1][x] : 0);
  }
}

typedef struct {
  int16_t b[3], a[2];
  int32_t state[2];
} biquad;

// run n=16 filter[1] x[16]
void run_biquad(biquad *filter, int16_t *x, int n) {
  for (int16_t *end = x + n; x != end; x++) {
    int32_t y = (filter->b[0] * *x + filter->state[0]) >> 14;
    y = CLAMP(y, INT16_MIN, INT16_MAX);
    filter->state[0] = filter->b[1] * *x - filter->a[0] * y + filter->state[1];
    filter->state[1] = filter->b[2] * *x - filter->a[1] * y;
    *x = y;
  }
}
