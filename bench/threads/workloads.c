// The work of workloads.ts in GCC's transactions, timed as trial.js times it.
// workloads <workload> <threads> <warm-up ms> <measured ms>: prints the rate, and what verify.js needs, as JSON.
#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ACCOUNTS = 1024, KEYS = 65536, BATCH = 500, MOST_THREADS = 64 };

typedef struct Node {
  int value, key;
  struct Node *left, *right;
} Node;

typedef struct {
  _Alignas(128) atomic_long count;
  uint32_t seed, checksum;
  pthread_t thread;
} Gauge;

static int *accounts[ACCOUNTS];
static Node *root;
static int (*operate)(uint32_t random);
static Gauge gauges[MOST_THREADS];
static _Alignas(128) atomic_bool is_stopped;

static Node *balanced(int low, int high) {
  if (low > high) return NULL;
  int key = (low + high) / 2;
  Node *node = malloc(sizeof *node);
  *node = (Node){.key = key, .left = balanced(low, key - 1), .right = balanced(key + 1, high)};
  return node;
}

// A key is `readonly` in workloads.ts, so here too it is read without a barrier.
__attribute__((transaction_pure)) static int key_of(const Node *node) { return node->key; }

__attribute__((transaction_safe)) static Node *find(int key) {
  Node *node = root;
  for (int found; (found = key_of(node)) != key;) node = key < found ? node->left : node->right;
  return node;
}

static int transfer(uint32_t random) {
  int *from = accounts[random >> 22], *to = accounts[(random >> 12) & (ACCOUNTS - 1)];
  __transaction_atomic {
    *from -= 1;
    *to += 1;
  }
  return 0;
}

static int visit(uint32_t random) {
  int value;
  __transaction_atomic {
    Node *node = find(random >> 16);
    value = node->value;
    if ((random & 0xffff) < 6554) node->value = value + 1;
  }
  return value;
}

static int reserve(uint32_t seed) {
  __transaction_atomic {
    uint32_t random = seed;
    Node *best = NULL;
    int lowest = INT_MAX;
    for (int i = 0; i < 10; i++) {
      random = random * 22695477 + 1;
      Node *node = find(random >> 16);
      int value = node->value;
      if (value < lowest) {
        best = node;
        lowest = value;
      }
    }
    best->value = lowest + 1;
  }
  return 0;
}

static void *work(void *own) {
  Gauge *gauge = own;
  uint32_t random = gauge->seed, checksum = 0;
  for (long count = BATCH; !is_stopped; count += BATCH) {
    for (int i = 0; i < BATCH; i++) checksum ^= operate(random = random * 1664525 + 1013904223);
    gauge->count = count;
  }
  gauge->checksum = checksum;
  return NULL;
}

typedef struct {
  double seconds;
  long count;
} Reading;

static Reading read_after(long ms, int threads) {
  struct timespec now;
  nanosleep(&(struct timespec){ms / 1000, ms % 1000 * 1000000}, NULL);
  clock_gettime(CLOCK_MONOTONIC, &now);
  Reading reading = {now.tv_sec + now.tv_nsec / 1e9, 0};
  for (int i = 0; i < threads; i++) reading.count += gauges[i].count;
  return reading;
}

static void print_outcome(double rate, int threads) {
  printf("{\"rate\":%f,\"streams\":[", rate);
  for (int i = 0; i < threads; i++) {
    printf("%s{\"seed\":%u,\"count\":%ld}", i ? "," : "", gauges[i].seed, (long)gauges[i].count);
  }
  printf("],\"values\":[");
  for (int i = 0; i < (operate == transfer ? ACCOUNTS : KEYS); i++) {
    printf("%s%d", i ? "," : "", operate == transfer ? *accounts[i] : find(i)->value);
  }
  puts("]}");
}

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  if (strcmp(argv[1], "bank") == 0) operate = transfer;
  if (strcmp(argv[1], "tree") == 0) operate = visit;
  if (strcmp(argv[1], "reserve") == 0) operate = reserve;
  int threads = atoi(argv[2]);
  if (operate == NULL || threads < 1 || threads > MOST_THREADS) return 2;

  for (int i = 0; i < ACCOUNTS; i++) accounts[i] = calloc(1, sizeof(int));
  root = balanced(0, KEYS - 1);

  for (int i = 0; i < threads; i++) {
    gauges[i].seed = i + 1;
    if (pthread_create(&gauges[i].thread, NULL, work, &gauges[i]) != 0) return 1;
  }
  Reading first = read_after(atol(argv[3]), threads);
  Reading last = read_after(atol(argv[4]), threads);
  is_stopped = 1;
  for (int i = 0; i < threads; i++) pthread_join(gauges[i].thread, NULL);
  print_outcome((last.count - first.count) / (last.seconds - first.seconds), threads);
}
