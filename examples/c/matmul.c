// The product of two square matrices.
#include <stdint.h>

#define N 64

void matmul(const int8_t a[N][N], const int8_t b[N][N], int32_t c[N][N]) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      int32_t sum = 0;
      for (int k = 0; k < N; k++) sum += a[i][k] * b[k][j];
      c[i][j] = sum;
    }
}
