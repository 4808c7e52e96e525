#include "solvers/integration/assembly.h"

namespace abound::solvers::integration {
namespace {

constexpr int most_passes = 6;

template <class Real>
Interval<Real> total_of(const std::vector<Integral<Real>>& parts, bool multiply) {
  Interval<Real> total = Interval<Real>::point(multiply ? 1.0 : 0.0);
  bool is_finite = true;
  for (const Integral<Real>& part : parts) {
    total = multiply ? total * part.value : total + part.value;
    is_finite = is_finite && is_bounded(part.value);
  }
  // A factor of 0 does not make a divergent one converge.
  return is_finite || !is_bounded(total) ? total : Interval<Real>::whole();
}

// What keeps the whole from its goal: a divergence first, and else the widest piece.
template <class Real>
const Integral<Real>& worst_of(const std::vector<Integral<Real>>& parts, bool multiply) {
  return *std::ranges::max_element(parts, {}, [&](const Integral<Real>& part) {
    // A product diverges only if no other factor can be 0.
    auto may_be_zero = [&](const Integral<Real>& other) {
      return &other != &part && contains_zero(other.value);
    };
    const bool diverges = part.obstacle && !part.obstacle->divergence.empty() &&
                          !(multiply && std::ranges::any_of(parts, may_be_zero));
    return std::tuple(diverges, part.stop != Stop::None, width(part.value));
  });
}

}  // namespace

template <class Real>
void map_places(const ir::Function& coordinates, Integral<Real>& result) {
  result.kept.clear();
  if (!result.obstacle) return;
  runtime::CancellationScope shielded(nullptr);
  codegen::Compiler<BigFloat> compiler;
  const Batch<BigFloat> image(compiler.compile(coordinates, {.degree = 0}), result.obstacle->box);
  result.obstacle->box.resize(image.layout().outputs);
  for (std::size_t i = 0; i < image.layout().outputs; ++i)
    result.obstacle->box[i] = image.range(0, i);
}

template <class Real>
Integral<Real> assemble(const Pieces<Real>& pieces, const PieceIntegrator<Real>& integrate,
                        const Settings& settings) {
  std::vector<Integral<Real>> parts(pieces.all.size());
  Target<Real> target(settings.tolerance, settings.most_work);
  Integral<Real> result;
  Settings own = settings;
  own.on_progress = nullptr;
  own.tolerance.seeks_digits = false;
  BigFloat share = 0.5 / static_cast<double>(parts.size());
  for (int pass = 0; pass < most_passes; ++pass) {
    own.tolerance.absolute = own.tolerance.absolute * share;
    own.tolerance.relative = own.tolerance.relative * share;
    if (target.is_met()) own.most_work = std::min(own.most_work, modest_work);
    for (std::size_t k = 0; k < parts.size(); ++k) {
      // A hard piece leaves the later ones their turn.
      if (const auto now = Settings::Clock::now(); now < settings.deadline) {
        own.deadline =
            now + (settings.deadline - now) / std::min<std::int64_t>(parts.size() - k, 2);
      }
      Integral<Real> part = integrate(pieces.all[k], own);
      if (pieces.all[k].coordinates) map_places(*pieces.all[k].coordinates, part);
      part.value = intersect(part.value, parts[k].value);
      result.cells += part.cells;
      result.lowering_seconds += part.lowering_seconds;
      parts[k] = std::move(part);
    }
    const Real before = width(result.value);
    result.value = total_of(parts, pieces.multiply);
    settings.report(result.cells, result.value);
    if (target.is_reached(result.value, 0)) break;
    const Integral<Real>& worst = worst_of(parts, pieces.multiply);
    result.stop = settings.out_of_time();
    if (result.stop == Stop::None && worst.stop != Stop::Timeout &&
        (worst.stop != Stop::None || !(width(result.value) * 2.0 < before) ||
         pass + 1 == most_passes)) {
      result.stop = worst.stop == Stop::None ? Stop::Precision : worst.stop;
      result.obstacle = worst.obstacle;
      if (result.obstacle && pieces.multiply && contains_zero(result.value))
        result.obstacle->divergence.clear();
    }
    if (result.stop != Stop::None) break;
    if (worst.stop == Stop::Timeout) {
      share = 1.0;
      --pass;
      continue;
    }
    // The pieces cancel, or the whole is small. Each now has to gain what the whole lacks.
    own.tolerance = {0.0, 0.0, false};
    for (const Integral<Real>& part : parts) {
      own.tolerance.absolute =
          max(own.tolerance.absolute,
              BigFloat(width(part.value) / max(mignitude(part.value), Real(1.0))));
    }
    share =
        min(BigFloat(target.width_for(result.value) / width(result.value)), BigFloat(1.0)) * 0.25;
  }
  if (!target.is_met()) result.status = Status::Budget;
  if (std::ranges::none_of(pieces.all,
                           [](const auto& piece) { return piece.coordinates.has_value(); })) {
    for (const Integral<Real>& part : parts)
      result.kept.insert(result.kept.end(), part.kept.begin(), part.kept.end());
  }
  return result;
}

#define ABOUND_INSTANTIATE(Real)                                                      \
  template Integral<Real> assemble(const Pieces<Real>&, const PieceIntegrator<Real>&, \
                                   const Settings&);                                  \
  template void map_places(const ir::Function&, Integral<Real>&);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::integration
