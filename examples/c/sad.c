// The sum of absolute differences of two blocks.
#include <stdint.h>
#include <stdlib.h>

#ifndef N
#define N 256
#endif

uint32_t sad(const uint8_t current[N], const uint8_t reference[N]) {
  uint32_t sum = 0;
  for (int i = 0; i < N; i++) sum += abs(current[i] - reference[i]);
  return sum;
}
