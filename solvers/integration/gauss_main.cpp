// Writes the header of Gauss rules for doubles: `tabulate_gauss OUTPUT`. The build runs it.
#include <fstream>
#include <sstream>

#include "runtime/rounding.h"
#include "solvers/integration/legendre.h"

int main(int argc, char** argv) {
  using namespace abound::runtime;
  using namespace abound::solvers::integration;
  if (argc != 2) return 2;
  std::ostringstream text;
  text << "// For each order from 1 on, its nodes and then its weights.\n#pragma once\n\n"
       << "inline constexpr abound::runtime::Interval<double> gauss_table[] = {\n"
       << std::hexfloat;
  RoundUpward upward;
  for (int order = 1; order <= max_gauss_order; ++order) {
    const GaussRule<BigFloat> rule = legendre_rule(order, WorkingPrecision::of_double);
    for (const auto* numbers : {&rule.nodes, &rule.weights}) {
      for (const Interval<BigFloat>& number : *numbers) {
        const Interval<double> rounded = convert<double>(number);
        text << "    {" << rounded.neg_lo << ", " << rounded.hi << "},\n";
      }
    }
  }
  return (std::ofstream(argv[1]) << text.str() << "};\n" << std::flush) ? 0 : 1;
}
