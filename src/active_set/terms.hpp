#pragma once

#include <cstdint>
#include <vector>

#include "model/term_rules.hpp"

namespace l1qp::L1QP_PRECISION {

/// The state of every row and bound, and what follows from it: the interval in which its multiplier must end.
///
/// A held term is in the working set away from its limits. It keeps the state, and so the interval, of where it is.
class Terms {
 public:
  explicit Terms(const Model& model);

  [[nodiscard]] int size() const { return length(state_); }
  /// Never `held`.
  [[nodiscard]] State state(int term) const { return state_[term]; }
  [[nodiscard]] bool is_held(int term) const { return is_held_[term] != 0; }
  [[nodiscard]] bool is_member(int term) const { return is_held(term) || is_on_limit(state(term)); }
  /// With `held` for the held terms.
  [[nodiscard]] std::vector<State> states() const;
  /// Rises with every change of state.
  [[nodiscard]] std::int64_t changes() const { return changes_; }

  /// The value of `changes` when a member last joined.
  [[nodiscard]] std::int64_t joined_at(int term) const { return changed_at_[term]; }

  /// The limits in force, which may be perturbed.
  [[nodiscard]] const Vector& lower() const { return limit_.lower; }
  [[nodiscard]] const Vector& upper() const { return limit_.upper; }
  [[nodiscard]] Real limit(int term, Side side) const { return limit_[side][term]; }
  /// Of a term that is on one.
  [[nodiscard]] Real active_limit(int term) const { return limit(term, side_of(state(term))); }

  [[nodiscard]] Side nearer_side(int term, Real value) const {
    return std::abs(value - lower()[term]) <= std::abs(value - upper()[term]) ? Side::lower : Side::upper;
  }

  /// The ends of the multipliers' intervals.
  [[nodiscard]] const Vector& least() const { return least_; }
  [[nodiscard]] const Vector& most() const { return most_; }
  [[nodiscard]] Interval interval(int term) const { return {least_[term], most_[term]}; }
  /// The multiplier of a term that is off its limits.
  [[nodiscard]] Real share(int term) const { return least_[term]; }
  /// What violating a side costs per unit, with rho standing in for an infinite weight.
  [[nodiscard]] Real weight(int term, Side side) const { return weight_[side][term]; }
  [[nodiscard]] const Sides& weights() const { return weight_; }
  /// The same, but infinite if a satisfied term may not cross the side.
  [[nodiscard]] Real crossing_cost(int term, Side side) const {
    return keeps_hard_sides_ && is_hard(term, side) ? infinity : weight(term, side);
  }

  /// The state of a term that has reached this limit.
  [[nodiscard]] State state_on(int term, Side side) const {
    return own::state_on(side, lower()[term] == upper()[term]);
  }
  /// The state of a member once it has moved up (sign > 0) or down.
  [[nodiscard]] State state_after_move(int term, Real sign) const;
  /// The state of a term off its limits that has this value. Within the tolerance it keeps the one it has.
  [[nodiscard]] State locate(int term, Real value, Real tolerance) const;

  /// What the violated terms cost at these values.
  [[nodiscard]] Real penalty(const Vector& values) const;
  /// The furthest that any of these values is from where its term's state says it is.
  [[nodiscard]] Real misplacement(const Vector& values) const;

  [[nodiscard]] bool is_hard(int term, Side side) const { return model_.weight[side][term] == infinity; }
  [[nodiscard]] bool violates_hard_side(int term) const;
  [[nodiscard]] int hard_violations() const { return hard_violations_; }
  [[nodiscard]] ByKind rho() const { return rho_; }

  /// For assertions: every member is on a finite limit, and the count of violations is right.
  [[nodiscard]] bool is_consistent() const;

  void set_state(int term, State state);
  void hold(int term);
  /// Takes the state of a guess, as far as it makes sense for these limits. A hard side starts as satisfied.
  void adopt(int term, State state, Real multiplier);
  /// Gives each term off its limits the state that its value calls for. Hard sides that are all violated by nothing
  /// are satisfied.
  void relocate(const Vector& values, const Vector& tolerances);
  /// The same, with the state of where the term now is.
  void hold_at(int term, Real value, Real tolerance);

  struct Snapshot {
    std::vector<State> state;
    Flags is_held;
  };
  [[nodiscard]] Snapshot snapshot() const { return {state_, is_held_}; }
  /// Returns whether that changed anything.
  bool restore(const Snapshot& snapshot);

  /// The penalties that stand in for infinite weights.
  void set_rho(ByKind rho);
  /// For a feasibility phase: the hard sides weigh 1, and the others nothing. Off, all weigh as in the model.
  void weigh_hard_sides_alone(bool is_on);
  /// From now on a hard side, once satisfied, is never crossed: its multiplier is free to pass rho.
  void keep_hard_sides_satisfied();

  void widen(int term, Side side, Real amount) { limit_[side][term] += side == Side::lower ? -amount : amount; }
  void restore_limits();

 private:
  void set_interval(int term);

  const Model& model_;
  Sides limit_;
  Sides weight_;  // finite
  std::vector<State> state_;
  Flags is_held_;
  std::vector<std::int64_t> changed_at_;
  Vector least_;
  Vector most_;
  ByKind rho_;
  bool keeps_hard_sides_ = false;
  int hard_violations_ = 0;
  std::int64_t changes_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
