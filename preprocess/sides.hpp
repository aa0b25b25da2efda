#pragma once

#include <array>

#include "model/term_rules.hpp"

namespace l1qp::L1QP_PRECISION {

inline constexpr std::array both_sides{Side::lower, Side::upper};

/// The side of a term that is `factor` times one with this side.
inline Side times(Real factor, Side side) { return (factor > 0) == (side == Side::lower) ? Side::lower : Side::upper; }
inline Side opposite(Side side) { return times(-1, side); }
inline Real inward(Side side) { return side == Side::lower ? 1 : -1; }
inline std::size_t slot(Side side) { return side == Side::lower ? 0 : 1; }

/// The side that a term is on or beyond. Without states, or if it is held, its multiplier says.
inline std::optional<Side> pressed_side(const Iterate& iterate, int term) {
  const State state = iterate.states.empty() ? State::equal : iterate.states[term];
  const bool is_idle = state == State::between || (state == State::held && iterate.u[term] == 0);
  return is_idle ? std::nullopt : std::optional(side_of(state, iterate.u[term]));
}

/// Moves a term's multiplier and state to another term, which changes `factor` times as fast.
inline void hand_over(Iterate& iterate, int from, int to, Real factor, Side side, bool is_equality) {
  iterate.u[to] += std::exchange(iterate.u[from], 0) / factor;
  if (iterate.states.empty() || iterate.states[from] == State::held) return;
  const bool is_beyond = is_violated(std::exchange(iterate.states[from], State::between));
  iterate.states[to] = is_beyond ? state_beyond(times(factor, side)) : state_on(times(factor, side), is_equality);
}

inline void set_side(Model& model, int term, Side side, Real limit, Real weight = infinity, Real measure = 1) {
  model.limit[side][term] = limit;
  model.weight[side][term] = weight;
  model.measure[side][term] = measure;
}
inline void drop_side(Model& model, int term, Side side) { set_side(model, term, side, -inward(side) * infinity); }

inline bool is_free(const Model& model, int term) {
  return std::isinf(model.limit.lower[term]) && std::isinf(model.limit.upper[term]);
}

}  // namespace l1qp::L1QP_PRECISION
