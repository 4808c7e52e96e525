// Branch and bound on both ends of the remainder's range at once. Bounds at points give an interval
// that the range must cover, and a piece is split until it reaches little beyond that.
#include "solvers/sharp.h"

#include "solvers/sharp_remainder.h"

namespace abound::solvers {
namespace sharp {
namespace {

using runtime::infinity;

constexpr int first_parts = 8;  // On each side of the center.
constexpr int parts = 4;
// Enough to close in on a pole, or to pass 2^120 on the way to an infinite end.
constexpr int max_rounds = 64;
constexpr std::size_t max_pieces = 1 << 17;  // Of one round.

// A relative size that rounding errors stay below, `lost_bits` above the last place.
template <class Real>
Real rounding_level(int lost_bits) {
  return power_of_half<Real>(std::max(bits_of<Real>() - lost_bits, bits_of<Real>() / 2));
}

// What is known of the range of r for one output.
template <class Real>
struct Bracket {
  using I = Interval<Real>;

  I outer = I::whole();
  // r takes a value of at most inner.lo, and one of at least inner.hi. It may be that lo > hi.
  I inner = nowhere<Real>();
  I settled = nowhere<Real>();  // On the pieces that are split no further.
  Real rounding = 0.0;          // A width that no refinement removes.

  void witness(const I& value) { inner = hull(inner, I{-value.hi, value.lo()}); }
  Real least_width() const { return max(-(-inner.hi - inner.neg_lo), Real(0.0)); }

  double slack_of(const I& coefficient) const {
    Real excess = width(coefficient) - least_width() - rounding;
    if (excess <= 0.0) return 0;
    return least_width() > 0.0 ? runtime::to_double(excess / least_width(), runtime::Rounding::Up)
                               : infinity;
  }

  // Just under half of the slack goes to each end.
  bool admits(const I& bound, double slack) const {
    Real margin = (least_width() * slack + rounding) * 0.49;
    return bound.hi <= inner.hi + margin && bound.neg_lo <= inner.neg_lo + margin;
  }
};

template <class Real>
class Refinement {
 public:
  using I = Interval<Real>;

  Refinement(const Remainder<Real>& remainder, const SharpProblem<Real>& problem,
             const Settings& settings, std::vector<Bracket<Real>>& brackets)
      : remainder_(remainder), problem_(problem), settings_(settings), brackets_(brackets) {}

  Stop run() {
    std::vector<I> pieces;
    std::vector<I> points;
    const Real& center = problem_.center;
    for (const I& side : {I{problem_.region.neg_lo, center}, I{-center, problem_.region.hi}}) {
      if (!(side.lo() < side.hi)) continue;
      split(side, first_parts, pieces);
      // The extremes of r are often at the ends of a side.
      Real end = side.lo() < center ? side.lo() : side.hi;
      if (!is_finite(end)) continue;
      Real close = center + (end - center) * 0x1p-20;
      points.insert(points.end(), {exactly(end), exactly(clamp(close, side))});
    }
    if (Stop stop = settings_.out_of_time(); stop != Stop::None) return stop;
    for (const PieceBounds<Real>& point : remainder_.on(points)) witness(point);

    for (int round = 0; round < max_rounds && !pieces.empty(); ++round) {
      std::size_t bytes = 2 * pieces.size() * (brackets_.size() + 4) * sizeof(I);
      if (bytes > settings_.memory) return Stop::Memory;
      if (pieces.size() > max_pieces) break;
      if (Stop stop = refine(pieces); stop != Stop::None) return stop;
      settings_.report(work_, brackets_[0].outer);
    }
    if (!pieces.empty()) stuck_at_ = pieces.front();
    return Stop::Precision;
  }

  // A piece that reaches too far beyond the points, and that was split no further.
  const std::optional<I>& stuck_at() const { return stuck_at_; }

 private:
  // An unbounded piece is cut at distances that double.
  void split(const I& piece, int count, std::vector<I>& pieces) const {
    Real start = piece.lo();
    for (int i = 1; i <= count; ++i) {
      Real end = piece.hi;
      if (i < count && is_bounded(piece)) {
        end = piece.lo() + (piece.hi / count - piece.lo() / count) * i;
      } else if (i < count) {
        bool upward = piece.hi == infinity;
        Real from = upward ? piece.lo() : piece.hi;
        Real step = abs(from) + 1.0;
        end = from + step * (upward ? (1 << i) - 1 : 1 - (1 << (count - i)));
      }
      end = clamp(end, piece);
      if (!(start < end)) continue;
      pieces.push_back(I::between(start, end));
      start = end;
    }
  }

  void witness(const PieceBounds<Real>& point) {
    if (!point.everywhere_defined) return;
    for (std::size_t o = 0; o < brackets_.size(); ++o) brackets_[o].witness(point.outputs[o]);
  }

  // Bounds each piece and its midpoint, and replaces the pieces by the parts of the open ones.
  Stop refine(std::vector<I>& pieces) {
    std::vector<I> boxes;
    for (const I& piece : pieces) boxes.insert(boxes.end(), {piece, exactly(midpoint(piece))});
    std::vector<PieceBounds<Real>> bounds;
    // BigFloat gains nothing from a batch, and is slow enough to overrun the timeout in one.
    std::size_t batch =
        std::is_same_v<Real, double> ? std::clamp<std::size_t>(4096 / brackets_.size(), 8, 128) : 1;
    for (std::size_t first = 0; first < boxes.size(); first += batch) {
      if (Stop stop = settings_.out_of_time(); stop != Stop::None) return stop;
      auto some = std::span<const I>(boxes).subspan(first, std::min(batch, boxes.size() - first));
      std::ranges::move(remainder_.on(some), std::back_inserter(bounds));
    }
    work_ += pieces.size();

    std::vector<I> outer;
    outer.reserve(brackets_.size());
    for (const Bracket<Real>& bracket : brackets_) outer.push_back(bracket.settled);
    for (std::size_t i = 0; i < bounds.size(); i += 2) {
      if (bounds[i].nowhere_defined) continue;
      witness(bounds[i + 1]);
      for (std::size_t o = 0; o < outer.size(); ++o)
        outer[o] = hull(outer[o], bounds[i].outputs[o]);
    }
    open_.clear();
    for (std::size_t o = 0; o < outer.size(); ++o) {
      Bracket<Real>& bracket = brackets_[o];
      bracket.outer = intersect(bracket.outer, outer[o]);
      if (bracket.slack_of(bracket.outer) > problem_.slack) open_.push_back(o);
    }

    pieces.clear();
    for (std::size_t i = 0; i < bounds.size(); i += 2) {
      if (bounds[i].nowhere_defined) continue;
      if (is_worth_splitting(boxes[i], bounds[i], bounds[i + 1])) {
        split(boxes[i], parts, pieces);
        continue;
      }
      for (std::size_t o = 0; o < brackets_.size(); ++o) {
        if (!brackets_[o].admits(bounds[i].outputs[o], problem_.slack)) stuck_at_ = boxes[i];
        brackets_[o].settled = hull(brackets_[o].settled, bounds[i].outputs[o]);
      }
    }
    return Stop::None;
  }

  // No part of a piece gets a narrower bound than a point does. At the center none gets a finite
  // one unless the derivative exists.
  bool is_worth_splitting(const I& piece, const PieceBounds<Real>& whole,
                          const PieceBounds<Real>& middle) const {
    Real cut = midpoint(piece);
    if (is_bounded(piece) && (cut == piece.lo() || cut == piece.hi)) return false;
    bool central = problem_.degree > 0 && overlaps(piece, exactly(problem_.center));
    return std::ranges::any_of(open_, [&](std::size_t o) {
      const I& bound = whole.outputs[o];
      if (brackets_[o].admits(bound, problem_.slack)) return false;
      if (central)
        return is_bounded(remainder_.taylor(o)[problem_.degree]) &&
               (!is_bounded(bound) || has_room(bound, middle.outputs[o]));
      return middle.nowhere_defined || has_room(bound, middle.outputs[o]);
    });
  }

  static bool has_room(const I& bound, const I& at_point) {
    return width(bound) > width(at_point) * 1.25;
  }

  const Remainder<Real>& remainder_;
  const SharpProblem<Real>& problem_;
  const Settings& settings_;
  std::vector<Bracket<Real>>& brackets_;
  std::vector<std::size_t> open_;  // The outputs whose slack is not yet proven.
  std::size_t work_ = 0;
  std::optional<I> stuck_at_;
};

// Starts from the tight enclosure, and replaces each output's polynomial if refinement beats it.
template <class Real>
class Sharpener {
 public:
  using I = Interval<Real>;

  Sharpener(codegen::Compiler<Real>& compiler, const ir::Function& function,
            const SharpProblem<Real>& problem)
      : compiler_(compiler), function_(function), problem_(problem), k_(problem.degree) {
    const codegen::Evaluator<Real>& tight =
        compiler.compile(function, {k_, ir::Method::Tight, problem.bilinear, ir::Reader::Person});
    result_.batch = Batch<Real>(tight, {&problem.region, 1}, {&problem.center, 1});
    for (std::size_t output = 0; output < tight.layout().outputs; ++output) {
      tight_.push_back(result_.batch.by_power(0, output));
    }
  }

  SharpEnclosure<Real> run(const Settings& settings) && {
    // From here on there is an enclosure to give, so only its refinement can be cancelled.
    runtime::CancellationScope shielded(nullptr);
    bool undefined = result_.batch.is_undefined(0);
    bool is_point = problem_.region.lo() == problem_.region.hi;
    auto is_exact = [&](const Polynomial<Real>& p) {
      return has_thin_lower_terms(p) && width(p[k_]) == 0.0;
    };
    if (undefined || is_point || std::ranges::all_of(tight_, is_exact)) return std::move(result_);

    Stop stop = refine(settings);
    if (result_.slack > problem_.slack) {
      result_.status = Status::Budget;
      result_.stop = stop;
    }
    return std::move(result_);
  }

 private:
  Stop refine(const Settings& settings) {
    result_.slack = infinity;
    if (Stop stop = settings.out_of_time(); stop != Stop::None) return stop;
    std::optional<Remainder<Real>> remainder;
    try {
      auto prepare = [&] { remainder.emplace(compiler_, function_, problem_, tight_); };
      if (Stop stop = settings.within_time(prepare); stop != Stop::None) return stop;
    } catch (const ir::Error&) {
      return Stop::Memory;  // The higher degrees pass a limit, and the tight enclosure stands.
    }
    if (!remainder->has_taylor()) return Stop::None;

    std::vector<Bracket<Real>> brackets(tight_.size());
    for (std::size_t o = 0; o < brackets.size(); ++o) {
      brackets[o].rounding = rounding_error(k_ == 0 ? tight_[o][0] : remainder->taylor(o)[k_]);
      if (k_ == 0) brackets[o].outer = tight_[o][0];
    }
    Refinement<Real> refinement(*remainder, problem_, settings, brackets);
    Stop stop = Stop::None;
    const Stop cancelled = settings.within_time([&] { stop = refinement.run(); });
    if (cancelled != Stop::None) stop = cancelled;
    const std::array stuck_at = {refinement.stuck_at().value_or(problem_.region)};
    result_.slack = 0;
    for (std::size_t o = 0; o < brackets.size(); ++o) {
      result_.slack = std::max(result_.slack, adopt(o, remainder->taylor(o), brackets[o]));
      if (stop == Stop::Precision && !is_bounded(brackets[o].outer)) stop = Stop::None;
    }
    if (stop == Stop::Precision) result_.obstacle = obstacle_at<Real>(stuck_at);
    return stop;
  }

  // A remainder that is constant has no width to take a share of, so rounding is allowed for. It
  // is judged by the last Taylor coefficient, whose width is nothing else if it is small.
  Real rounding_error(const I& last) const {
    Real own = width(last) <= (magnitude(last) + 1.0) * rounding_level<Real>(12) &&
                       is_bounded(last) && k_ > 0
                   ? width(last)
                   : Real(0.0);
    return own * 8.0 + mignitude(last) * rounding_level<Real>(10);
  }

  // The sum of size(p[j]) times the mean of |x - center|^j, over j < terms and up to a factor that
  // is the same for all. An unbounded region is cut short.
  template <class Size>
  Real weigh(const Polynomial<Real>& p, int terms, Size size) const {
    I offsets = problem_.region - exactly(problem_.center);
    Real sum = 0.0;
    for (Real reach : {offsets.neg_lo, offsets.hi}) {
      if (reach == infinity) reach = 1024.0;
      Real power = 1.0;
      for (int j = 0; j < terms; ++j) {
        power = power * reach;
        sum = sum + runtime::zero_if_nan(size(p[j]) * power) / (j + 1);
      }
    }
    return sum;
  }
  Real gap(const Polynomial<Real>& p, int terms) const {
    return weigh(p, terms, [](const I& a) { return width(a); });
  }

  // Whether no kink or singularity has moved width into the terms below the last.
  bool has_thin_lower_terms(const Polynomial<Real>& p) const {
    Real size = weigh(p, k_ + 1, [](const I& a) { return mignitude(a); });
    return gap(p, k_) <= size * rounding_level<Real>(16);
  }

  bool is_narrower(const Polynomial<Real>& sharp, const Polynomial<Real>& tight) const {
    const I& ours = sharp[k_];
    const I& theirs = tight[k_];
    if (has_thin_lower_terms(sharp)) {
      if (has_thin_lower_terms(tight)) {
        return width(ours) < width(theirs) ||
               (ours.neg_lo <= theirs.neg_lo && ours.hi <= theirs.hi);
      }
      // On an unbounded region no mean compares the two, and the Taylor form is what was asked for.
      if (!is_bounded(problem_.region)) return is_bounded(ours);
    }
    return gap(sharp, k_ + 1) < gap(tight, k_ + 1);
  }

  // Returns the slack that is proven of the polynomial that it leaves in the slots.
  double adopt(std::size_t output, const Polynomial<Real>& taylor, const Bracket<Real>& bracket) {
    const Polynomial<Real>& tight = tight_[output];
    Polynomial<Real> sharp(taylor.begin(), taylor.begin() + k_);
    sharp.push_back(bracket.outer);
    // With a value nowhere, the pieces leave no interval.
    if (!(bracket.outer.lo() <= bracket.outer.hi)) return infinity;
    bool better = is_narrower(sharp, tight);
    if (better && store(output, sharp)) return bracket.slack_of(bracket.outer);
    if (has_thin_lower_terms(tight)) return bracket.slack_of(tight[k_]);
    return better ? infinity : bracket.slack_of(bracket.outer);
  }

  // Fails if `p` needs a term that the layout leaves out.
  bool store(std::size_t output, const Polynomial<Real>& p) {
    const ir::Layout& layout = result_.batch.layout();
    Polynomial<Real> left_out = p;
    for (const ir::Monomial& term : layout.terms)
      left_out[ir::degree_of(term)] = exactly<Real>(0.0);
    if (std::ranges::any_of(left_out, [](const I& a) { return magnitude(a) > 0.0; })) return false;

    auto put = [&](std::size_t slot, const I& value) {
      result_.batch.slots.lo[slot] = value.lo();
      result_.batch.slots.hi[slot] = value.hi;
    };
    for (std::size_t term = 0; term < layout.terms.size(); ++term) {
      put(layout.coefficient_slot(output, term), p[ir::degree_of(layout.terms[term])]);
    }
    std::size_t range = layout.range_slot(output);
    if (k_ == 0) put(range, intersect(p[0], result_.batch.range(0, output)));
    return true;
  }

  codegen::Compiler<Real>& compiler_;
  const ir::Function& function_;
  const SharpProblem<Real>& problem_;
  int k_;
  std::vector<Polynomial<Real>> tight_;
  SharpEnclosure<Real> result_;
};

}  // namespace
}  // namespace sharp

template <class Real>
SharpEnclosure<Real> sharpen(codegen::Compiler<Real>& compiler, const ir::Function& function,
                             const SharpProblem<Real>& problem, const Settings& settings) {
  runtime::RoundUpward upward;
  return sharp::Sharpener<Real>(compiler, function, problem).run(settings);
}

template SharpEnclosure<double> sharpen(codegen::Compiler<double>&, const ir::Function&,
                                        const SharpProblem<double>&, const Settings&);
template SharpEnclosure<runtime::BigFloat> sharpen(codegen::Compiler<runtime::BigFloat>&,
                                                   const ir::Function&,
                                                   const SharpProblem<runtime::BigFloat>&,
                                                   const Settings&);

}  // namespace abound::solvers
