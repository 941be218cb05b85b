// The corners of the language, each of which leaves its values in `out`.
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define PUT(...) (*out++ = (long)(__VA_ARGS__))

// run c=-7 u=4000000000 s=65535 l=-5000000000
void conversions(signed char c, unsigned u, unsigned short s, long l, long out[32]) {
  PUT(c < u), PUT(c < l), PUT(u + c), PUT(u + l), PUT(s * s), PUT(-u), PUT(~s), PUT(~u), PUT(c >> 1), PUT(u >> 31);
  PUT(c / 2), PUT(c % 2), PUT(c / 2u), PUT(l % 7), PUT((bool)(s + 1)), PUT((char)s), PUT(1 ? c : u), PUT(c ? c : 1u);
  PUT(-2147483648 < 0), PUT(-0x80000000 < 0), PUT('\377'), PUT('ab'), PUT(010 + 0b11), PUT(l * l), PUT(abs(c));
  PUT(labs(l)), PUT(c += 200), PUT(s++), PUT(s), PUT(u <<= 3), PUT(c >>= 33 & 1), PUT(INT_MAX + (int)(u != 0));
}

typedef int count;
typedef struct pair pair;
struct pair {
  count count;
  char pair;
};

// run a=6 b=3
void ambiguities(int a, int b, long out[16]) {
  int list[2] = {a, b}, *p = list;
  typedef unsigned char byte, row[2];
  byte(bytes)[2] = {1, 2};
  row *rows = &bytes;
  PUT((a) - b), PUT((count)-b), PUT((a) & b), PUT((a) * (b)), PUT((count)*p), PUT((list[0]) - 1), PUT((a * (b)) + 1);
  PUT((byte)(a) - 7), PUT(sizeof(a) - 1), PUT(sizeof(pair) * 2), PUT(sizeof(list) + sizeof(row)), PUT((*rows)[1]);
  PUT(-a++), PUT(!b--);
  {
    int count = 5;
    PUT((count) - a * count);
  }
  count after = (abs(b)) - 1;
  PUT(after);
}

struct shape {
  char tag;
  struct {
    short x, y;
  } corners[2];
  struct {
    unsigned flag : 1, : 2, small : 3;
    int wide : 30;
  };
  long area;
};

static const struct shape shapes[] = {'a', 1, 2, 3, 4, 1, 7, -3, 9, [2] = {.corners[1].y = 8, {.small = 5}}, {0}};
static const char names[][4] = {"ab", {'c'}, "defg"};
enum colour { RED = -1, GREEN, BLUE = GREEN + 5 };
enum mask { ONE = 1 };

static struct shape grown(struct shape s) {
  s.corners[1].x += 10;
  s.small++;
  return s;
}

// run i=1
void aggregates(int i, long out[20]) {
  struct shape s = grown(shapes[i - 1]);
  PUT(sizeof shapes), PUT(s.corners[1].x), PUT(s.small), PUT(s.wide), PUT(s.flag - 2), PUT(shapes[0].corners[i].x);
  PUT(shapes[2 * i].corners[i].y), PUT(shapes[2].small), PUT(grown(s).corners[i].x), PUT(sizeof names);
  PUT(names[i][0] + names[2][3]), PUT(BLUE), PUT((enum colour)RED < 0), PUT((enum mask)-1 < 0), PUT(i["xyz"]);
  for (int round = 0; round < 2; round++) {
    int fresh[5] = {3, i, [3] = 4};
    PUT(fresh[round] += fresh[3]++ + fresh[4]++);
  }
  memset(&s, i, sizeof s);
  PUT(s.area + s.corners[0].y), PUT(s.wide), PUT(((int[]){7, 8, 9})[i]);
}

#define FIX(x) ((int32_t)((x) * (1 << 13) + 0.5))

// run x=77
void reals(int x, long out[4]) {
  const int gain = -2.9f * 3;
  PUT(x * FIX(0.541196100)), PUT(gain), PUT((double)1 / 3 * 3e5), PUT(16777217 * 1.f);
}

static int calls;
static int next(void) { return ++calls; }
static int difference(a, b)
short a, b;
{ return a - b; }

// run zero=0
void effects(int zero, long out[12]) {
  PUT(zero && next()), PUT(!zero || next()), PUT(zero || next()), PUT(zero ? next() : -next()), PUT(calls);
  PUT(difference(70000, next())), PUT((next(), next())), PUT(zero && 1 / zero), PUT(zero ? out[99] : 4);
  zero ? (void)0 : (void)next();
  PUT(sizeof(next())), PUT(({
    int twice = 2 * calls;
    twice + 1;
  }));
  PUT(calls);
}

// run
void bytes(uint32_t words[6], uint8_t raw[11], int16_t halves[8]) {
  uint32_t word;
  memcpy(&word, raw + 3, 4);
  words[0] ^= word;
  memcpy(raw, words + 1, 7);
  memset((char *)words + 9, 0xa5, 6);
  memmove(halves + 1, halves, 5 * sizeof(int16_t));
  memmove(raw, raw + 2, raw[0] % 8);
  words[5] = __builtin_bswap32(words[5]) + __builtin_popcount(words[4]) + __builtin_clz(words[4] >> 9 | 1) +
             __builtin_ctzl(words[3] * 64ul);
}

#define JOIN(a, b) a##b
#define EXPANDED(a, b) JOIN(a, b)
#define QUOTE(...) #__VA_ARGS__
#define FIRST(x, ...) x
#define LIST(first, rest...) first, ##rest
#define TWO 2
#define twice(x) (2 * twice(x))
#define CALL(f) f(3)
#define SQUARE(x) ((x) * (x))

static int(twice)(int x) { return x + 1; }

// run
void macros(long out[11]) {
  PUT(JOIN(1, 2)), PUT(EXPANDED(TWO, TWO)), PUT(JOIN(, 7)), PUT(sizeof QUOTE(a  +  "b\n", c)), PUT(FIRST(4, 5, 6));
  PUT(LIST(1)), PUT(LIST(1, 8)), PUT(twice(twice(1))), PUT(CALL(SQUARE)), PUT(__LINE__);
#if defined TWO && !defined(THREE) && -1 > 0u && (1 << 40) / TWO > UINT_MAX && (THREE ? 1 / THREE : 'a' == 97)
#if 0
  don't mind this
#elif TWO == 2
  PUT(1);
#else
#error unreachable
#endif
#endif
}
