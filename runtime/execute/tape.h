// The tape: a lowered program with its values placed in memory, as the executor runs it.
//
// It is plain data and the same for every lane type, so that it can also be a constant in an object
// file. Memory is counted in vectors: one Interval<L>, with an interval in each lane.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/elementary.h"
#include "runtime/execute/constant_products.h"
#include "runtime/operations.h"
#include "runtime/tensor.h"

namespace abound::runtime {
struct ParallelFor;
}

namespace abound::runtime::execute {

// X(Enumerator, name, how many of the fields a, b and c of a Step are places).
// clang-format off
#define ABOUND_STEPS(X)                                                                          \
  ABOUND_OPERATIONS(X)                                                                           \
  ABOUND_CONSTANT_PRODUCTS(X)   /* The factor is constants[c]. */                                \
  X(Call, call, 3)              /* functions[out](a, b, c, detail), followed by its Results. */  \
  X(Result, result, 0)          /* Result `detail`. */                                           \
  X(Constant, constant, 0)      /* constants[c] */                                               \
  X(Splat, splat, 1)            /* The one vector at a, for every vector of the result. */       \
  X(Center, center, 0)          /* Of variables c, c + 1, ... */                                 \
  X(Region, region, 0)          /* Of the same. */                                               \
  X(Given, given, 0)            /* Given values c, c + 1, ... */                                 \
  X(Store, store, 1)            /* Element e of a goes to slot b + e * c. */                     \
  X(StoreFault, store_fault, 1) /* a goes to the fault slot. */                                  \
  X(Array, array, 2)            /* arrays[detail](tasks[c], a, b). A stage of its own. */        \
  X(End, end, 0)                /* Follows the steps of each stage. */
// clang-format on

enum class Op : std::uint16_t {
#define ABOUND_ENUMERATOR(Enumerator, name, arity) Enumerator,
  ABOUND_STEPS(ABOUND_ENUMERATOR)
#undef ABOUND_ENUMERATOR
};

#define ABOUND_ARITY(Enumerator, name, arity) arity,
inline constexpr std::uint8_t operand_counts[] = {ABOUND_STEPS(ABOUND_ARITY)};
#undef ABOUND_ARITY
constexpr int operand_count(Op op) { return operand_counts[static_cast<int>(op)]; }

// Where a value is: a space in the top two bits, and an index below them.
using Place = std::uint32_t;
enum class Space : std::uint8_t {
  Local,     // A slot that holds the few vectors that one stage is working on.
  Shared,    // An offset in the workspace, for whole values that outlive their stage.
  Resident,  // An offset among the tape's constant tensors.
};
inline constexpr int index_bits = 30;

constexpr Place place(Space space, std::size_t index) {
  return static_cast<Place>(space) << index_bits | static_cast<Place>(index);
}
constexpr Space space_of(Place at) { return static_cast<Space>(at >> index_bits); }
constexpr std::size_t index_of(Place at) { return at & ((Place{1} << index_bits) - 1); }

struct Step {
  Op op = Op::Constant;
  std::uint16_t detail = 0;
  std::uint32_t out = 0;
  std::uint32_t in[3] = {};  // a, b and c.
};

// Steps over values of one size. They run over `chunk` vectors at a time, to stay in the cache.
struct Stage {
  std::uint32_t first = 0;
  std::uint32_t steps = 0;  // With the End.
  std::uint32_t size = 0;   // Elements.
  std::uint32_t slots = 0;
  std::uint32_t chunk = 0;
};

// The four ways to call an elementary function, as runtime/enclosure.h has them.
#define ABOUND_CALL_KINDS(X, ...)          \
  X(Outside, outside, __VA_ARGS__)         \
  X(Image, image, __VA_ARGS__)             \
  X(Derivatives, derivatives, __VA_ARGS__) \
  X(Enclose, enclose, __VA_ARGS__)

enum class CallKind : std::uint8_t { Outside, Image, Derivatives, Enclose };
inline constexpr std::uint32_t call_kinds = 4;
inline constexpr int max_results = max_enclosure_degree + 3;

constexpr std::uint32_t callee(Elementary function, CallKind kind) {
  return static_cast<std::uint32_t>(function) * call_kinds + static_cast<std::uint32_t>(kind);
}
// The pointers are to vectors.
using FunctionCall = void (*)(const void* center, const void* range, const void* parameter,
                              int degree, void* results);

#define ABOUND_ARRAY_KINDS(X) \
  X(Gather, gather)           \
  X(Scatter, scatter)         \
  X(ScatterMax, scatter_max)  \
  X(Take, take)               \
  X(Put, put)                 \
  X(MatMul, matmul)

enum class ArrayKind : std::uint8_t {
#define ABOUND_ENUMERATOR(Enumerator, name) Enumerator,
  ABOUND_ARRAY_KINDS(ABOUND_ENUMERATOR)
#undef ABOUND_ENUMERATOR
};

struct ArrayTask {
  Walk walk;
  ProductShape product;
  std::int64_t bilinear = 0;
  std::int64_t size = 0;  // Of the result.
};

using ArrayCall = void (*)(const ArrayTask& task, const void* a, const void* b, void* out,
                           void* scratch, const ParallelFor* threads);

// Value j of box i is at j * stride + i. The fault slot is apart from the other results.
template <class Real>
struct Batch {
  std::size_t count;
  std::size_t stride;
  const Real *center, *lo, *hi;
  const Real *given_lo, *given_hi;
  Real *result_lo, *result_hi;
  Real *fault_lo, *fault_hi;

  Batch part(std::size_t first, std::size_t boxes) const {
    // A function of no variables has no inputs to point to.
    auto from = [first](auto* numbers) { return numbers ? numbers + first : numbers; };
    return {boxes,    stride,          from(center),    from(lo),       from(hi),      given_lo,
            given_hi, from(result_lo), from(result_hi), from(fault_lo), from(fault_hi)};
  }
};

template <class Real>
struct Tape;

inline constexpr std::size_t workspace_alignment = 64;

// Evaluates the boxes. The thread must round upward.
template <class Real>
using Run = void (*)(const Tape<Real>& tape, const Batch<Real>& batch, void* workspace);

// Every member is one machine word, and the pointers come first.
template <class Real>
struct Tape {
  Run<Real> run_one;   // For one box.
  Run<Real> run_few;   // For fewer boxes than lanes.
  Run<Real> run_many;  // For all other batches.
  const FunctionCall* functions;
  const ArrayCall* arrays;
  const ParallelFor* threads;  // May be null.

  const Step* steps;
  const Stage* stages;
  const Interval<Real>* constants;
  const void* residents;
  const ArrayTask* tasks;
  std::size_t stage_count;

  std::size_t lanes;
  std::size_t variables;
  std::size_t given;
  std::size_t results;  // The slots that are stored, without the fault slot.

  std::size_t shared;     // Vectors of the workspace's shared space.
  std::size_t workspace;  // Vectors that any batch needs,
  std::size_t slots;      // and further ones for each vector of boxes,
  std::size_t block;      // of which so many at most are in work at once.

  ABOUND_INLINE std::size_t vectors_needed(std::size_t boxes) const {
    return workspace + slots * (boxes >= block * lanes ? block : (boxes + lanes - 1) / lanes);
  }
  ABOUND_INLINE void run(const Batch<Real>& batch, void* memory) const {
    if (batch.count == 1) {
      run_one(*this, batch, memory);
    } else if (batch.count >= lanes) {
      run_many(*this, batch, memory);
    } else {
      run_few(*this, batch, memory);
    }
  }
};

// The vectors in which a batch of fewer boxes than lanes is padded.
constexpr std::size_t padding_vectors(std::size_t variables, std::size_t results) {
  return 2 * variables + results + 1;
}

// The executor's entry points for one lane type.
template <class Real>
struct Executor {
  std::size_t lanes;
  Run<Real> across_boxes;     // One box in each lane. All values must have size 1.
  Run<Real> padded;           // Fills a vector of boxes and hands it to `run_many`.
  Run<Real> across_elements;  // One box at a time.
  // One call of an elementary function, without vectors.
  void (*call)(FunctionCall function, const Interval<Real>* operands, int degree, int count,
               Interval<Real>* results);
};

}  // namespace abound::runtime::execute
