// The state of a search for solutions, or of a part of one.
#pragma once

#include "ir/encoding.h"
#include "solvers/equations/findings.h"

namespace abound::solvers::equations {

// Each solution among the points that it stands for is in a waiting box or in one that was found.
template <class Real>
struct Backlog {
  // Moves the oldest waiting boxes, which are the largest, to up to `count` parts of up to `size`.
  std::vector<Backlog> split(std::size_t count, std::size_t size);

  // Its boxes go on to the end of the bytes, so more may follow.
  void encode(ir::Encoder& out) const;
  void encode_boxes(ir::Encoder& out) const;
  // A box is taken for unique whatever its width, since the tolerance may have changed.
  static Backlog decode(ir::Decoder& in, ConstBox<Real> region);

  std::vector<Sides<Real>> waiting;
  std::vector<Solution<Real>> found;
  std::size_t boxes = 0;  // How many were sifted.
  double work = 0;        // In interval operations on doubles.
};

}  // namespace abound::solvers::equations
