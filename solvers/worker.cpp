#include "solvers/worker.h"

#include "solvers/equations/system_search.h"
#include "solvers/integration/lending.h"
#include "solvers/optimization/search/lending.h"

namespace abound::solvers {
namespace {

template <class Real>
std::unique_ptr<SliceWorker> worker_for(Errand errand, ir::Decoder& brief, const NamedData& data,
                                        codegen::Engine engine) {
  switch (errand) {
    case Errand::Minimum:
      return optimization::make_slice_worker<Real>(brief, data, engine);
    case Errand::Solutions:
      return equations::make_slice_worker<Real>(brief, data, engine);
    case Errand::Cells:
      return integration::make_slice_worker<Real>(brief, data, engine);
  }
  throw ir::Undecodable();
}

}  // namespace

Worker::Worker(std::string_view brief, const NamedData& data, codegen::Engine engine) {
  ir::Decoder in(brief);
  const auto errand = in.next<Errand>();
  const bool is_in_doubles = in.next<bool>();
  in(bits_);
  runtime::WorkingPrecision precision(bits_);
  runtime::RoundUpward upward;
  inner_ = is_in_doubles ? worker_for<double>(errand, in, data, engine)
                         : worker_for<BigFloat>(errand, in, data, engine);
}

std::string Worker::work(std::string_view slice, double seconds) {
  using Clock = Settings::Clock;
  const auto span = duration_cast<Clock::duration>(std::chrono::duration<double>(seconds));
  runtime::WorkingPrecision precision(bits_);
  runtime::RoundUpward upward;
  ir::Decoder in(slice);
  ir::Encoder reply;
  inner_->work(in, Clock::now() + span, reply);
  return std::move(reply.bytes);
}

}  // namespace abound::solvers
