#include "check/safe_point.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// In the order of their importance. Misses within rounding count as none.
struct Standing {
  Real never_broken = 0;  ///< The violation of the rows that the user made hard.
  Real hard = 0;          ///< That of all rows that the mode makes so.
  Real merit = 0;

  Standing(const Model& model, const Vector& x) : merit(model.merit(x)) {
    const Vector excess = model.excess(model.values(x));
    const Vector magnitude = model.magnitude(x);
    for (int term = model.n(); term < model.terms(); ++term) {
      const Real miss = std::abs(excess[term]);
      if (miss <= noise::direction * magnitude[term] || model.weight.pressed(term, -excess[term]) < infinity) continue;
      const Real measure = model.measure.pressed(term, -excess[term]);
      (measure == infinity ? never_broken : hard) += miss * (measure == infinity ? 1 : measure);
    }
  }
  [[nodiscard]] bool is_no_worse_than(const Standing& other) const {
    return std::isfinite(merit) &&
           std::tie(never_broken, hard, merit) <= std::tie(other.never_broken, other.hard, other.merit);
  }
};

Vector within_hard_bounds(const Model& model, const Vector& x) {
  const auto hard = [&](Side side, Real absent) {
    return (model.weight[side].head(model.n()).array() == infinity).select(model.limit[side].head(model.n()), absent);
  };
  return x.cwiseMax(hard(Side::lower, -infinity)).cwiseMin(hard(Side::upper, infinity));
}

/// The share of the way at which the first hard row that holds at `from` stops it.
Real first_stop(const Model& model, const Vector& from, const Vector& to) {
  const Vector before = model.values(from);
  const Vector after = model.values(to);
  Real share = 1;
  for (int term = model.n(); term < model.terms(); ++term) {
    const Real beyond = model.excess(term, after[term]);
    if (beyond == 0 || model.excess(term, before[term]) != 0 || model.weight.pressed(term, -beyond) < infinity)
      continue;
    share = std::min(share, 1 - beyond / (after[term] - before[term]));
  }
  return share;
}

}  // namespace

Vector safe_point(const Model& model, const Vector& start, const Vector& reached) {
  constexpr int most_halvings = 6;  // a shorter step would gain next to nothing
  const Vector from = within_hard_bounds(model, start);
  if (!reached.allFinite()) return from;
  const Standing at_start(model, from);
  const Vector to = within_hard_bounds(model, reached);
  if (Standing(model, to).is_no_worse_than(at_start)) return to;
  const Real stop = first_stop(model, from, to);
  Real share = stop > 0 && stop < 1 ? stop : Real(0.5);
  for (int count = 0; count < most_halvings; ++count, share /= 2) {
    Vector between = within_hard_bounds(model, from + share * (to - from));
    if (Standing(model, between).is_no_worse_than(at_start)) return between;
  }
  return from;
}

}  // namespace l1qp::L1QP_PRECISION
