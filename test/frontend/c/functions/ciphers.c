#include <stdint.h>

// run
void xtea(uint32_t block[2], const uint32_t key[4]) {
  uint32_t a = block[0], b = block[1], sum = 0;
  for (int round = 0; round < 32; round++) {
    a += ((b << 4 ^ b >> 5) + b) ^ (sum + key[sum & 3]);
    sum += 0x9E3779B9;
    b += ((a << 4 ^ a >> 5) + a) ^ (sum + key[sum >> 11 & 3]);
  }
  block[0] = a, block[1] = b;
}

struct stream {
  uint8_t s[256], i, j;
};

static void exchange(struct stream *c) {
  uint8_t t = c->s[c->i];
  c->s[c->i] = c->s[c->j];
  c->s[c->j] = t;
}

// run n=20 text[20]
void rc4(const uint8_t key[5], uint8_t *text, int n) {
  struct stream c = {.j = 0};
  for (int i = 0; i < 256; i++) c.s[i] = i;
  do {
    c.j += c.s[c.i] + key[c.i % 5];
    exchange(&c);
  } while (++c.i);
  for (c.j = 0; n > 0; n--) {
    c.j += c.s[++c.i];
    exchange(&c);
    *text++ ^= c.s[(uint8_t)(c.s[c.i] + c.s[c.j])];
  }
}

static inline uint32_t rotate(uint32_t x, int n) { return x << n | x >> (32 - n); }

static void quarter(uint32_t *x, int a, int b, int c, int d) {
  x[a] += x[b], x[d] = rotate(x[d] ^ x[a], 16);
  x[c] += x[d], x[b] = rotate(x[b] ^ x[c], 12);
  x[a] += x[b], x[d] = rotate(x[d] ^ x[a], 8);
  x[c] += x[d], x[b] = rotate(x[b] ^ x[c], 7);
}

// run
void chacha_rounds(uint32_t x[16]) {
  for (int round = 0; round < 4; round++)
    for (int i = 0, d = round & 1; i < 4; i++) quarter(x, i, 4 + (i + d) % 4, 8 + (i + 2 * d) % 4, 12 + (i + 3 * d) % 4);
}

// run text=32..126 key=0..25
void vigenere(char text[30], const char key[4]) {
  for (int i = 0, k = 0; i < 30; i++) {
    char base = text[i] >= 'a' && text[i] <= 'z' ? 'a' : text[i] >= 'A' && text[i] <= 'Z' ? 'A' : 0;
    if (base) text[i] = base + (text[i] - base + key[k++ % 4]) % 26;
  }
}

// run
void speck32(uint16_t block[2], uint16_t key[4]) {
#define ROUND(x, y, k) (x = (uint16_t)((x >> 7 | x << 9) + y) ^ (k), y = (y << 2 | y >> 14) ^ x)
  for (int i = 0; i < 22; i++) {
    ROUND(block[0], block[1], key[0]);
    ROUND(key[1 + i % 3], key[0], i);
  }
}

static uint64_t next_random(void) {
  static uint64_t state = 88172645463325252ull;
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

// run
void one_time_pad(uint8_t text[10]) {
  next_random();
  for (int i = 0; i < 10; i++) text[i] ^= next_random() >> 56;
}
