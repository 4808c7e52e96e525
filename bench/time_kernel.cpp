// Times the kernel `k` of a shared library as a C program would call it, and prints JSON.
//
//   time_kernel LIBRARY BOXES VARIABLES COEFFICIENTS INPUTS OUTPUTS
//
// INPUTS holds the batch's center, lo and hi as raw doubles. OUTPUTS gets its coeff_lo and
// coeff_hi.

#include <dlfcn.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

namespace {

using In = const double*;
using Single = int (*)(In, In, In, In, double*, double*);
using Batch = void (*)(std::size_t, In, In, In, In, double*, double*, std::uint8_t*);

// In the best of several rounds.
template <class Work>
double seconds_for(const Work& work) {
  using Clock = std::chrono::steady_clock;
  double best = 1e300;
  for (int round = 0; round < 7; ++round) {
    const Clock::time_point start = Clock::now();
    std::chrono::duration<double> elapsed{};
    int runs = 0;
    for (; elapsed.count() < 0.02; elapsed = Clock::now() - start, ++runs) work();
    best = std::min(best, elapsed.count() / runs);
  }
  return best;
}

int fail(const char* message) {
  std::fprintf(stderr, "time_kernel: %s\n", message);
  return 1;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 7) return fail("expected LIBRARY BOXES VARIABLES COEFFICIENTS INPUTS OUTPUTS");
  void* library = dlopen(argv[1], RTLD_NOW);
  if (!library) return fail(dlerror());
  const auto single = reinterpret_cast<Single>(dlsym(library, "k"));
  const auto batch = reinterpret_cast<Batch>(dlsym(library, "k_batch"));
  if (!single || !batch) return fail("the library has no kernel k");
  const std::size_t n = std::stoul(argv[2]);
  const std::size_t d = std::stoul(argv[3]);
  const std::size_t terms = std::stoul(argv[4]);

  std::vector<double> in(3 * d * n);
  if (!std::ifstream(argv[5]).read(reinterpret_cast<char*>(in.data()),
                                   in.size() * sizeof(double))) {
    return fail("cannot read the boxes");
  }
  std::vector<double> by_box(in.size());
  for (std::size_t i = 0; i < in.size(); ++i) by_box[i % n * 3 * d + i / n] = in[i];

  std::vector<double> out(2 * terms * n);
  std::vector<std::uint8_t> status(n);
  const double each_single = seconds_for([&] {
    for (std::size_t i = 0; i < n; ++i) {
      const double* box = &by_box[i * 3 * d];
      status[i] = single(box, box + d, box + 2 * d, nullptr, &out[0], &out[terms]);
    }
  });
  const double each_batch = seconds_for([&] {
    batch(n, &in[0], &in[d * n], &in[2 * d * n], nullptr, &out[0], &out[terms * n], status.data());
  });
  if (std::ranges::max(status) != 0) return fail("a box has a status other than 0");
  if (!std::ofstream(argv[6]).write(reinterpret_cast<char*>(out.data()),
                                    out.size() * sizeof(double))) {
    return fail("cannot write the coefficients");
  }
  std::printf("{\"single\": %g, \"batch\": %g}\n", each_single / n, each_batch / n);
}
