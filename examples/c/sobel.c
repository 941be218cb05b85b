// Sobel edge strength, |gx| + |gy|. The border stays as it is.
#include <stdint.h>
#include <stdlib.h>

#define W 64
#define H 64

void sobel(const uint8_t in[H][W], uint8_t out[H][W]) {
  for (int y = 1; y < H - 1; y++)
    for (int x = 1; x < W - 1; x++) {
      int gx = in[y - 1][x + 1] + 2 * in[y][x + 1] + in[y + 1][x + 1] - in[y - 1][x - 1] - 2 * in[y][x - 1] - in[y + 1][x - 1];
      int gy = in[y + 1][x - 1] + 2 * in[y + 1][x] + in[y + 1][x + 1] - in[y - 1][x - 1] - 2 * in[y - 1][x] - in[y - 1][x + 1];
      int strength = abs(gx) + abs(gy);
      out[y][x] = strength > 255 ? 255 : strength;
    }
}
