#include "model/implied_bounds.hpp"

#include <array>
#include <queue>

namespace l1qp::L1QP_PRECISION {

Sides implied_bounds(const Model& model) {
  const int n = model.n();
  const SparseMatrix rows = model.A.transpose();
  Sides bounds{model.limit.lower.head(n), model.limit.upper.head(n)};
  // The bound of a variable that takes a row furthest from violating this side.
  const auto helps = [](Real entry, Side side) {
    return (entry > 0) == (side == Side::lower) ? Side::upper : Side::lower;
  };

  // A side of a row implies something once at most one of its variables can help without limit.
  std::array<std::vector<int>, 2> unlimited{std::vector<int>(model.m()), std::vector<int>(model.m())};
  // Short rows go first, since the bounds from a long one add up the slack of all its variables.
  std::priority_queue<std::tuple<Eigen::Index, int, int, Side>> ready;
  int arrivals = 0;
  const auto queue = [&](int i, Side side) { ready.emplace(-rows.innerVector(i).nonZeros(), --arrivals, i, side); };
  const auto count = [&](int i, Side side) -> int& { return unlimited.at(side == Side::lower ? 0 : 1)[i]; };
  for (const Side side : {Side::lower, Side::upper}) {
    for (int i = 0; i < model.m(); ++i) {
      for (Entry entry(rows, i); entry; ++entry)
        count(i, side) += std::isinf(bounds[helps(entry.value(), side)][entry.row()]) ? 1 : 0;
      if (count(i, side) <= 1) queue(i, side);
    }
  }

  while (!ready.empty()) {
    const int i = std::get<2>(ready.top());
    const Side side = std::get<3>(ready.top());
    ready.pop();
    Real rest = model.limit[side][n + i];
    if (std::isinf(rest)) continue;
    const bool has_one_unlimited = count(i, side) == 1;
    for (Entry entry(rows, i); entry; ++entry) {
      const Real bound = bounds[helps(entry.value(), side)][entry.row()];
      rest -= std::isinf(bound) ? 0 : entry.value() * bound;
    }
    for (Entry entry(rows, i); entry; ++entry) {
      const Real own = bounds[helps(entry.value(), side)][entry.row()];
      const Side found = helps(-entry.value(), side);
      const Real implied = rest / entry.value() + (std::isinf(own) ? 0 : own);
      if (has_one_unlimited != std::isinf(own) || !std::isinf(bounds[found][entry.row()]) || !std::isfinite(implied))
        continue;
      bounds[found][entry.row()] = implied;
      for (Entry other(model.A, entry.row()); other; ++other) {
        const Side eased = helps(other.value(), Side::lower) == found ? Side::lower : Side::upper;
        if (--count(other.index(), eased) <= 1) queue(other.index(), eased);
      }
    }
  }
  return bounds;
}

}  // namespace l1qp::L1QP_PRECISION
