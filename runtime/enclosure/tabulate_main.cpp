// Writes the header of turning tables: `tabulate OUTPUT`. The build runs it.
//
// Newton's method proposes each zero, and nothing rests on it. A zero is proven by a change of sign
// in interval arithmetic, and the list is complete since it is as long as `most_turns` allows.
#include <cmath>
#include <cstdio>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <vector>

#include "runtime/enclosure/turning_table.h"
#include "runtime/functions/catalog.h"
#include "runtime/rounding.h"

namespace abound::runtime::functions {
namespace {

constexpr int bits = 128;
// How far the outermost zero may move from one order to the next. If it is more, the count is
// short.
constexpr double outer_step = 5;

double upper_end(const Interval<Lanes<2>>& a) { return a.hi.v[0]; }
double upper_end(const Interval<BigFloat>& a) { return a.hi.to_double(Rounding::Up); }

template <class L>
double estimate(const Interval<L>& a) {
  return (upper_end(a) - upper_end(-a)) / 2;
}

template <class L>
struct Series {
  Sample<L> (*evaluate)(const L&, const Interval<L>&);
  void (*series)(const Sample<L>&, int, Interval<L>*);

  std::vector<Interval<L>> over(double lo, double hi, int order) const {
    Sample<L> s = evaluate(lo, {});
    std::vector<Interval<L>> d(order + 1);
    expand(*this, lo == hi ? s : hull(s, evaluate(hi, {})), order, d.data());
    return d;
  }

  bool seems_positive(double x, int order) const { return estimate(over(x, x, order)[order]) > 0; }

  // Newton's method from x. It bisects whenever a step leaves [lo, hi] or fails to halve.
  double find_zero(int order, double x, double lo, double hi, bool rises) const {
    double last_step = hi - lo;
    while (last_step > std::abs(x) * 0x1p-32) {
      std::vector<Interval<L>> d = over(x, x, order + 1);
      ((estimate(d[order]) > 0) == rises ? hi : lo) = x;
      double next = x - estimate(d[order]) / estimate(d[order + 1]) / (order + 1);
      if (!(lo <= next && next <= hi && std::abs(next - x) < last_step / 2)) next = (lo + hi) / 2;
      last_step = std::abs(next - x);
      x = next;
    }
    return x;
  }
};

struct Tabulator {
  Series<Lanes<2>> rough;
  Series<BigFloat> precise;

  // By Rolle's theorem the zeros of one derivative separate those of the next.
  std::vector<TurningPoint> turning_points(int n, const std::vector<TurningPoint>& previous) const {
    std::vector<double> fences = {(previous.empty() ? 0 : previous.front().after) - outer_step};
    for (const TurningPoint& point : previous) fences.push_back(point.before);
    fences.push_back((previous.empty() ? 0 : previous.back().before) + outer_step);
    std::vector<TurningPoint> found;
    for (std::size_t i = 1; i < fences.size(); ++i) {
      bool rises = rough.seems_positive(fences[i], n + 1);
      if (rises != rough.seems_positive(fences[i - 1], n + 1)) {
        found.push_back(isolate(n, fences[i - 1], fences[i], rises));
      }
    }
    return found;
  }

  // The bracket lies strictly between lo and hi, so no zero is counted twice.
  TurningPoint isolate(int n, double lo, double hi, bool rises) const {
    if (lo < 0 && 0 < hi) {
      std::vector<Interval<BigFloat>> d = precise.over(0, 0, n + 1);
      Interval<double> value = convert<double>(d[n]);
      if (magnitude(d[n + 1]) == 0.0) return {0, 0, value.lo(), value.hi};
    }
    double guess = rough.find_zero(n + 1, (lo + hi) / 2, lo, hi, rises);
    guess = precise.find_zero(n + 1, guess, lo, hi, rises);
    double after = guess - std::abs(guess) * 0x1p-50;
    double before = guess + std::abs(guess) * 0x1p-50;
    std::vector<Interval<BigFloat>> d = precise.over(after, after, n + 1);
    Interval<BigFloat> product = d[n + 1] * precise.over(before, before, n + 1)[n + 1];
    if (!(lo < after && before < hi && product.hi < 0.0)) {
      throw std::runtime_error("a zero cannot be isolated");
    }
    // The mean value theorem makes the error second order in the bracket's width.
    Interval<BigFloat> slope = times(precise.over(after, before, n + 1)[n + 1], n + 1);
    Interval<double> value = convert<double>(d[n] + times_up_to(slope, BigFloat(before) - after));
    return {after, before, value.lo(), value.hi};
  }
};

void write_table(const char* type, const Tabulator& tabulator, int orders, int (*most_turns)(int),
                 std::ostream& out) {
  out << "\ntemplate <>\nstruct TurningTable<" << type << "> {\n"
      << "  static constexpr TurningPoint points[] = {\n";
  std::vector<TurningPoint> points;
  std::string first = "0";
  std::size_t count = 0;
  for (int n = 0; n <= orders; ++n) {
    points = tabulator.turning_points(n, points);
    if (std::ssize(points) != most_turns(n)) {
      throw std::runtime_error("not all turning points of " + std::string(type) +
                               " were found at order " + std::to_string(n));
    }
    for (const TurningPoint& point : points) {
      out << "      {" << point.after << ", " << point.before << ", " << point.least << ", "
          << point.greatest << "},\n";
    }
    count += points.size();
    first += ", " + std::to_string(count);
  }
  out << "  };\n  static constexpr int first[] = {" << first << "};\n};\n";
}

template <class F>
void write_table_if_needed(const char* type, std::ostream& out) {
  if constexpr (requires { F::most_turns(0); }) {
    Tabulator tabulator = {{&sample<F, Lanes<2>>, &F::template series<Lanes<2>>},
                           {&sample<F, BigFloat>, &F::template series<BigFloat>}};
    write_table(type, tabulator, F::known_order, &F::most_turns, out);
  }
}

std::string header() {
  WorkingPrecision precision(bits);
  RoundUpward for_lanes;
  std::ostringstream out;
  out << std::hexfloat << "// Generated by runtime/enclosure/tabulate_main.cpp.\n#pragma once\n\n"
      << "#include \"runtime/functions/catalog.h\"\n\nnamespace abound::runtime::functions {\n";
#define ABOUND_WRITE_TABLE(Type, name) write_table_if_needed<Type>(#Type, out);
  ABOUND_FUNCTIONS(ABOUND_WRITE_TABLE)
#undef ABOUND_WRITE_TABLE
  out << "\n}  // namespace abound::runtime::functions\n";
  return out.str();
}

}  // namespace
}  // namespace abound::runtime::functions

int main(int argc, char** argv) {
  try {
    if (argc != 2) throw std::runtime_error("expected the path of the header to write");
    std::string text = abound::runtime::functions::header();
    if (!(std::ofstream(argv[1]) << text << std::flush)) throw std::runtime_error("cannot write");
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "tabulate: %s\n", error.what());
    return 1;
  }
}
