#include "two_phase/expand.hpp"

namespace l1qp::L1QP_PRECISION {

void Expand::restart() {
  if (is_spent()) frequency_ += 10;
  steps_ = 0;
}

/// Sorts the limits ahead into walls and crossings, and returns the longest step that takes no term through a wall by
/// more than the working tolerance.
Real Expand::collect(const Vector& values, const Motion& motion, Real horizon) {
  const Real share = is_on() ? Real(0.5) + Real(0.5) * static_cast<Real>(steps_) / static_cast<Real>(frequency_) : 1;
  walls_.clear();
  crossings_.clear();
  Real bound = horizon;
  for (const int term : motion.terms) {
    const Real change = motion.change[term];
    if (std::abs(change) <= motion.least_pivot) continue;
    const bool rises = change > 0;
    const State state = terms_.state(term);
    const State beyond = rises ? State::above : State::below;
    if (state == beyond) continue;
    const Side ahead = rises ? Side::upper : Side::lower;
    if (is_violated(state)) {
      const Side behind = rises ? Side::lower : Side::upper;
      const Real step = (terms_.limit(term, behind) - values[term]) / change;
      if (step < bound) crossings_.push_back({{std::max(step, Real(0)), term, behind}, State::between});
    }
    const Real step = (terms_.limit(term, ahead) - values[term]) / change;
    if (!(step < bound)) continue;
    if (terms_.is_hard(term, ahead)) {
      walls_.push_back({step, term, ahead});
      bound = std::min(bound, std::max(step + share * tolerances_.primal()[term] / std::abs(change), Real(0)));
    } else {
      crossings_.push_back({{std::max(step, Real(0)), term, ahead}, beyond});
    }
  }
  return bound;
}

const Expand::Step& Expand::step(const Vector& values, const Motion& motion) {
  constexpr Real cancelled_slope = digits(9);
  ++steps_;
  step_.reached.reset();
  step_.passed.clear();
  passed_.clear();
  Real slope = motion.slope;
  const auto smooth_minimizer = [&] { return motion.curvature > 0 ? -slope / motion.curvature : infinity; };
  const auto pivot = [&](const Limit& limit) { return std::abs(motion.change[limit.term]); };
  const Real bound = collect(values, motion, smooth_minimizer());

  std::optional<Limit> wall;
  for (const Limit& one : walls_) {
    if (one.step <= bound && (!wall || pivot(one) > pivot(*wall))) wall = one;
  }
  std::erase_if(crossings_, [&](const Crossing& one) { return one.step > bound; });
  // A term that crosses an equality must become satisfied before it is violated again.
  std::ranges::sort(crossings_, {}, [](const Crossing& one) { return std::pair(one.step, is_violated(one.beyond)); });
  for (auto next = crossings_.begin(); next != crossings_.end() && next->step < smooth_minimizer(); ++next) {
    const Real horizon = std::min(bound, smooth_minimizer());
    slope += terms_.weight(next->term, next->side) * pivot(*next);
    if (slope + motion.curvature * next->step < cancelled_slope * motion.slope) {
      passed_.push_back(*next);
      continue;
    }
    // The minimiser is here. A limit that is as good as here may have a larger pivot.
    Limit best = *next;
    Real reach = std::min(horizon, next->step + tolerances_.primal()[next->term] / (2 * pivot(*next)));
    for (++next; next != crossings_.end() && next->step <= reach; ++next) {
      reach = std::min(reach, next->step + tolerances_.primal()[next->term] / (2 * pivot(*next)));
      if (pivot(*next) > pivot(best)) best = *next;
    }
    stop_at(wall && wall->step <= reach && pivot(*wall) > pivot(best) ? *wall : best, motion, reach);
    return step_;
  }
  if (wall && wall->step < smooth_minimizer()) {
    stop_at(*wall, motion, std::min(bound, smooth_minimizer()));
    return step_;
  }
  step_.length = smooth_minimizer();
  for (const Crossing& one : passed_) step_.passed.emplace_back(one.term, one.beyond);
  return step_;
}

/// A shorter step is better than one that ends on a pivot far smaller than one that it passed.
void Expand::stop_at(Limit limit, const Motion& motion, Real most) {
  constexpr Real poor_share = digits(3);
  const auto pivot = [&](const Limit& one) { return std::abs(motion.change[one.term]); };
  Real largest = 0;
  for (const Crossing& one : passed_) largest = std::max(largest, pivot(one));
  while (pivot(limit) < poor_share * largest) {
    limit = passed_.back();
    passed_.pop_back();
  }
  const Real growth = is_on() ? tolerances_.primal()[limit.term] / (2 * static_cast<Real>(frequency_)) : 0;
  step_.length = std::max(limit.step, std::min(growth / pivot(limit), most));
  step_.reached = limit;
  for (const Crossing& one : passed_) {
    if (one.step <= step_.length) step_.passed.emplace_back(one.term, one.beyond);
  }
}

}  // namespace l1qp::L1QP_PRECISION
