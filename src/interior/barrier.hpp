#pragma once

#include <vector>

#include "kkt/regularized_kkt.hpp"

namespace l1qp::L1QP_PRECISION {

/// The finite sides of the terms, other than hard equalities. With sign = 1 for a lower side and -1 for an upper one,
///
///     sign (c - limit) + e - s = 0,   s lambda = mu,   e (weight - lambda) = mu,
///
/// where the elastic variable e exists only for the soft sides, which come first.
struct SideList {
  void assign(const Model& model);

  [[nodiscard]] int size() const { return length(term); }
  [[nodiscard]] int soft() const { return length(weight); }
  [[nodiscard]] int pairs() const { return size() + soft(); }

  std::vector<int> term;
  Array sign;
  Array limit;
  Array weight;
  std::vector<int> equalities;
};

/// A point of the barrier problem, or a step from one.
struct BarrierPoint {
  Vector x;
  Vector u;
  Array primal;  ///< s, then e
  Array dual;    ///< lambda, then weight - lambda

  [[nodiscard]] Real mu() const { return primal.size() > 0 ? (primal * dual).mean() : 0; }
};

/// The residuals of the barrier problem and Newton's equations for them. The slacks, the elastic variables and the
/// bounds' multipliers all eliminate into the diagonal of one quasi-definite matrix.
class Barrier {
 public:
  /// Relative to the sizes of their terms.
  struct Errors {
    Real primal;
    Real dual;
    Real gap;
    Real shift;  ///< What the dual residual is worth in the objective. It stays large along a ray.

    Real equations;  ///< The part of `primal` that is in the hard equalities.
    [[nodiscard]] Real worst() const { return std::max({primal, dual, gap}); }
  };

  struct Memory {
    SideList sides;
    Flags is_present;
    Vector values, gradient, dual_residual, work;
    Array side_residual, side_diagonal, diagonal, pull, force;
  };

  /// `shift` makes H positive semidefinite. As much of it as each step needs enters the matrix, as a proximal term.
  /// `earlier`, if not null, was analysed for another convex model.
  Barrier(const Model& model, Real shift, KktShape limits, Monitor& monitor, std::unique_ptr<RegularizedKkt> earlier,
          Memory& memory);

  [[nodiscard]] const SideList& sides() const { return sides_; }
  [[nodiscard]] double solves_per_factorization() const { return matrix_->solves_per_factorization(); }

  /// Gives up the matrix, whose analysis suits any working set of the model.
  [[nodiscard]] std::unique_ptr<RegularizedKkt> release_matrix() { return std::move(matrix_); }

  /// Whether the last matrix needed a shift, so that its step cannot clear the dual residual.
  [[nodiscard]] bool is_shifted() const { return shift_in_use_ > 0; }

  /// Of the last evaluation.
  [[nodiscard]] Real primal_residual() const { return primal_residual_size_; }

  void find_first_point(BarrierPoint& point);
  Errors evaluate(const BarrierPoint& point);
  /// Whether the multipliers of a point, or of a step, have grown into a proof that the hard sides conflict.
  bool looks_infeasible(const BarrierPoint& point, const BarrierPoint& multipliers);

  void factorize(const BarrierPoint& point);
  /// The step that clears the residuals and changes each product primal * dual by `target`, to first order.
  void solve(const BarrierPoint& point, const Array& target, bool refine, BarrierPoint& step);
  /// Lowers a proximal weight that held this step back, and raises both if the factors were poor.
  void adapt_regularization(const BarrierPoint& step, Real mu);

  /// For a model in which some equations have been set aside. The point must be evaluated again.
  void drop_freed_equations(BarrierPoint& point);
  /// From now on each row may be missed in proportion to its multiplier, as under a quadratic penalty. That keeps small
  /// the multipliers of rows that conflict by rounding. The point must be evaluated again.
  void soften_rows();

 private:
  const Model& model_;
  Real shift_;
  Real shift_in_use_;
  Memory& memory_;
  SideList& sides_ = memory_.sides;
  std::unique_ptr<RegularizedKkt> matrix_;
  Real solve_error_ = 0;
  Real primal_proximal_;
  Real dual_proximal_;
  Real least_primal_proximal_ = 0;
  Real least_dual_proximal_ = 0;
  Real expected_dual_residual_ = infinity;
  Real softness_ = 0;                  // what a row may be missed by, for each unit of its multiplier
  Real expected_residual_ = infinity;  // the most that the last step should have left
  Real first_slack_ = 1;               // typical sizes at the first point
  Real first_multiplier_ = 1;

  Vector& values_ = memory_.values;
  Vector& gradient_ = memory_.gradient;
  Vector& dual_residual_ = memory_.dual_residual;
  Array& side_residual_ = memory_.side_residual;
  Real primal_residual_size_ = 0;

  Array& side_diagonal_ = memory_.side_diagonal;  // 1 / (s / lambda + e / (weight - lambda))
  Array& diagonal_ = memory_.diagonal;            // their sum, by term: du = force - diagonal * dc
  Array& pull_ = memory_.pull;
  Array& force_ = memory_.force;
  Vector& work_ = memory_.work;
};

}  // namespace l1qp::L1QP_PRECISION
