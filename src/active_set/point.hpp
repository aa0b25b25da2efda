#pragma once

#include "active_set/terms.hpp"
#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// The iterate: the terms' values c = Cx, their multipliers u, and the residual r = Hx + g - C'u.
///
/// r is the gradient of the merit function, less what the working set's multipliers already explain. It is zero at a
/// stationary point and changes with only a few terms at a time, which keeps the right-hand sides sparse.
class Point {
 public:
  /// `rows` is the transpose of the model's A.
  Point(const Model& model, const SparseMatrix& rows);

  [[nodiscard]] auto x() const { return values_.head(model_.n()); }
  [[nodiscard]] const Vector& values() const { return values_; }
  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }
  [[nodiscard]] const Vector& residual() const { return residual_; }

  /// The residual is then stale until `recompute_residual`.
  void reset(const Vector& x, const Vector& multipliers);
  /// From x, clearing the drift of the updates.
  void recompute_values();
  /// The same for the residual. Each term outside the working set gets its share as its multiplier.
  void recompute_residual(const Terms& terms);
  /// Puts each variable whose bound is in the working set exactly on that bound.
  void snap_to_bounds(const Terms& terms);

  void move(const Vector& dc, Real step) { values_ += step * dc; }
  void add_to_residual(const Vector& change, Real step) { residual_ += step * change; }
  void set_multiplier(int term, Real value);

  /// These change multipliers and leave the residual alone, which amounts to a shift of g until the next
  /// `recompute_residual`, unless a move of x balances the change.
  void move_multipliers(const Vector& du, Real step) { multipliers_ += step * du; }
  void force_multiplier(int term, Real value) { multipliers_[term] = value; }
  void clear_residual() { residual_.setZero(); }

  /// v += multiple * (the gradient of `term`)
  void add_gradient(int term, Real multiple, Vector& v) const;

 private:
  const Model& model_;
  const SparseMatrix& rows_;
  Vector values_;
  Vector multipliers_;
  Vector residual_;
};

}  // namespace l1qp::L1QP_PRECISION
