// Linear algebra. ../cases.ts says what the lines that begin with `run` mean.
#include <stdint.h>
#include <stdlib.h>

// run n=20 a[20] b[20]
int64_t dot(const int16_t *a, const int16_t *b, int n) {
  int64_t sum = 0;
  while (n-- > 0) sum += *a++ * *b++;
  return sum;
}

// run n=17 alpha=-3 x[17] y[17]
void axpy(int n, int alpha, const int *restrict x, int *restrict y) {
  for (int i = 0; i < n; i++) y[i] += alpha * x[i];
}

// run n=5 m=7 a[35] x[7] y[5]
void matvec(int n, int m, int8_t a[n][m], const int8_t x[m], int32_t y[n]) {
  for (int i = 0; i < n; i++) {
    y[i] = 0;
    for (int j = 0; j < m; j++) y[i] += a[i][j] * x[j];
  }
}

// run
void matmul(const int a[6][5], const int b[5][4], int c[6][4]) {
  int i, j, k;
rows:
  for (i = 0; i < 6; i++)
  columns:
    for (j = 0; j < 4; j++) {
      int sum = 0;
      for (k = 0; k < 5; k++) sum += a[i][k] * b[k][j];
      c[i][j] = sum;
    }
}

// run
void transpose(short m[9][9]) {
  for (int i = 0; i < 9; i++)
    for (int j = i + 1; j < 9; j++) {
      short t = m[i][j];
      m[i][j] = m[j][i];
      m[j][i] = t;
    }
}

// run l=1..9 b=-5000..5000
void forward_substitute(int l[6][6], int b[6], int x[6]) {
  for (int i = 0; i < 6; i++) {
    x[i] = b[i];
    for (int j = 0; j < i; j++) x[i] -= l[i][j] * x[j];
    x[i] /= l[i][i];
  }
}

// run counts=0..4 columns=0..7
void sparse_matvec(const uint8_t counts[8], const uint8_t columns[32], const int16_t values[32], const int16_t x[8],
                   int32_t y[8]) {
  int next = 0;
  for (int row = 0; row < 8; row++) {
    int32_t sum = 0;
    for (int end = next + counts[row]; next < end; next++) sum += values[next] * x[columns[next]];
    y[row] = sum;
  }
}

// run a=1071 b=462
unsigned gcd(unsigned a, unsigned b) {
  while (b) {
    unsigned rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

// run base=7 exponent=1234 modulus=40009
uint16_t power(uint16_t base, uint16_t exponent, uint16_t modulus) {
  uint32_t result = 1, square = base % modulus;
  do {
    if (exponent & 1) result = result * square % modulus;
    square = square * square % modulus;
  } while (exponent >>= 1);
  return result;
}
