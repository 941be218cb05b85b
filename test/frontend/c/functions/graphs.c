#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { NODES = 8, EDGES = 2 * NODES };

typedef struct {
  uint8_t from, to, cost;
} edge;

// run d=1..99
void floyd_warshall(int d[NODES][NODES]) {
  for (int k = 0; k < NODES; k++)
    for (int i = 0; i < NODES; i++)
      for (int j = 0; j < NODES; j++) d[i][j] = d[i][j] < d[i][k] + d[k][j] ? d[i][j] : d[i][k] + d[k][j];
}

// run start=3 next=0..7
void breadth_first(const uint8_t next[NODES][2], int start, int8_t level[NODES]) {
  uint8_t queue[NODES];
  int head = 0, tail = 0;
  memset(level, -1, NODES);
  level[queue[tail++] = start] = 0;
  while (head < tail) {
    int node = queue[head++];
    for (const uint8_t *other = next[node]; other < next[node] + 2; other++)
      if (level[*other] < 0) level[queue[tail++] = *other] = level[node] + 1;
  }
}

// run cost=0..30
void dijkstra(const uint8_t cost[NODES][NODES], uint16_t distance[NODES]) {
  bool done[NODES] = {false};
  memset(distance, 0xff, NODES * sizeof(uint16_t));
  distance[0] = 0;
  for (;;) {
    int nearest = -1;
    for (int i = 0; i < NODES; i++)
      if (!done[i] && (nearest < 0 || distance[i] < distance[nearest])) nearest = i;
    if (nearest < 0) break;
    done[nearest] = true;
    for (int i = 0; i < NODES; i++)
      if (cost[nearest][i] && distance[nearest] + cost[nearest][i] < distance[i])
        distance[i] = distance[nearest] + cost[nearest][i];
  }
}

// run edges[16]=0..7
int bellman_ford(const edge edges[EDGES], int distance[NODES]) {
  int rounds = 0;
  for (int i = 0; i < NODES; i++) distance[i] = i ? 1000 : 0;
  for (bool changed = true; changed; rounds++) {
    changed = false;
    for (int i = 0; i < EDGES; i++) {
      edge e = edges[i];
      if (distance[e.from] + e.cost >= distance[e.to]) continue;
      distance[e.to] = distance[e.from] + e.cost;
      changed = true;
    }
  }
  return rounds;
}

uint8_t parent[NODES];
int components;

static int root_of(int node) {
  while (parent[node] != node) node = parent[node] = parent[parent[node]];
  return node;
}

// run edges[5]=0..7
void union_find(const edge *edges) {
  for (components = 0; components < NODES; components++) parent[components] = components;
  for (int i = 0; i < 5; i++) {
    int a = root_of(edges[i].from), b = root_of(edges[i].to);
    if (a != b) parent[a] = b, --components;
  }
}
