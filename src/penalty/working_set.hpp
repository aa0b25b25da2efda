#pragma once

#include <l1qp/options.hpp>

#include "model/monitor.hpp"
#include "penalty/point.hpp"
#include "penalty/terms.hpp"
#include "penalty/tolerances.hpp"
#include "precond/kkt_system.hpp"

namespace l1qp {

/// Keeps the preconditioner in step with the members among the terms, and keeps it one: the members independent, and
/// M positive definite on their null space. Where H lacks that curvature, variables are held until they gain it.
class WorkingSet {
 public:
  WorkingSet(const Model& model, bool is_convex, const Options& options, Terms& terms, Monitor& monitor);

  [[nodiscard]] int size() const { return system_.working_terms(); }
  [[nodiscard]] bool is_vertex() const { return size() == model_.n(); }
  [[nodiscard]] int updates() const { return system_.schur_size(); }
  [[nodiscard]] bool wants_factorization() const { return system_.wants_factorization(); }
  [[nodiscard]] const SparseMatrix& rows() const { return system_.A_transposed(); }
  /// Whether M is H itself.
  [[nodiscard]] bool is_exact() const { return kind_ == Preconditioner::exact; }
  [[nodiscard]] bool is_convex() const { return is_convex_ || !is_exact(); }

  /// How sure the caller is that the members are independent.
  enum class Origin {
    updated,   ///< Each joined with a sound pivot, so only exact dependence is removed.
    proposed,  ///< A guess, in which near dependence is not worth keeping.
  };
  /// Takes the members from the terms. A dependent row leaves, with its multiplier untouched.
  void factorize(Origin origin, const Point& point, const Tolerances& tolerances);
  /// Extends the members to a vertex by fixing variables. A factorization must follow.
  void complete_to_vertex(const Point& point, const Tolerances& tolerances);

  void enter(int term, Side side);
  /// The term must already have its new state.
  void leave(int term);

  /// See KktSystem::solve. Throws NumericalFailure if fresh factors give a result that is not finite.
  void solve(const Vector* r, const Vector* e, KktSolution& solution);
  /// Whether a solution should be dropped, and the factors renewed.
  [[nodiscard]] bool distrusts(const KktSolution& solution) const { return !solution.is_accurate && updates() > 0; }

  /// How far each member is from its limit; zero for the other terms, and for those that are held.
  void measure_gaps(const Point& point, Vector& gaps) const;

  /// Tells the user of an iteration, if a report is due.
  void report(const Point& point, Real step) const;

 private:
  void install_hessian();
  void factorize_and_repair(Real null_tolerance, const Point& point, const Tolerances& tolerances);

  const Model& model_;
  bool is_convex_;
  const Options& options_;
  Terms& terms_;
  Monitor& monitor_;
  Preconditioner kind_;
  bool has_hessian_ = false;
  KktSystem system_;
};

}  // namespace l1qp
