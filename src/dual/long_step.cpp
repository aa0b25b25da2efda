#include "dual/long_step.hpp"

namespace l1qp::L1QP_PRECISION {

Real LongStep::longest_step(std::size_t first, std::size_t end, Real tolerance) const {
  Real step = infinity;
  for (std::size_t k = first; k < end; ++k) {
    const Real most = std::max(points_[k].room, -tolerance / 2) + tolerance;
    if (most < step * points_[k].pivot) step = most / points_[k].pivot;
  }
  return step;
}

std::size_t LongStep::take_reached(std::size_t first, std::size_t end, Real step, Real& gap) {
  step *= 1 + 4 * epsilon;  // so that the one that set the length is reached, however small the tolerance beside it
  for (std::size_t k = first; k < end; ++k) {
    if (!(points_[k].room <= step * points_[k].pivot)) continue;
    gap -= points_[k].pivot * points_[k].range;
    std::swap(points_[first++], points_[k]);
  }
  return first;
}

const LongStep::Breakpoint* LongStep::choose(Real gap, Real tolerance) {
  constexpr Real stride = 10;
  constexpr Real good_pivot_share = Real(0.1);
  flips_ = 0;
  // Long strides find the few breakpoints that matter, without sorting the many.
  std::size_t end = 0;
  for (Real left = gap, step = 0; left > 0 && end < count_;) {
    step = stride * std::max(step, longest_step(end, count_, tolerance));
    const std::size_t before = std::exchange(end, take_reached(end, count_, step, left));
    if (end == before) return nullptr;
  }
  // Among them, Harris's rule makes groups of near ties.
  group_starts_.assign(1, 0);
  Real left = gap;
  while (left > 0 && group_starts_.back() < end) {
    const std::size_t first = group_starts_.back();
    group_starts_.push_back(take_reached(first, end, longest_step(first, end, tolerance), left));
    if (group_starts_.back() == first) return nullptr;
  }
  if (left > noise::update * gap) return nullptr;

  // The last group gains most, but an earlier one is taken if it has a far better pivot.
  const auto largest_in = [&](std::size_t first, std::size_t last) {
    return std::ranges::max_element(points_.data() + first, points_.data() + last, {}, &Breakpoint::pivot);
  };
  const Real good_pivot = std::min(good_pivot_share * largest_in(0, group_starts_.back())->pivot, Real(1));
  for (std::size_t group = group_starts_.size() - 1;; --group) {
    flips_ = group_starts_[group - 1];
    const Breakpoint* const best = largest_in(flips_, group_starts_[group]);
    if (best->pivot >= good_pivot) return best;
  }
}

}  // namespace l1qp::L1QP_PRECISION
