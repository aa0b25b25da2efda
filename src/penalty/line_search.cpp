#include "penalty/line_search.hpp"

#include "model/sparse_scan.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A slope that breakpoints have cancelled down to this share of itself is zero.
constexpr Real cancelled_slope = digits(9);
/// A shorter step is better than one that ends on a pivot this much smaller than a pivot that it passed.
constexpr Real poor_last_pivot = digits(4);

bool is_later(const Breakpoint& a, const Breakpoint& b) {
  if (a.step != b.step) return a.step > b.step;
  // A term that crosses an equality must become satisfied before it is violated again.
  if (is_violated(a.beyond) != is_violated(b.beyond)) return is_violated(a.beyond);
  return a.term > b.term;
}

}  // namespace

const Step& LineSearch::first_minimizer(const Direction& direction, Real slope) {
  const Real curvature = direction.curvature;
  const auto smooth_minimizer = [&] { return curvature > 0 ? -slope / curvature : infinity; };
  const Real flat = cancelled_slope * slope;
  step_.entering.reset();
  step_.passed.clear();
  collect(direction, smooth_minimizer());

  while (!heap_.empty() && heap_.front().step < smooth_minimizer()) {
    const Real horizon = smooth_minimizer();
    const Breakpoint next = pop_nearest();
    slope += slope_jump(next, direction.dc);
    if (slope + curvature * next.step >= flat) {
      stop_near(next, direction.dc, horizon);
      return step_;
    }
    step_.passed.push_back(next);
  }
  step_.length = smooth_minimizer();
  return step_;
}

void LineSearch::collect(const Direction& direction, Real horizon) {
  const Real threshold = direction.noise();
  const Real* const dc = direction.dc.data();
  heap_.clear();
  const auto changes = [&](auto term) { return std::abs(dc[term]) > threshold; };
  for_each_where(terms_.size(), changes, [&](int term) {
    if (terms_.is_member(term)) return;
    const Real change = dc[term];
    const auto add = [&](Side side, State beyond) {
      const Real step = (terms_.limit(term, side) - point_.values()[term]) / change;
      if (step < horizon) heap_.push_back({std::max(step, Real(0)), term, side, beyond});
    };
    const State state = terms_.state(term);
    if (change > 0) {
      if (state == State::below) add(Side::lower, State::between);
      if (state != State::above) add(Side::upper, State::above);
    } else {
      if (state == State::above) add(Side::upper, State::between);
      if (state != State::below) add(Side::lower, State::below);
    }
  });
  std::ranges::make_heap(heap_, is_later);
}

Breakpoint LineSearch::pop_nearest() {
  std::ranges::pop_heap(heap_, is_later);
  const Breakpoint nearest = heap_.back();
  heap_.pop_back();
  return nearest;
}

Real LineSearch::slope_jump(const Breakpoint& breakpoint, const Vector& dc) const {
  const int term = breakpoint.term;
  const Real cost = is_violated(breakpoint.beyond) ? terms_.crossing_cost(term, breakpoint.side)
                                                   : terms_.weight(term, breakpoint.side);
  return cost * std::abs(dc[term]);
}

/// Harris's rule: any breakpoint will do that leaves the others within their tolerances, so take the largest pivot.
void LineSearch::stop_near(Breakpoint blocking, const Vector& dc, Real horizon) {
  const auto pivot = [&](const Breakpoint& breakpoint) { return std::abs(dc[breakpoint.term]); };
  const auto latest = [&](const Breakpoint& breakpoint) {
    const int term = breakpoint.term;
    const Real exact = (terms_.limit(term, breakpoint.side) - point_.values()[term]) / dc[term];
    return std::max(breakpoint.step, exact + tolerances_.primal()[term] / pivot(breakpoint));
  };
  for (Real bound = std::min(latest(blocking), horizon); !heap_.empty() && heap_.front().step <= bound;) {
    const Breakpoint next = pop_nearest();
    bound = std::min(bound, latest(next));
    if (pivot(next) > pivot(blocking)) blocking = next;
  }

  Real largest = 0;
  for (const Breakpoint& passed : step_.passed) largest = std::max(largest, pivot(passed));
  while (pivot(blocking) < poor_last_pivot * largest) {
    blocking = step_.passed.back();
    step_.passed.pop_back();
  }
  step_.length = blocking.step;
  step_.entering = blocking;
}

}  // namespace l1qp::L1QP_PRECISION
