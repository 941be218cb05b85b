#include <stddef.h>
#include <stdint.h>

// run size=12 data[12]
uint32_t crc32(const void *data, size_t size) {
  const uint8_t *p = data;
  uint32_t crc = ~0u;
  while (size--) {
    crc ^= *p++;
    for (int k = 0; k < 8; k++) crc = crc >> 1 ^ (0xEDB88320 & -(crc & 1));
  }
  return ~crc;
}

// run
uint16_t crc16(const uint8_t data[20]) {
  uint16_t table[16], crc = 0xffff;
  for (int i = 0; i < 16; i++) {
    uint16_t entry = i << 12;
#pragma unroll
    for (int k = 0; k < 4; k++) entry = entry & 0x8000 ? entry << 1 ^ 0x1021 : entry << 1;
    table[i] = entry;
  }
  for (int i = 0; i < 40; i++) crc = crc << 4 ^ table[crc >> 12 ^ (data[i / 2] >> (i % 2 ? 0 : 4) & 15)];
  return crc;
}

// run n=30 data[30]
uint32_t adler32(const uint8_t *data, int n) {
  uint32_t a = 1, b = 65000;
  for (int i = 0; i < n; i++) {
    a = (a + data[i]) % 65521;
    b = (b + a) % 65521;
  }
  return b << 16 | a;
}

// run
uint64_t fnv1a(const uint32_t words[4]) {
  const unsigned char *bytes = (const unsigned char *)words;
  uint64_t hash = UINT64_C(0xcbf29ce484222325);
  for (unsigned i = 0; i < 4 * sizeof(uint32_t); i++) hash = (hash ^ bytes[i]) * 0x100000001b3ULL;
  return hash;
}

// run
uint16_t ones_complement(const uint8_t packet[22]) {
  const uint16_t *words = (const uint16_t *)packet;
  uint32_t sum = 0;
#pragma unroll 2
  for (int i = 0; i < 11; i++) sum += words[i];
  while (sum >> 16) sum = (sum & 0xffff) + (sum >> 16);
  return ~sum;
}

// run
int count_bits(const uint32_t words[6]) {
  int count = 0;
  for (int i = 0; i < 6; i++)
    for (uint32_t w = words[i]; w; w &= w - 1) count++;
  return count;
}
