#pragma once

#include "model/equilibration.hpp"

namespace l1qp::L1QP_PRECISION {

/// Which of a model's figures are all exact, so that no rounding of theirs can explain an error.
struct Exactness {
  bool rows = false;
  bool limits = false;  ///< And rows.
  bool hessian = false;
  bool objective = false;
};

Exactness find_exactness(const Model& model);

/// What counts as 1 in a model, as its own data have it. Where a tolerance needs a floor, it comes from here, so that
/// it follows the user's units. Each is a low estimate, since a floor that is too high could pass a false claim.
class Units {
 public:
  /// After this, `measure` allocates nothing.
  void reserve(int variables, int rows);
  /// What follows from H and A alone is found only the first time.
  void measure(const Model& model);
  void forget_matrices() { knows_matrices_ = is_current = false; }
  /// For the same terms, with the violation as the objective.
  void measure_violation(const Model& model);

  /// The same, for a floor that a large offset in rounded limits must not raise: beyond 1 it grows only as fast as the
  /// methods' own errors do.
  [[nodiscard]] Real fine(int k) const {
    return has_exact_limits_ ? term[k] : std::min(term[k], 1 + digits(5) * term[k]);
  }
  [[nodiscard]] const Array& roots() const { return equilibration_.root; }
  /// The unit of a term whose balance is 1.
  [[nodiscard]] Real size() const { return size_; }

  bool is_current = false;
  Vector balance;  ///< The sizes of the terms beside one another, from the equilibration.
  Vector term;     ///< Of each term's value.
  Vector slope;    ///< Of each entry of the gradient.
  Real cost = 1;   ///< Of the objective.

 private:
  void set_cost(Real typical);

  Equilibration equilibration_;
  bool has_exact_limits_ = false;
  bool knows_matrices_ = false;
  Real size_ = 1;
};

/// How far from zero some limit forces its term, if each term's unit is its entry of `balance`.
Real forced_size(const Model& model, const Vector& balance);

/// How large x is likely to be, if each term's unit is its entry of `balance`: what some limit forces on it, or what
/// this quantile of the other limits allows. Without those, it is where q would take it. It is zero if nothing tells.
Real expected_size(const Model& model, const Vector& balance, double quantile);

}  // namespace l1qp::L1QP_PRECISION
