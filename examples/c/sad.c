// The sum of absolute differences of two blocks.
#include <stdint.h>
#include <stdlib.h>

#define N 4096

uint32_t sad(const uint8_t current[N], const uint8_t reference[N]) {
  uint32_t sum = 0;
  for (int i = 0; i < N; i++) sum += abs(current[i] - reference[i]);
  return sum;
}
