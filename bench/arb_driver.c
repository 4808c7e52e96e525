// Times Arb's acb_calc_integrate. arb_table.py writes integrands.h and compiles this.
//
// Usage: arb_driver INDEX DIGITS. Prints the seconds, the ends of the bracket, and the ends of a
// much narrower bracket to check answers against. An end is an integer and a power of 2.
#include <acb_calc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

struct problem {
  void (*prepare)(acb_t a, acb_t b, slong prec);  // Computes the limits and the constants.
  acb_calc_func_t integrand;
};

// Arb has no analytic flag for this one. Its cuts run from i and -i outward.
static void acb_atan_analytic(acb_t result, const acb_t z, int analytic, slong prec) {
  mag_t height;
  mag_init(height);
  arb_get_mag(height, acb_imagref(z));
  if (analytic && arb_contains_zero(acb_realref(z)) && mag_cmp_2exp_si(height, 0) >= 0) {
    acb_indeterminate(result);
  } else {
    acb_atan(result, z, prec);
  }
  mag_clear(height);
}

#include "integrands.h"

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

// Returns the seconds.
static double integrate(acb_t value, const struct problem* problem, slong goal, slong prec) {
  acb_t a, b;
  mag_t tolerance;
  acb_calc_integrate_opt_t options;
  acb_init(a), acb_init(b), mag_init(tolerance);
  acb_calc_integrate_opt_init(options);
  options->eval_limit = 10000000;
  mag_set_ui_2exp_si(tolerance, 1, -goal);
  problem->prepare(a, b, prec);

  const double start = now();
  acb_calc_integrate(value, problem->integrand, NULL, a, b, goal, tolerance, options, prec);
  const double seconds = now() - start;
  acb_clear(a), acb_clear(b), mag_clear(tolerance);
  return seconds;
}

static int has_digits(const arb_t x, int digits) {
  const double size = fabs(arf_get_d(arb_midref(x), ARF_RND_DOWN));
  return 2 * mag_get_d(arb_radref(x)) <= pow(10, -digits) * fmax(1, size);
}

static void print_ends(const arb_t x) {
  fmpz_t lo, hi, power;
  fmpz_init(lo), fmpz_init(hi), fmpz_init(power);
  arb_get_interval_fmpz_2exp(lo, hi, power, x);
  for (int end = 0; end < 2; ++end) {
    putchar(' '), fmpz_print(end == 0 ? lo : hi), putchar(' '), fmpz_print(power);
  }
  fmpz_clear(lo), fmpz_clear(hi), fmpz_clear(power);
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const struct problem* problem = &problems[atoi(argv[1])];
  const int digits = atoi(argv[2]);
  const slong bits = (slong)(digits * log2(10)), prec = (bits + 31 + 63) / 64 * 64;

  acb_t value;
  acb_init(value);
  slong goal = bits - 17;
  double seconds;
  do {
    seconds = integrate(value, problem, ++goal, prec);
  } while (goal < prec && !has_digits(acb_realref(value), digits));
  const double start = now();
  for (int run = 0; run < 3 || (run < 200 && now() - start < 0.2); ++run) {
    seconds = fmin(seconds, integrate(value, problem, goal, prec));
  }
  printf("%g", seconds);
  print_ends(acb_realref(value));
  integrate(value, problem, prec, prec + 32);
  print_ends(acb_realref(value));
  acb_clear(value);
  return 0;
}
