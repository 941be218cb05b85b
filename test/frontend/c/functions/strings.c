#include <ctype.h>
#include <stdint.h>
#include <string.h>

// run text=97..122
int reverse(char text[16]) {
  text[13] = '\0';
  size_t length = strlen(text);
  for (char *a = text, *b = text + length - 1; a < b; a++, b--) {
    char c = *a;
    *a = toupper(*b);
    *b = c;
  }
  return length;
}

// run a=65..68 b=65..68
int edit_distance(const char a[9], const char b[11]) {
  int d[10][12];
  for (int i = 0; i <= 9; i++)
    for (int j = 0; j <= 11; j++) {
      if (i == 0 || j == 0) {
        d[i][j] = i + j;
        continue;
      }
      int best = d[i - 1][j - 1] + (a[i - 1] != b[j - 1]);
      if (d[i - 1][j] + 1 < best) best = d[i - 1][j] + 1;
      if (d[i][j - 1] + 1 < best) best = d[i][j - 1] + 1;
      d[i][j] = best;
    }
  return d[9][11];
}

// run text=97..98
int count_matches(const char text[48]) {
  int count = 0;
  for (int i = 0; i + 3 <= 48; i++) count += memcmp(text + i, "aba", 3) == 0;
  return count;
}

// run n=30 in[30]=0..1 out[60]
int run_lengths(const uint8_t *in, int n, uint8_t *out) {
  uint8_t *start = out;
  for (int i = 0; i < n;) {
    int run = 1;
    while (i + run < n && in[i + run] == in[i]) run++;
    *out++ = run;
    *out++ = in[i];
    i += run;
  }
  return out - start;
}

// run
void base64(const unsigned char in[12], char out[16]) {
  const char *digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
                       "abcdefghijklmnopqrstuvwxyz0123456789+/";
  for (int i = 0; i < 12; i += 3) {
    uint32_t group = in[i] << 16 | in[i + 1] << 8 | in[i + 2];
    for (int shift = 18; shift >= 0; shift -= 6) *out++ = digits[group >> shift & 077];
  }
}

enum state { OUTSIDE, SIGN, DIGITS };

// run text=43..52
long sum_numbers(const char text[40]) {
  enum state state = OUTSIDE;
  long total = 0;
  int value = 0, sign = 1;
  for (int i = 0; i < 40; i++) switch (text[i]) {
      case '-':
        if (state == OUTSIDE) {
          sign = -1, state = SIGN;
          break;
        }
        /* falls through */
      case '+':
      case ',':
        total += sign * value;
        value = 0, sign = 1, state = OUTSIDE;
        break;
      case '.':
        continue;
      default:
        if (isdigit(text[i])) value = 10 * value + text[i] - '0', state = DIGITS;
    }
  return total;
}

// run which=0..2
void spell(const uint8_t which[4], char out[32]) {
  static const char *const words[] = {"zero ", "one ", "two\t"};
  out[0] = 0;
  for (int i = 0; i < 4; i++) strcat(out, words[which[i]]);
}
