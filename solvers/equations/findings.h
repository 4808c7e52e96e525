// The solutions so far, and the clusters that cover what could not be resolved. All of this folder
// needs RoundUpward.
#pragma once

#include <map>

#include "solvers/solve.h"

namespace abound::solvers::equations {

template <class Real>
using Sides = std::vector<Interval<Real>>;

template <class Real>
void extend(Box<Real> box, ConstBox<Real> other) {
  for (std::size_t i = 0; i < box.size(); ++i) box[i] = hull(box[i], other[i]);
}

template <class Real>
class Findings {
 public:
  explicit Findings(const Tolerance& tolerance) : tolerance_(tolerance) {}

  std::size_t size() const { return roots_.size() + clusters_.size(); }
  std::size_t unique() const { return unique_; }
  bool is_narrow(ConstBox<Real> box) const;
  void add(Solution<Real> found);
  std::vector<Solution<Real>> all() const;
  // Of the boxes around single zeros, those that overlap this one.
  std::vector<const Solution<Real>*> roots_near(ConstBox<Real> box) const;

  // Makes the box a cluster, or lets those near it grow well past it. A curve of solutions is
  // so covered in a number of steps that is logarithmic in its length.
  void add_to_cluster(ConstBox<Real> box, ConstBox<Real> region);
  bool covers(ConstBox<Real> box) const;
  // The longest side of a cluster near the box, or 0.
  Real size_of_cluster_at(ConstBox<Real> box) const;

  std::vector<Solution<Real>>& clusters() { return clusters_; }
  // All boxes in order, with those that overlap merged.
  std::vector<Solution<Real>> tidied() &&;

 private:
  // A search that goes depth first is done with the older ones.
  std::size_t first_recent() const {
    return clusters_.size() - std::min<std::size_t>(clusters_.size(), 32);
  }

  Tolerance tolerance_;
  std::vector<Solution<Real>> roots_, clusters_;
  std::multimap<double, std::size_t> root_by_key_;
  double widest_key_ = 0;
  std::size_t unique_ = 0;
};

}  // namespace abound::solvers::equations
