/* Calls kernels from two object files in every way that must give the same bytes.
 *
 *   driver KERNEL N [no-memory]
 *
 * Reads center, lo, hi and given of a batch of N as raw doubles, and writes coeff_lo, coeff_hi and
 * status. Linked with --wrap=malloc. */

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <xmmintrin.h>

#include "first.h"
#include "second.h"

#define CHECK(condition)                                      \
  do {                                                        \
    if (!(condition)) {                                       \
      fprintf(stderr, "line %d: %s\n", __LINE__, #condition); \
      exit(1);                                                \
    }                                                         \
  } while (0)

typedef const double* In;
struct Kernel {
  const char* name;
  int (*single)(In, In, In, In, double*, double*);
  void (*batch)(size_t, In, In, In, In, double*, double*, uint8_t*);
  size_t variables, coefficients, given;
};

#define KERNEL(name, NAME) \
  {#name, name, name##_batch, NAME##_VARIABLES, NAME##_TERMS * NAME##_OUTPUTS, NAME##_GIVEN}
static const struct Kernel kernels[] = {KERNEL(quad, QUAD), KERNEL(mixed, MIXED),
                                        KERNEL(deep, DEEP), KERNEL(layer, LAYER),
                                        KERNEL(network, NETWORK)};

struct Answer {
  double *lo, *hi;
  uint8_t* status;
};

static const struct Kernel* kernel = kernels;
static size_t n;
static double *center, *lo, *hi, *given;
static struct Answer expected;
static int no_memory;

void* __real_malloc(size_t size);
void* __wrap_malloc(size_t size) { return no_memory ? NULL : __real_malloc(size); }

/* Memory that ends `slack` bytes before a page that cannot be touched. */
static void* fenced(size_t bytes, size_t slack) {
  size_t size = (bytes + slack + 4095) / 4096 * 4096;
  char* pages = mmap(NULL, size + 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  CHECK(pages != MAP_FAILED && mprotect(pages + size, 4096, PROT_NONE) == 0);
  return memset(pages + size - slack - bytes, 0x55, bytes);
}

static double* read_doubles(size_t count) {
  double* numbers = fenced(count * sizeof(double), 0);
  CHECK(fread(numbers, sizeof(double), count, stdin) == count);
  return numbers;
}

static double* moved(const double* numbers, size_t count, size_t slack) {
  return memcpy(fenced(count * sizeof(double), slack), numbers, count * sizeof(double));
}

static struct Answer run_batch(size_t slack) {
  size_t inputs = n * kernel->variables;
  size_t bytes = n * kernel->coefficients * sizeof(double);
  struct Answer answer = {fenced(bytes, slack), fenced(bytes, slack), fenced(n, slack)};
  kernel->batch(n, moved(center, inputs, slack), moved(lo, inputs, slack), moved(hi, inputs, slack),
                kernel->given ? moved(given, kernel->given, slack) : NULL, answer.lo, answer.hi,
                answer.status);
  return answer;
}

static void check_batch(size_t slack) {
  struct Answer answer = run_batch(slack);
  size_t bytes = n * kernel->coefficients * sizeof(double);
  CHECK(memcmp(answer.lo, expected.lo, bytes) == 0);
  CHECK(memcmp(answer.hi, expected.hi, bytes) == 0);
  CHECK(memcmp(answer.status, expected.status, n) == 0);
}

static void check_singles(void) {
  size_t d = kernel->variables, count = kernel->coefficients;
  double* box = fenced(3 * d * sizeof(double), 0);
  double* ends = fenced(2 * count * sizeof(double), 0);
  for (size_t i = 0; i < n; ++i) {
    for (size_t j = 0; j < d; ++j) {
      memcpy(box + j, center + j * n + i, sizeof(double));
      memcpy(box + d + j, lo + j * n + i, sizeof(double));
      memcpy(box + 2 * d + j, hi + j * n + i, sizeof(double));
    }
    CHECK(kernel->single(box, box + d, box + 2 * d, given, ends, ends + count) ==
          expected.status[i]);
    for (size_t j = 0; j < count; ++j) {
      CHECK(memcmp(ends + j, expected.lo + j * n + i, sizeof(double)) == 0);
      CHECK(memcmp(ends + count + j, expected.hi + j * n + i, sizeof(double)) == 0);
    }
  }
}

static void* check_in_state(void* pointer) {
  unsigned state = *(const unsigned*)pointer;
  _mm_setcsr(state);
  for (size_t slack = 0; slack < 32; slack += 3) check_batch(slack);
  check_singles();
  CHECK(_mm_getcsr() == state);
  return NULL;
}

/* All at once, on small stacks: the four rounding modes, flush-to-zero with subnormals read as
 * zero, and every exception trapping. */
static void check_states(void) {
  unsigned states[] = {0x1f80, 0x3f80, 0x5f80, 0x7f80, 0x9fc0, 0x0000};
  enum { count = sizeof states / sizeof *states };
  pthread_t threads[count];
  pthread_attr_t attributes;
  CHECK(pthread_attr_init(&attributes) == 0);
  CHECK(pthread_attr_setstacksize(&attributes, 256 << 10) == 0);
  for (int i = 0; i < count; ++i) {
    CHECK(pthread_create(&threads[i], &attributes, check_in_state, &states[i]) == 0);
  }
  for (int i = 0; i < count; ++i) CHECK(pthread_join(threads[i], NULL) == 0);
}

int main(int argc, char** argv) {
  CHECK(argc >= 3);
  while (strcmp(kernel->name, argv[1]) != 0) ++kernel;
  n = strtoul(argv[2], NULL, 10);
  no_memory = argc > 3;
  center = read_doubles(n * kernel->variables);
  lo = read_doubles(n * kernel->variables);
  hi = read_doubles(n * kernel->variables);
  given = read_doubles(kernel->given);

  kernel->batch(0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
  expected = run_batch(0);
  check_states();
  fwrite(expected.lo, sizeof(double), n * kernel->coefficients, stdout);
  fwrite(expected.hi, sizeof(double), n * kernel->coefficients, stdout);
  fwrite(expected.status, 1, n, stdout);
  return 0;
}
