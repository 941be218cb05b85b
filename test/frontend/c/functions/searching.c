#include <limits.h>
#include <stddef.h>
#include <stdint.h>

static const short squares[] = {0, 1, 4, 9, 16, 25, 36, 49, 64, 81, 100, 121, 144};

static int find(const short *table, int count, int key) {
  int low = 0, high = count - 1;
  while (low <= high) {
    int middle = low + (high - low) / 2;
    if (table[middle] == key) return middle;
    if (table[middle] < key) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

// run keys=0..17
void binary_search(const uint8_t keys[20], int8_t places[20]) {
  for (int i = 0; i < 20; i++) places[i] = find(squares, sizeof squares / sizeof squares[0], keys[i]);
}

// run n=25 a[25] lowest[1] highest[1]
int extremes(const int *a, int n, int *lowest, int *highest) {
  int where = -1;
  *lowest = INT_MAX;
  *highest = INT_MIN;
  for (int i = 0; i < n; ++i) {
    if (a[i] < *lowest) *lowest = a[i];
    if (a[i] > *highest) *highest = a[i], where = i;
  }
  return where;
}

// run
int best_run(const int8_t a[40]) {
  int best = 0, current = 0;
  for (int i = 0; i < 40; i++) {
    current = current + a[i] > 0 ? current + a[i] : 0;
    if (current > best) best = current;
  }
  return best;
}

// run keys=1..20
int count_distinct(const uint16_t keys[24]) {
  uint16_t slots[32] = {0};
  int count = 0;
  for (int i = 0; i < 24; i++) {
    unsigned at = keys[i] * 40503u >> 7 & 31;
    while (slots[at] && slots[at] != keys[i]) at = (at + 1) % 32;
    count += !slots[at];
    slots[at] = keys[i];
  }
  return count;
}

// run weights=1..9 values=1..99
int knapsack(const int weights[6], const int values[6]) {
  int best[21];
  for (int w = 0; w <= 20; w++) best[w] = 0;
  for (int i = 0; i < 6; i++)
    for (int w = 20; w >= weights[i]; w--)
      if (best[w - weights[i]] + values[i] > best[w]) best[w] = best[w - weights[i]] + values[i];
  return best[20];
}

// run limit=100
int count_primes(int limit) {
  static char composite[128];
  int count = 0;
  for (int i = 2; i < limit; i++) {
    if (composite[i]) continue;
    count++;
    for (int j = i * i; j < limit; j += i) composite[j] = 1;
  }
  return count;
}

typedef struct node {
  struct node *left, *right;
  uint8_t key;
} node;

// run
int tree_height(const uint8_t keys[12]) {
  node pool[12], *root = NULL;
  int height = 0;
  for (int i = 0; i < 12; i++) {
    node **link = &root;
    int depth = 1;
    for (; *link; depth++) link = keys[i] < (*link)->key ? &(*link)->left : &(*link)->right;
    pool[i] = (node){.key = keys[i]};
    *link = pool + i;
    if (depth > height) height = depth;
  }
  return height;
}
