#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define SWAP(type, a, b) \
  do {                   \
    type kept = a;       \
    a = b;               \
    b = kept;            \
  } while (0)

// run n=14 a[14]
void bubble_sort(int *a, int n) {
  for (bool sorted = false; !sorted; n--) {
    sorted = true;
    for (int i = 1; i < n; i++)
      if (a[i - 1] > a[i]) {
        SWAP(int, a[i - 1], a[i]);
        sorted = false;
      }
  }
}

// run
void insertion_sort(int16_t a[16]) {
  for (int i = 1; i < 16; i++) {
    int16_t key = a[i];
    int j = i - 1;
    while (j >= 0 && a[j] > key) {
      a[j + 1] = a[j];
      j--;
    }
    a[j + 1] = key;
  }
}

// run a=0..15
void counting_sort(uint8_t a[40]) {
  int counts[16] = {0};
  for (int i = 0; i < 40; i++) counts[a[i]]++;
  for (int value = 0; value < 16; value++)
    while (counts[value]--) *a++ = value;
}

static void sift(short *a, int root, int end) {
  for (int child; (child = 2 * root + 1) < end; root = child) {
    if (child + 1 < end && a[child] < a[child + 1]) child++;
    if (a[root] >= a[child]) return;
    SWAP(short, a[root], a[child]);
  }
}

// run
void heap_sort(short a[19]) {
  for (int i = 19 / 2; i-- > 0;) sift(a, i, 19);
  for (int end = 18; end > 0; end--) {
    SWAP(short, a[0], a[end]);
    sift(a, 0, end);
  }
}

// run n=21 a[21]
void quick_sort(unsigned char *a, int n) {
  struct range {
    int low, high;
  } stack[24] = {{0, n - 1}};
  for (int depth = 1; depth > 0;) {
    struct range r = stack[--depth];
    if (r.low >= r.high) continue;
    int split = r.low;
    for (int i = r.low; i < r.high; i++)
      if (a[i] < a[r.high]) {
        SWAP(unsigned char, a[i], a[split]);
        split++;
      }
    SWAP(unsigned char, a[split], a[r.high]);
    stack[depth++] = (struct range){r.low, split - 1};
    stack[depth++] = (struct range){.high = r.high, .low = split + 1};
  }
}

// run n=13 a[13]
void merge_sort(int n, short a[n]) {
  short other[n], *from = a, *to = other;
  for (int width = 1; width < n; width *= 2) {
    for (int low = 0; low < n; low += 2 * width) {
      int middle = low + width < n ? low + width : n, high = middle + width < n ? middle + width : n;
      for (int i = low, j = middle, k = low; k < high; k++)
        to[k] = i < middle && (j >= high || from[i] <= from[j]) ? from[i++] : from[j++];
    }
    SWAP(short *, from, to);
  }
  if (from == other) memcpy(a, other, n * sizeof *a);
}

struct pupil {
  uint8_t mark;
  char name[3];
};

// run pupils[7]
void selection_sort(struct pupil pupils[7]) {
  for (struct pupil *p = pupils; p < pupils + 6; p++) {
    struct pupil *best = p;
    for (struct pupil *q = p + 1; q < &pupils[7]; q++)
      if (q->mark > best->mark) best = q;
    SWAP(struct pupil, *p, *best);
  }
}
