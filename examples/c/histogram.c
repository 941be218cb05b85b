// How often each value of a pixel occurs.
#include <stdint.h>

#define N 8192

void histogram(const uint8_t pixels[N], uint16_t counts[256]) {
  for (int i = 0; i < 256; i++) counts[i] = 0;
  for (int i = 0; i < N; i++) counts[pixels[i]]++;
}
