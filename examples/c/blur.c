// A 3 x 3 blur of an n x n picture. The border stays as it is.
#include <stdint.h>

void blur(uint8_t n, const uint8_t image[n][n], uint8_t result[n][n]) {
  static const uint8_t weight[3] = {1, 2, 1};
  for (int y = 1; y < n - 1; y++)
    for (int x = 1; x < n - 1; x++) {
      int sum = 8;
      for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) sum += weight[i] * weight[j] * image[y + i - 1][x + j - 1];
      result[y][x] = sum >> 4;
    }
}
