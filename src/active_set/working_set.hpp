#pragma once

#include "active_set/point.hpp"
#include "active_set/terms.hpp"
#include "active_set/tolerances.hpp"
#include "precond/preconditioning.hpp"

namespace l1qp::L1QP_PRECISION {

/// Keeps the preconditioner in step with the members among the terms, and keeps it one: the members independent, and
/// M positive definite on their null space. Where H lacks that curvature, variables are held until they gain it.
class WorkingSet {
 public:
  WorkingSet(const Model& model, bool is_convex, Preconditioning& preconditioning, Terms& terms, Monitor& monitor);

  [[nodiscard]] int size() const { return system_.working_terms(); }
  [[nodiscard]] bool is_vertex() const { return size() == model_.n(); }
  [[nodiscard]] int updates() const { return system_.schur_size(); }
  [[nodiscard]] bool wants_factorization() const { return system_.wants_factorization(); }
  [[nodiscard]] const SparseMatrix& rows() const { return system_.A_transposed(); }
  /// Whether M is H itself.
  [[nodiscard]] bool is_exact() const { return preconditioning_.is_exact(model_.H); }
  [[nodiscard]] bool is_convex() const { return is_convex_ || !is_exact(); }

  using Origin = Preconditioning::Origin;
  /// Takes the members from the terms. A dependent row leaves, with its multiplier untouched.
  void factorize(Origin origin, const Point& point, const Tolerances& tolerances);
  /// Takes up the factors of the solve before, if they are those of the members. Returns whether they are.
  bool resume();
  /// Whether the factors are those of the members, as they must be between iterations.
  [[nodiscard]] bool matches_terms() const;
  /// Extends the members to a vertex by fixing variables. A factorization must follow.
  void complete_to_vertex(const Point& point, const Tolerances& tolerances);

  void enter(int term, Side side);
  /// The term must already have its new state; `side` is the limit that it was on.
  void leave(int term, Side side);

  /// See KktSystem::solve. Throws NumericalFailure if fresh factors give a result that is not finite.
  void solve(const Vector* r, const Vector* e, KktSolution& solution);
  /// Whether a solution should be dropped, and the factors renewed.
  [[nodiscard]] bool distrusts(const KktSolution& solution) const {
    return !solution.is_accurate && (updates() > 0 || pivoted_loosely_);
  }

  /// How often, since the last call, a member proved dependent or fresh factors inaccurate.
  int take_troubles() { return std::exchange(troubles_, 0); }

  /// How far each member is from its limit; zero for the other terms, and for those that are held.
  void measure_gaps(const Point& point, Vector& gaps) const;

  /// Tells the user of an iteration, if a report is due.
  void report(const Point& point, Real step, int breakpoints = 0);

 private:
  void assign_members();
  bool hold_until_convex(FactorSummary summary, Origin origin, const Point& point, const Tolerances& tolerances);
  /// Gives their states to the terms that a factorization dropped or added.
  void repair(const std::vector<int>& changed, const Point& point, const Tolerances& tolerances);

  const Model& model_;
  bool is_convex_;
  Preconditioning& preconditioning_;
  KktSystem& system_;
  Terms& terms_;
  Monitor& monitor_;
  bool may_resume_;
  int troubles_ = 0;
  bool pivoted_loosely_ = false;
  Progress news_;  // since the last report
};

}  // namespace l1qp::L1QP_PRECISION
