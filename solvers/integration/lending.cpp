#include "solvers/integration/lending.h"

#include "ir/exact/number.h"

namespace abound::solvers::integration {
namespace {

template <class Real>
Description brief_of(const Integrand<Real>& integrand) {
  Description brief = integrand.settings.crew->template start_brief<Real>(Errand::Cells);
  brief.add_function(integrand.function);
  brief(integrand.region, integrand.bilinear, integrand.derivatives.layout().degree);
  return brief;
}

template <class Real>
class CellWorker final : public SliceWorker {
 public:
  CellWorker(ir::Decoder& brief, const NamedData& data, codegen::Engine engine)
      : compiler_(engine),
        function_(decode_function(brief, data)),
        region_(brief.next<Region<Real>>()),
        bilinear_(brief.next<runtime::Bilinear>()),
        integrand_(compiler_, function_,
                   compiler_.compile(function_, lower_options(0, ir::Method::Fast, bilinear_)),
                   brief.next<int>(), bilinear_, region_, settings_),
        integrator_(integrand_) {}

  void work(ir::Decoder& slice, Settings::Clock::time_point end, ir::Encoder& reply) override {
    constexpr std::size_t most_at_once = 64;
    const auto allowance = slice.next<Allowance<Real>>();
    const auto chosen = slice.next<Mesh<Real>>();
    Mesh<Real> pieces{chosen.dimensions};
    std::size_t done = 0;
    do {
      const std::size_t first = pieces.size();
      const std::size_t last = done + std::clamp<std::size_t>(done / 4, 1, most_at_once);
      for (; done < std::min(last, chosen.size()); ++done)
        integrator_.divide(chosen.cells[done], chosen.sides(done), pieces);
      integrator_.integrate(pieces, first, pieces.size(), allowance);
    } while (done < chosen.size() && Settings::Clock::now() < end);
    reply(done, pieces, integrand_.work.exchange(0), integrand_.ends.divergence());
  }

 private:
  codegen::Compiler<Real> compiler_;
  const Settings settings_{};
  const ir::Function function_;
  const Region<Real> region_;
  const runtime::Bilinear bilinear_;
  const Integrand<Real> integrand_;
  CellIntegrator<Real> integrator_;
};

}  // namespace

template <class Real>
CellLender<Real>::CellLender(const Integrand<Real>& integrand, double seconds_per_piece,
                             std::function<void(Mesh<Real>)> keep)
    : integrand_(integrand),
      seconds_per_piece_(seconds_per_piece),
      keep_(std::move(keep)),
      loans_(*integrand.settings.crew, brief_of(integrand),
             std::bind_front(&CellLender::take_back, this)) {}

template <class Real>
void CellLender<Real>::refine(Mesh<Real> chosen, const Allowance<Real>& allowance) {
  runtime::CancellationScope shielded(nullptr);
  waiting_ = std::move(chosen);
  while ((waiting_.size() > 0 || loans_.are_out()) &&
         integrand_.settings.out_of_time() == Stop::None) {
    lend(allowance);
  }
  keep_(std::move(waiting_));
  for (const Mesh<Real>& lent : loans_.parts()) keep_(lent);
}

// The round ends with its last slice. So workers that start together get equal shares, and later
// slices get shorter as the cells run out.
template <class Real>
void CellLender<Real>::lend(const Allowance<Real>& allowance) {
  Crew& crew = *integrand_.settings.crew;
  std::size_t free = crew.collect(waiting_.size() > 0);
  const bool start_together = !loans_.are_out();
  for (; free > 0 && waiting_.size() > 0; --free) {
    const double per_cell = seconds_per_piece_ * pieces_in(waiting_.dimensions);
    const double left = per_cell * static_cast<double>(waiting_.size());
    const double seconds =
        std::clamp(left / static_cast<double>(start_together ? free : crew.workers()),
                   crew.slice_seconds(integrand_.settings, true),
                   crew.slice_seconds(integrand_.settings, false));
    Mesh<Real> part{waiting_.dimensions};
    while (waiting_.size() > 0 && per_cell * static_cast<double>(part.size()) < seconds)
      waiting_.pass_last_to(part);
    ir::Encoder slice;
    slice(allowance, part);
    loans_.lend(std::move(part), slice.bytes, 1.5 * seconds);
  }
}

template <class Real>
void CellLender<Real>::take_back(const Mesh<Real>& lent, ir::Decoder& reply, double seconds) {
  const auto done = reply.next<std::size_t>();
  auto pieces = reply.next<Mesh<Real>>();
  integrand_.work += reply.next<std::size_t>();
  if (auto place = reply.next<std::optional<Obstacle>>())
    integrand_.ends.note_divergence(std::move(*place));
  seconds_per_piece_ = (seconds_per_piece_ + seconds / static_cast<double>(pieces.size())) / 2;
  for (std::size_t i = done; i < lent.size(); ++i) waiting_.add(lent.cells[i], lent.sides(i));
  keep_(std::move(pieces));
}

template <class Real>
std::unique_ptr<SliceWorker> make_slice_worker(ir::Decoder& brief, const NamedData& data,
                                               codegen::Engine engine) {
  return std::make_unique<CellWorker<Real>>(brief, data, engine);
}

#define ABOUND_INSTANTIATE(Real)                                                                \
  template class CellLender<Real>;                                                              \
  template std::unique_ptr<SliceWorker> make_slice_worker<Real>(ir::Decoder&, const NamedData&, \
                                                                codegen::Engine);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::integration
