// The executor for doubles.

#include "runtime/execute/across_boxes.h"
#include "runtime/execute/across_elements.h"
#include "runtime/execute/isa.h"
#include "runtime/execute/kernel.h"

namespace abound::runtime::execute {
extern "C" {

void abound_across_boxes(const Tape<double>& tape, const Batch<double>& batch, void* workspace) {
  run_across_boxes<Native>(tape, batch, workspace);
}

void abound_padded(const Tape<double>& tape, const Batch<double>& batch, void* workspace) {
  run_padded<Native>(tape, batch, workspace);
}

void abound_across_elements(const Tape<double>& tape, const Batch<double>& batch, void* workspace) {
  run_across_elements<Native>(tape, batch, workspace);
}

// A kernel's two functions are these with its tape.
int abound_kernel(const Tape<double>& tape, const double* center, const double* lo,
                  const double* hi, const double* given, double* coeff_lo, double* coeff_hi) {
  std::uint8_t status = Ok;
  run_kernel<Native>(tape, 1, center, lo, hi, given, coeff_lo, coeff_hi, &status);
  return status;
}

void abound_kernel_batch(const Tape<double>& tape, std::size_t count, const double* center,
                         const double* lo, const double* hi, const double* given, double* coeff_lo,
                         double* coeff_hi, std::uint8_t* status) {
  run_kernel<Native>(tape, count, center, lo, hi, given, coeff_lo, coeff_hi, status);
}

extern const Executor<double> ABOUND_TABLE(executor) = {lanes_of<Native>, abound_across_boxes,
                                                        abound_padded, abound_across_elements,
                                                        call_once<Native>};
}
}  // namespace abound::runtime::execute
