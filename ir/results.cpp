#include "ir/results.h"

#include <algorithm>

#include "ir/limits.h"
#include "ir/relax/linear_map.h"

namespace abound::ir {
namespace {

// The coefficients of `count` consecutive terms: one for each output, or many for a single output.
struct Piece {
  std::size_t term;
  std::int64_t count;
  Value value;
};

// Writes the slots of some outputs after the other.
class SlotWriter {
 public:
  SlotWriter(std::vector<Monomial> terms, const Expansion& expansion, Reader reader,
             bool prefers_bounded, Emitter& emitter)
      : emitter_(emitter),
        layout_(emitter.program().layout),
        reader_(reader),
        seals_(expansion.is_partial),
        prefers_bounded_(prefers_bounded && reader != Reader::Solver) {
    layout_.terms = std::move(terms);
    layout_.faults = expansion.faults;
    check_coefficient_count(static_cast<std::int64_t>(layout_.outputs * layout_.terms.size()));
    emitter_.program().stores.reserve(std::min<std::size_t>(layout_.slots(), limits::terms));
    put(expansion.fault, 1, layout_.fault_slot(), 1);
  }

  // The first piece is the constant term. The terms that no piece has are 0.
  void write(std::int64_t size, std::vector<Piece> pieces, Value range) {
    if (seals_) {
      range = emitter_.emit(Opcode::Seal, range);
      for (Piece& piece : pieces) {
        if (piece.value != Emitter::zero) piece.value = emitter_.emit(Opcode::Seal, piece.value);
      }
    }
    if (prefers_bounded_) prefer_bounded(pieces, range);
    std::ranges::sort(pieces, {}, &Piece::term);
    std::size_t next = 0;
    for (const Piece& piece : pieces) {
      put_zeros(size, next, piece.term);
      put(size, piece);
      next = piece.term + piece.count;
    }
    put_zeros(size, next, layout_.terms.size());
    if (reader_ != Reader::Kernel) put(range, size, layout_.range_slot(output_), 1);
    output_ += size;
  }

 private:
  // Keeps the polynomial if it is bounded, or if the range is not either.
  void prefer_bounded(std::vector<Piece>& pieces, Value range) {
    Value all = Emitter::zero;
    for (const auto& [term, count, value] : pieces) {
      if (value == Emitter::zero) continue;
      const Value each =
          count == 1 ? value
                     : emitter_.greatest(emitter_.emit(Opcode::Max, value, emitter_.neg(value)));
      all = all == Emitter::zero ? each : emitter_.emit(Opcode::Hull, all, each);
    }
    const Value keep =
        emitter_.emit(Opcode::IfBounded, all, Emitter::yes,
                      emitter_.emit(Opcode::IfBounded, range, Emitter::no, Emitter::yes));
    for (Piece& piece : pieces) {
      piece.value = emitter_.choose(keep, piece.value, piece.term == 0 ? range : Emitter::zero);
    }
  }

  void put(Value value, std::int64_t size, std::size_t slot, std::size_t stride) {
    emitter_.charge(1);
    emitter_.program().stores.push_back({emitter_.broadcast(value, size),
                                         static_cast<std::uint32_t>(slot),
                                         static_cast<std::uint32_t>(stride)});
  }
  void put(std::int64_t size, const Piece& piece) {
    put(piece.value, size * piece.count, layout_.coefficient_slot(output_, piece.term),
        piece.count == 1 ? layout_.terms.size() : 1);
  }
  // One array for many zeros would keep a scalar program from running across boxes.
  void put_zeros(std::int64_t size, std::size_t first, std::size_t end) {
    if (size == 1 && end - first > limits::terms) {
      return put(size, {first, static_cast<std::int64_t>(end - first), Emitter::zero});
    }
    for (std::size_t term = first; term < end; ++term) put(size, {term, 1, Emitter::zero});
  }

  Emitter& emitter_;
  Layout& layout_;
  Reader reader_;
  bool seals_, prefers_bounded_;
  std::size_t output_ = 0;
};

std::vector<Monomial> terms_of(const Expansion& expansion, const MonomialTable& monomials) {
  std::vector<bool> occurs(monomials.size());
  for (const Enclosed& result : expansion.results) {
    for (Term term : result.polynomial) occurs[term.monomial] = true;
  }
  std::vector<Monomial> terms(1);
  for (MonomialId m = 1; m < occurs.size(); ++m) {
    if (occurs[m]) terms.push_back(monomials[m]);
  }
  std::ranges::sort(terms, precedes);
  return terms;
}

std::vector<Monomial> terms_of(const relax::Relaxed& relaxed, const Layout& layout) {
  std::vector<bool> occurs(layout.degree * layout.variables);
  for (const relax::Outputs& outputs : relaxed.outputs) {
    for (const relax::Run& run : outputs.runs) {
      if (run.coefficients == Emitter::zero) continue;
      const auto first = static_cast<std::ptrdiff_t>((run.power - 1) * layout.variables);
      std::fill_n(occurs.begin() + first + run.first, run.count, true);
    }
  }
  std::vector<Monomial> terms(1);
  terms.reserve(1 + occurs.size());
  for (std::uint32_t i = 0; i < occurs.size(); ++i) {
    const auto variables = static_cast<std::uint32_t>(layout.variables);
    if (occurs[i]) terms.push_back({{i % variables, 1 + i / variables}});
  }
  return terms;
}

}  // namespace

Value hull_of(const Polynomial& p, Emitter& emitter) {
  Value all = Emitter::zero;
  for (Term term : p) {
    all =
        all == Emitter::zero ? term.coefficient : emitter.emit(Opcode::Hull, all, term.coefficient);
  }
  return all;
}

void store_results(const Function& function, Expansion expansion, const LowerOptions& options,
                   Emitter& emitter, MonomialTable& monomials) {
  const Layout& layout = emitter.program().layout;
  SlotWriter writer(options.reader == Reader::Kernel
                        ? all_monomials(layout.variables, layout.degree)
                        : terms_of(expansion, monomials),
                    expansion, options.reader,
                    options.method != Method::Derivatives && options.degree > 0, emitter);
  std::vector<std::size_t> term_of;
  for (std::size_t t = 0; t < layout.terms.size(); ++t) {
    const MonomialId id = monomials.id(layout.terms[t]);
    term_of.resize(monomials.size());
    term_of[id] = t;
  }
  for (std::size_t i = 0; i < expansion.results.size(); ++i) {
    const auto& [p, range] = expansion.results[i];
    std::vector<Piece> pieces;
    pieces.reserve(p.size() + 1);
    pieces.push_back({0, 1, coefficient_of(p)});
    for (const auto [monomial, coefficient] : p) {
      if (monomial != MonomialTable::unit) pieces.push_back({term_of[monomial], 1, coefficient});
    }
    writer.write(element_count(function.nodes[function.results[i]].shape), std::move(pieces),
                 range);
  }
}

void store_results(relax::Relaxed relaxed, Reader reader, Emitter& emitter) {
  const Layout& layout = emitter.program().layout;
  SlotWriter writer(reader == Reader::Kernel ? all_monomials(layout.variables, layout.degree)
                                             : terms_of(relaxed, layout),
                    relaxed.ranges, reader, true, emitter);
  std::vector<std::size_t> term_of(layout.degree * layout.variables);
  auto term = [&](std::int64_t variable, std::uint32_t power) -> std::size_t& {
    return term_of[(power - 1) * layout.variables + variable];
  };
  for (std::size_t t = 1; t < layout.terms.size(); ++t) {
    const Monomial& monomial = layout.terms[t];
    if (monomial.size() == 1) term(monomial[0].variable, monomial[0].power) = t;
  }
  relax::MatrixAlgebra algebra(emitter);
  for (const auto& [size, constant, range, runs] : relaxed.outputs) {
    std::vector<Piece> pieces = {{0, 1, constant}};
    for (const auto& [first, count, power, values, per_element, per_variable] : runs) {
      if (values == Emitter::zero) continue;
      const std::size_t start = term(first, power);
      if (size == 1 && term(first + count - 1, power) == start + count - 1) {
        pieces.push_back({start, count, values});
        continue;
      }
      for (std::int64_t i = 0; i < count; ++i) {
        pieces.push_back(
            {term(first + i, power), 1,
             algebra.gather(values, straight_walk(i * per_variable, size, per_element))});
      }
    }
    writer.write(size, std::move(pieces), range);
  }
}

}  // namespace abound::ir
