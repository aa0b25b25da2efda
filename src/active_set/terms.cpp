#include "active_set/terms.hpp"

namespace l1qp::L1QP_PRECISION {

Terms::Terms(const Model& model)
    : model_(model),
      limit_(model.limit),
      weight_(model.weight),
      state_(model.terms(), State::between),
      is_held_(model.terms(), 0),
      changed_at_(model.terms(), 0),
      least_(model.terms()),
      most_(model.terms()) {
  set_rho({.g = 1, .b = 1});
}

std::vector<State> Terms::states() const {
  std::vector<State> states = state_;
  for (int term = 0; term < size(); ++term) {
    if (is_held(term)) states[term] = State::held;
  }
  return states;
}

bool Terms::violates_hard_side(int term) const {
  return is_violated(state(term)) && is_hard(term, state(term) == State::below ? Side::lower : Side::upper);
}

bool Terms::is_consistent() const {
  int violations = 0;
  for (int term = 0; term < size(); ++term) {
    if (least_[term] > most_[term] || (is_on_limit(state(term)) && std::isinf(active_limit(term)))) return false;
    violations += violates_hard_side(term) ? 1 : 0;
  }
  return violations == hard_violations_;
}

State Terms::state_after_move(int term, Real sign) const {
  switch (state(term)) {
    case State::lower:
      return sign > 0 ? State::between : State::below;
    case State::upper:
      return sign > 0 ? State::above : State::between;
    case State::equal:
      return sign > 0 ? State::above : State::below;
    default:
      return state(term);
  }
}

State Terms::locate(int term, Real value, Real tolerance) const {
  if (value < lower()[term] + (state(term) == State::below ? tolerance : -tolerance)) return State::below;
  if (value > upper()[term] - (state(term) == State::above ? tolerance : -tolerance)) return State::above;
  return State::between;
}

void Terms::set_state(int term, State state) {
  if (state == state_[term] && !is_held(term)) return;
  if (violates_hard_side(term)) --hard_violations_;
  state_[term] = state;
  is_held_[term] = 0;
  if (violates_hard_side(term)) ++hard_violations_;
  set_interval(term);
  changed_at_[term] = ++changes_;
}

void Terms::hold(int term) {
  is_held_[term] = 1;
  changed_at_[term] = ++changes_;
}

void Terms::hold_at(int term, Real value, Real tolerance) {
  set_state(term, locate(term, value, tolerance));
  hold(term);
}

void Terms::adopt(int term, State state, Real multiplier) {
  const State fitted = fitted_state(model_, term, state, multiplier);
  const bool was_hard_violation = is_violated(state) && is_on_limit(fitted);
  if (fitted != State::between && !was_hard_violation) set_state(term, fitted);
  if (state == State::held) hold(term);
}

void Terms::relocate(const Vector& values, const Vector& tolerances) {
  const auto move = [&](int term, State due) {
    if (due == state(term)) return;
    const bool was_held = is_held(term);
    set_state(term, due);
    if (was_held) hold(term);
  };
  bool is_feasible = true;
  for (int term = 0; term < size(); ++term) {
    if (is_on_limit(state(term))) continue;
    const Real value = values[term];
    move(term, locate(term, value, tolerances[term]));
    const Real violation = std::max(lower()[term] - value, value - upper()[term]);
    if (violates_hard_side(term) && violation > tolerances[term]) is_feasible = false;
  }
  for (int term = 0; is_feasible && hard_violations() > 0; ++term) {
    if (violates_hard_side(term)) move(term, State::between);
  }
}

bool Terms::restore(const Snapshot& snapshot) {
  if (snapshot.state == state_ && snapshot.is_held == is_held_) return false;
  for (int term = 0; term < size(); ++term) {
    set_state(term, snapshot.state[term]);
    if (snapshot.is_held[term] != 0) hold(term);
  }
  return true;
}

Real Terms::penalty(const Vector& values) const {
  Real sum = 0;
  for (int term = 0; term < size(); ++term) {
    if (is_violated(state(term)))
      sum += share(term) * (limit_.pressed(term, state(term) == State::below ? 1 : -1) - values[term]);
  }
  return sum;
}

Real Terms::misplacement(const Vector& values) const {
  if (!values.allFinite()) return infinity;
  Real worst = 0;
  for (int term = 0; term < size(); ++term) {
    const State now = state(term);
    const auto [least, most] =
        is_on_limit(now) ? Interval{active_limit(term), active_limit(term)} : value_interval(limit_, term, now);
    worst = std::max({worst, least - values[term], values[term] - most});
  }
  return worst;
}

void Terms::set_interval(int term) {
  const State now = state(term);
  const auto cost = [&](Side side) { return is_violated(now) ? weight(term, side) : crossing_cost(term, side); };
  const Interval ends = multiplier_interval(now, cost(Side::lower), cost(Side::upper));
  least_[term] = ends.least;
  most_[term] = ends.most;
}

void Terms::set_rho(ByKind rho) {
  rho_ = rho;
  const Sides measure = model_.finite_measure();
  for (int term = 0; term < size(); ++term) {
    const Real penalty = model_.cost_scale * (term < model_.n() ? rho.b : rho.g);
    if (is_hard(term, Side::lower)) weight_.lower[term] = penalty * measure.lower[term];
    if (is_hard(term, Side::upper)) weight_.upper[term] = penalty * measure.upper[term];
    set_interval(term);
  }
  ++changes_;
}

void Terms::weigh_hard_sides_alone(bool is_on) {
  for (const auto side : {&Sides::lower, &Sides::upper}) {
    const auto given = (model_.weight.*side).array();
    weight_.*side = (given == infinity).select(1, is_on ? Array::Zero(size()) : Array(given));
  }
  for (int term = 0; term < size(); ++term) set_interval(term);
  ++changes_;
}

void Terms::keep_hard_sides_satisfied() {
  if (std::exchange(keeps_hard_sides_, true)) return;
  for (int term = 0; term < size(); ++term) set_interval(term);
}

void Terms::restore_limits() {
  limit_ = model_.limit;
  for (int term = 0; term < size(); ++term) {
    if (is_on_limit(state(term)) && model_.is_equality(term)) set_state(term, State::equal);
  }
}

}  // namespace l1qp::L1QP_PRECISION
