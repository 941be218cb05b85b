// A low-pass filter of eight taps.
#include <stdint.h>

#define N 4096
#define TAPS 8

static const int8_t taps[TAPS] = {-3, 9, 45, 77, 77, 45, 9, -3};

void fir(const int16_t x[N + TAPS - 1], int16_t y[N]) {
  for (int i = 0; i < N; i++) {
    int32_t sum = 0;
    for (int k = 0; k < TAPS; k++) sum += taps[k] * x[i + k];
    y[i] = sum >> 8;
  }
}
