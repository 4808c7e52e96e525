// Times Arb's acb_calc_integrate. arb_table.py writes integrands.h and compiles this.
//
// Usage: arb_driver INDEX TOLERANCE. Prints the seconds, the ends of the bracket, and the ends of a
// much narrower bracket to check answers against.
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

struct bracket {
  double lo, hi, seconds;
};

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

static struct bracket integrate(const struct problem* problem, slong goal, slong prec) {
  acb_t a, b, value;
  mag_t tolerance;
  arf_t end;
  acb_calc_integrate_opt_t options;
  acb_init(a), acb_init(b), acb_init(value), mag_init(tolerance), arf_init(end);
  acb_calc_integrate_opt_init(options);
  options->eval_limit = 10000000;
  mag_set_ui_2exp_si(tolerance, 1, -goal);
  problem->prepare(a, b, prec);

  struct bracket result;
  const double start = now();
  acb_calc_integrate(value, problem->integrand, NULL, a, b, goal, tolerance, options, prec);
  result.seconds = now() - start;
  arb_get_lbound_arf(end, acb_realref(value), prec);
  result.lo = arf_get_d(end, ARF_RND_FLOOR);
  arb_get_ubound_arf(end, acb_realref(value), prec);
  result.hi = arf_get_d(end, ARF_RND_CEIL);
  acb_clear(a), acb_clear(b), acb_clear(value), mag_clear(tolerance), arf_clear(end);
  return result;
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const struct problem* problem = &problems[atoi(argv[1])];
  const double tolerance = atof(argv[2]);

  slong goal = 16;
  struct bracket best;
  do {
    best = integrate(problem, ++goal, 64);
  } while (goal < 64 && !(best.hi - best.lo <= tolerance * fmax(1, fabs(best.lo))));
  const double start = now();
  for (int run = 0; run < 3 || (run < 200 && now() - start < 0.2); ++run) {
    best.seconds = fmin(best.seconds, integrate(problem, goal, 64).seconds);
  }
  const struct bracket reference = integrate(problem, 64, 96);
  printf("%g %a %a %a %a\n", best.seconds, best.lo, best.hi, reference.lo, reference.hi);
  return 0;
}
