#include "active_set/ratio_test.hpp"

#include "support/sparse_scan.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A shorter step is better than one that ends on a pivot this much smaller than a pivot that it passed.
constexpr Real poor_last_pivot = digits(4);

constexpr auto is_later = [](const Breakpoint& a, const Breakpoint& b) {
  if (a.step != b.step) return a.step > b.step;
  // A term that crosses an equality must become satisfied before it is violated again.
  if (is_violated(a.beyond) != is_violated(b.beyond)) return is_violated(a.beyond);
  return a.term > b.term;
};

}  // namespace

const Step& RatioTest::first_minimizer(const Motion& motion, Leeway leeway) {
  Real slope = motion.slope;
  const auto smooth_minimizer = [&] { return motion.curvature > 0 ? -slope / motion.curvature : infinity; };
  leeway_ = leeway;
  step_.entering.reset();
  step_.passed.clear();
  collect(motion, smooth_minimizer());

  while (!heap_.empty() && heap_.front().step < smooth_minimizer()) {
    const Real horizon = smooth_minimizer();
    const Breakpoint next = pop_nearest();
    slope += cost(next) * std::abs(motion.change[next.term]);
    if (slope + motion.curvature * next.step >= noise::update * motion.slope) {
      stop_near(next, motion.change, horizon);
      assert(step_.length >= 0 && !terms_.is_member(step_.entering->term));
      return step_;
    }
    step_.passed.push_back(next);
  }
  step_.length = smooth_minimizer();
  return step_;
}

/// Harris's first pass: no step goes further than a limit that may not be crossed allows.
void RatioTest::collect(const Motion& motion, Real horizon) {
  heap_.clear();
  Real bound = horizon;
  const Real* const change = motion.change.data();
  const auto moves = [change, least = motion.least_pivot](auto term) { return std::abs(change[term]) > least; };
  const auto visit = [&](int term) {
    if (terms_.is_member(term)) return;
    const auto add = [&](Side side, State beyond) {
      const Real step = (terms_.limit(term, side) - values_[term]) / change[term];
      if (!(step < horizon) || step > bound) return;
      heap_.push_back({std::max(step, Real(0)), term, side, beyond});
      if (cost(heap_.back()) == infinity) bound = std::min(bound, latest(heap_.back(), motion.change));
    };
    const State state = terms_.state(term);
    if (change[term] > 0) {
      if (state == State::below) add(Side::lower, State::between);
      if (state != State::above) add(Side::upper, State::above);
    } else {
      if (state == State::above) add(Side::upper, State::between);
      if (state != State::below) add(Side::lower, State::below);
    }
  };
  if (motion.terms) {
    for (const int term : *motion.terms) {
      if (moves(term)) visit(term);
    }
  } else {
    for_each_where(terms_.size(), moves, visit);
  }
  std::erase_if(heap_, [&](const Breakpoint& one) { return one.step > std::max(bound, Real(0)); });
  std::make_heap(heap_.begin(), heap_.end(), is_later);
}

Breakpoint RatioTest::pop_nearest() {
  std::pop_heap(heap_.begin(), heap_.end(), is_later);
  const Breakpoint nearest = heap_.back();
  heap_.pop_back();
  return nearest;
}

Real RatioTest::cost(const Breakpoint& breakpoint) const {
  return is_violated(breakpoint.beyond) ? terms_.crossing_cost(breakpoint.term, breakpoint.side)
                                        : terms_.weight(breakpoint.term, breakpoint.side);
}

/// The step at which the term is as far past its limit as it may be.
Real RatioTest::latest(const Breakpoint& breakpoint, const Vector& change) const {
  const int term = breakpoint.term;
  const Real exact = (terms_.limit(term, breakpoint.side) - values_[term]) / change[term];
  return std::max(breakpoint.step, exact + leeway_.most * tolerances_.primal()[term] / std::abs(change[term]));
}

/// The second pass: any breakpoint will do that leaves the others within their tolerances, so take the largest pivot.
void RatioTest::stop_near(Breakpoint blocking, const Vector& change, Real horizon) {
  const auto pivot = [&](const Breakpoint& breakpoint) { return std::abs(change[breakpoint.term]); };
  Real bound = std::min(latest(blocking, change), horizon);
  while (!heap_.empty() && heap_.front().step <= bound) {
    const Breakpoint next = pop_nearest();
    bound = std::min(bound, latest(next, change));
    if (pivot(next) > pivot(blocking)) blocking = next;
  }
  Real largest = 0;
  for (const Breakpoint& passed : step_.passed) largest = std::max(largest, pivot(passed));
  while (pivot(blocking) < poor_last_pivot * largest) {
    blocking = step_.passed.back();
    step_.passed.pop_back();
  }
  const Real shortest = leeway_.least * tolerances_.primal()[blocking.term] / pivot(blocking);
  step_.length = std::max(blocking.step, std::min(shortest, bound));
  step_.entering = blocking;
}

}  // namespace l1qp::L1QP_PRECISION
