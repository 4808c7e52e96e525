// Gradient descent with no learning rate. Each step goes to the minimum of a quadratic that is
// proven to lie above the loss, so no step overshoots and none is ever taken back.

#include <stdint.h>
#include <stdio.h>

#include "loss.h"

enum { SIZE = TANGENT_VARIABLES, REACHES = 16, STEPS = 30 };

// A longer reach allows a longer step but has a looser bound. One batch call tries them all.
static double safe_step(const double* w, const double* direction) {
  double given[RAY_GIVEN];
  for (int j = 0; j < SIZE; ++j) {
    given[RAY_GIVEN_w + j] = w[j];
    given[RAY_GIVEN_v + j] = direction[j];
  }
  double zero[REACHES] = {0};
  double reach[REACHES];
  for (int i = 0; i < REACHES; ++i) reach[i] = 1.0 / (1 << i);

  double lower[RAY_TERMS * REACHES];
  double upper[RAY_TERMS * REACHES];
  uint8_t status[REACHES];
  ray_batch(REACHES, zero, zero, reach, given, lower, upper, status);

  double best_step = 0;
  double best_change = 0;
  for (int i = 0; i < REACHES; ++i) {
    if (status[i] != ABOUND_OK) continue;
    // For t in [0, reach], the loss is at most upper[i] + slope t + curvature t^2.
    double slope = upper[1 * REACHES + i];
    double curvature = upper[2 * REACHES + i];
    double step = -slope < 2 * curvature * reach[i] ? -slope / (2 * curvature) : reach[i];
    double change = step * (slope + curvature * step);
    if (slope < 0 && change < best_change) {
      best_step = step;
      best_change = change;
    }
  }
  return best_step;
}

int main(void) {
  double w[SIZE] = {-1, 2};
  printf("step  %16s  %10s  %10s  %9s\n", "loss", "w[0]", "w[1]", "step size");
  for (int n = 0; n <= STEPS; ++n) {
    double lower[TANGENT_TERMS];
    double upper[TANGENT_TERMS];
    if (tangent(w, w, w, NULL, lower, upper) != ABOUND_OK) return 1;
    double direction[SIZE];
    for (int j = 0; j < SIZE; ++j) direction[j] = -upper[1 + j];

    double step = safe_step(w, direction);
    printf("%4d  %16.12f  %10.6f  %10.6f  %9.3g\n", n, upper[0], w[0], w[1], step);
    for (int j = 0; j < SIZE; ++j) w[j] += step * direction[j];
  }
  return 0;
}
