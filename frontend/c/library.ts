/** Standard functions, in C. One is used where the program calls it and has no definition of its own. */

const counting = (suffix: string, type: string, bits: number): string => `
int popcount${suffix}(${type} x) {
  x -= x >> 1 & (${type})0x5555555555555555;
  x = (x & (${type})0x3333333333333333) + (x >> 2 & (${type})0x3333333333333333);
  x = (x + (x >> 4)) & (${type})0x0f0f0f0f0f0f0f0f;
  return (${Array.from({ length: bits / 8 }, (_, byte) => `(x >> ${8 * byte} & 15)`).join(' + ')});
}
int parity${suffix}(${type} x) { return __builtin_popcount${suffix}(x) & 1; }
int ctz${suffix}(${type} x) { return __builtin_popcount${suffix}((x & -x) - 1); }
int clz${suffix}(${type} x) {
  ${[1, 2, 4, 8, 16, 32].flatMap((shift) => (shift < bits ? `x |= x >> ${shift};` : [])).join(' ')}
  return __builtin_popcount${suffix}(~x);
}`;

export const LIBRARY = `
unsigned long strlen(const char *s) { unsigned long n = 0; while (s[n]) n++; return n; }
char *strcpy(char *to, const char *from) { for (int i = 0; (to[i] = from[i]); i++); return to; }
char *strcat(char *to, const char *from) { __builtin_strcpy(to + __builtin_strlen(to), from); return to; }
char *strncpy(char *to, const char *from, unsigned long n) {
  char last = 1;
  for (unsigned long i = 0; i < n; i++) to[i] = last = last ? from[i] : 0;
  return to;
}
char *strchr(const char *s, int c) {
  for (; *s != (char)c; s++) if (!*s) return 0;
  return (char *)s;
}
int strcmp(const unsigned char *a, const unsigned char *b) {
  int i = 0;
  while (a[i] && a[i] == b[i]) i++;
  return a[i] - b[i];
}
int strncmp(const unsigned char *a, const unsigned char *b, unsigned long n) {
  for (unsigned long i = 0; i < n; i++) if (!a[i] || a[i] != b[i]) return a[i] - b[i];
  return 0;
}
int memcmp(const unsigned char *a, const unsigned char *b, unsigned long n) {
  for (unsigned long i = 0; i < n; i++) if (a[i] != b[i]) return a[i] - b[i];
  return 0;
}
void *memchr(const unsigned char *s, int c, unsigned long n) {
  for (unsigned long i = 0; i < n; i++) if (s[i] == (unsigned char)c) return (void *)(s + i);
  return 0;
}

int isdigit(int c) { return c >= '0' && c <= '9'; }
int islower(int c) { return c >= 'a' && c <= 'z'; }
int isupper(int c) { return c >= 'A' && c <= 'Z'; }
int isalpha(int c) { return __builtin_islower(c | 32); }
int isalnum(int c) { return __builtin_isalpha(c) | __builtin_isdigit(c); }
int isxdigit(int c) { return __builtin_isdigit(c) | ((c | 32) >= 'a' && (c | 32) <= 'f'); }
int isspace(int c) { return c == ' ' || (c >= 9 && c <= 13); }
int isprint(int c) { return c >= ' ' && c <= '~'; }
int ispunct(int c) { return c > ' ' && c <= '~' && !__builtin_isalnum(c); }
int tolower(int c) { return __builtin_isupper(c) ? c + 32 : c; }
int toupper(int c) { return __builtin_islower(c) ? c - 32 : c; }

unsigned short bswap16(unsigned short x) { return x << 8 | x >> 8; }
unsigned bswap32(unsigned x) { return x << 24 | (x & 0xff00) << 8 | (x >> 8 & 0xff00) | x >> 24; }
unsigned long bswap64(unsigned long x) { return (unsigned long)__builtin_bswap32(x) << 32 | __builtin_bswap32(x >> 32); }
${counting('', 'unsigned', 32)}${counting('l', 'unsigned long', 64)}${counting('ll', 'unsigned long', 64)}`;
