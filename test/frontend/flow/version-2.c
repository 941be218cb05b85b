int tally(const signed char *a, int n, short counts[4]) {
  int negative = 0;
  for (int i = 0; i < n; i++) {
    counts[a[i] & 3]++;
    negative += a[i] < 0;
  }
  return negative;
}
