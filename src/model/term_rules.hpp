#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// Where the multiplier of a term must lie.
struct Interval {
  Real least = 0;
  Real most = 0;

  /// The end that a change of this sign moves towards.
  [[nodiscard]] Real end(Real change) const { return change > 0 ? most : least; }
  /// How far the multiplier may move that way.
  [[nodiscard]] Real room(Real multiplier, Real change) const {
    return change > 0 ? most - multiplier : multiplier - least;
  }
  [[nodiscard]] Real clamp(Real multiplier) const { return std::clamp(multiplier, least, most); }
};

/// With w for the weight of the side in question:
///
///     below  {w}      lower  [0, w]      between  {0}      upper  [-w, 0]      above  {-w}      equal  [-w, w]
constexpr Interval multiplier_interval(State state, Real lower_weight, Real upper_weight) {
  if (state == State::below) return {lower_weight, lower_weight};
  if (state == State::above) return {-upper_weight, -upper_weight};
  return {state == State::upper || state == State::equal ? -upper_weight : 0,
          state == State::lower || state == State::equal ? lower_weight : 0};
}
inline Interval multiplier_interval(const Sides& weight, int term, State state) {
  return multiplier_interval(state, weight.lower[term], weight.upper[term]);
}

/// Where the value of a term that is off its limits must lie.
inline Interval value_interval(const Sides& limit, int term, State state) {
  if (state == State::below) return {-infinity, limit.lower[term]};
  if (state == State::above) return {limit.upper[term], infinity};
  return {limit.lower[term], limit.upper[term]};
}

constexpr State state_on(Side side, bool is_equality) {
  return is_equality ? State::equal : side == Side::lower ? State::lower : State::upper;
}
/// The state of a term that has reached this limit. No term reaches an infinite one.
inline State state_on(const Sides& limit, int term, Side side) {
  return std::isinf(limit[side][term]) ? State::between : state_on(side, limit.lower[term] == limit.upper[term]);
}
constexpr State state_beyond(Side side) { return side == Side::lower ? State::below : State::above; }

/// The state of a member that leaves with its multiplier at an end of its interval. At a weight it counts as violated,
/// though as yet by nothing.
constexpr State state_on_leaving(Real multiplier) {
  return multiplier == 0 ? State::between : multiplier > 0 ? State::below : State::above;
}

/// The side that a term is on or beyond. Where the state does not tell, the multiplier does.
constexpr Side side_of(State state, Real multiplier) {
  if (state == State::lower || state == State::below) return Side::lower;
  if (state == State::upper || state == State::above) return Side::upper;
  return multiplier < 0 ? Side::upper : Side::lower;
}

/// The state of a warm start, as nearly as the model's limits and weights allow it.
inline State fitted_state(const Model& model, int term, State state, Real multiplier) {
  const Side side = side_of(state, multiplier);
  if (is_on_limit(state)) return state_on(model.limit, term, side);
  const Real weight = model.weight[side][term];
  if (weight == infinity) return is_violated(state) ? state_on(model.limit, term, side) : State::between;
  // A term that is violated by nothing is reported as `between`; only its multiplier tells.
  return is_violated(state) || (multiplier != 0 && std::abs(multiplier) >= weight / 2) ? state_beyond(side)
                                                                                       : State::between;
}

}  // namespace l1qp::L1QP_PRECISION
