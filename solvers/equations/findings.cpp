#include "solvers/equations/findings.h"

#include <cmath>

namespace abound::solvers::equations {
namespace {

// Past this many, neighbours are merged even if they do not touch.
constexpr std::size_t most_clusters = 256;

// A linear function on which the solutions of a symmetric system still differ.
template <class Real>
Interval<double> key_of(ConstBox<Real> box) {
  Interval<double> key = zero<double>();
  double weight = 1;
  for (const Interval<Real>& side : box) {
    key = key + scale_up(runtime::convert<double>(side), weight);
    weight = 1 + std::fmod(weight * 7.3890561, 1);
  }
  return key;
}

template <class Real>
Real size_of(const Solution<Real>& cluster) {
  Real size = 0.0;
  for (const Interval<Real>& side : cluster.box)
    size = max(size, is_bounded(side) ? width(side) : mignitude(side));
  return size;
}

// The boxes of one round lie some tens of their widths apart.
template <class Real>
bool is_near(const Solution<Real>& cluster, ConstBox<Real> box) {
  const Real reach = size_of(cluster) * 64.0;
  return std::ranges::equal(cluster.box, box, [&](const auto& a, const auto& b) {
    return overlaps(a + Interval<Real>{reach, reach}, b);
  });
}

template <class Real>
void sort(std::vector<Solution<Real>>& all) {
  std::ranges::sort(all, [](const Solution<Real>& a, const Solution<Real>& b) {
    return std::ranges::lexicographical_compare(
        a.box, b.box, [](const auto& x, const auto& y) { return x.neg_lo > y.neg_lo; });
  });
}

template <class Real>
void absorb(Solution<Real>& cluster, const Solution<Real>& other) {
  extend<Real>(cluster.box, other.box);
  cluster.doubt = std::max({cluster.doubt, other.doubt, Solution<Real>::Doubt::Cluster});
}

// Adds one to boxes that do not overlap, and keeps them so.
template <class Real>
void merge_into(std::vector<Solution<Real>>& clusters, Solution<Real> next) {
  for (std::size_t c = 0; c < clusters.size();) {
    if (!overlap<Real>(clusters[c++].box, next.box)) continue;
    absorb(next, clusters[c - 1]);
    clusters.erase(clusters.begin() + static_cast<std::ptrdiff_t>(c - 1));
    c = 0;
  }
  clusters.push_back(std::move(next));
}

}  // namespace

template <class Real>
bool Findings<Real>::is_narrow(ConstBox<Real> box) const {
  return std::ranges::all_of(box, [&](const auto& side) { return tolerance_.admits(side); });
}

template <class Real>
std::vector<Solution<Real>> Findings<Real>::all() const {
  std::vector<Solution<Real>> both = roots_;
  both.insert(both.end(), clusters_.begin(), clusters_.end());
  return both;
}

template <class Real>
void Findings<Real>::add(Solution<Real> found) {
  using Doubt = typename Solution<Real>::Doubt;
  if (found.doubt >= Doubt::Cluster) return clusters_.push_back(std::move(found));
  if (found.is_unique() && !is_narrow(found.box)) found.doubt = Doubt::Width;
  unique_ += found.doubt <= Doubt::Width;
  const Interval<double> key = key_of<Real>(found.box);
  widest_key_ = max(widest_key_, width(key));
  root_by_key_.emplace(key.hi, roots_.size());
  roots_.push_back(std::move(found));
}

// Boxes that overlap have keys that do.
template <class Real>
std::vector<const Solution<Real>*> Findings<Real>::roots_near(ConstBox<Real> box) const {
  const Interval<double> key = key_of<Real>(box);
  std::vector<const Solution<Real>*> near;
  for (auto at = root_by_key_.lower_bound(key.lo());
       at != root_by_key_.end() && at->first <= key.hi + widest_key_; ++at) {
    if (overlap<Real>(roots_[at->second].box, box)) near.push_back(&roots_[at->second]);
  }
  return near;
}

template <class Real>
void Findings<Real>::add_to_cluster(ConstBox<Real> box, ConstBox<Real> region) {
  if (covers(box)) return;
  Solution<Real> grown{{box.begin(), box.end()}, Solution<Real>::Doubt::Cluster};
  for (std::size_t c = clusters_.size(), first = first_recent(); c-- > first;) {
    if (!is_near(clusters_[c], box)) continue;
    absorb(grown, clusters_[c]);
    clusters_.erase(clusters_.begin() + static_cast<std::ptrdiff_t>(c));
  }
  for (std::size_t i = 0; i < box.size(); ++i) {
    Interval<Real>& side = grown.box[i];
    const Real rim = (is_bounded(side) ? width(side) : mignitude(side)) * 0.5;
    side = intersect(side + Interval<Real>{rim, rim}, hull(region[i], side));
  }
  clusters_.push_back(std::move(grown));
}

template <class Real>
bool Findings<Real>::covers(ConstBox<Real> box) const {
  return std::ranges::any_of(
      std::span(clusters_).subspan(first_recent()),
      [&](const Solution<Real>& cluster) { return is_within<Real>(box, cluster.box); });
}

template <class Real>
Real Findings<Real>::size_of_cluster_at(ConstBox<Real> box) const {
  Real size = 0.0;
  for (const Solution<Real>& cluster : std::span(clusters_).subspan(first_recent())) {
    if (is_near(cluster, box)) size = max(size, size_of(cluster));
  }
  return size;
}

template <class Real>
std::vector<Solution<Real>> Findings<Real>::tidied() && {
  std::vector<Solution<Real>> apart, merged;
  for (Solution<Real>& root : roots_) {
    if (roots_near(root.box).size() == 1) {
      apart.push_back(root);
    } else {
      clusters_.push_back({root.box, Solution<Real>::Doubt::Cluster});
    }
  }
  sort(clusters_);
  for (Solution<Real>& cluster : clusters_) {
    if (merged.size() == most_clusters) {
      absorb(cluster, merged.back());
      merged.pop_back();
    }
    merge_into(merged, std::move(cluster));
  }
  auto is_swallowed = [&](const Solution<Real>& root) {
    auto touches = [&](const Solution<Real>& cluster) {
      return overlap<Real>(cluster.box, root.box);
    };
    if (std::ranges::none_of(merged, touches)) return false;
    merge_into(merged, root);
    return true;
  };
  while (std::erase_if(apart, is_swallowed) > 0) {
  }
  std::ranges::move(merged, std::back_inserter(apart));
  sort(apart);
  return apart;
}

template class Findings<double>;
template class Findings<BigFloat>;

}  // namespace abound::solvers::equations
