#pragma once

#include "active_set/basis.hpp"
#include "two_phase/phases.hpp"
#include "two_phase/reduced_hessian.hpp"

namespace l1qp::L1QP_PRECISION {

/// Thrown when H proves not to be convex.
struct NegativeCurvature : std::exception {};

/// The terms that move freely, each with the basic ones following it: their edges are the columns of Z. This finds
/// their direction from the reduced Hessian Z'HZ: by its factor, by a quasi-Newton one, or by conjugate gradients.
class Superbasics {
 public:
  Superbasics(const Model& model, bool is_convex, Phases& phases, Basis& basis, const Options& options,
              Monitor& monitor);

  [[nodiscard]] const std::vector<int>& terms() const { return terms_; }
  [[nodiscard]] int size() const { return length(terms_); }
  /// Whether a full step ends at the minimiser.
  [[nodiscard]] bool is_exact() const { return solver_ == QpSolver::cholesky; }
  [[nodiscard]] bool is_definite() const { return !is_exact() || R_.is_definite(); }

  /// Each becomes a held term.
  void hold_all();
  /// Every held term that brings curvature becomes superbasic.
  void take_held_terms();
  /// The term must already have its new state. `curved` is H times its edge, which moves it by +1 or -1.
  void add(int term, const TermVector& edge, const Vector& curved);
  /// For a term that has reached a limit, or is held again.
  void remove(int term);
  /// Chooses the term that is to replace a basic one with this pivot row, and removes it.
  int choose_for_basis(const TermVector& pivot_row);

  [[nodiscard]] Vector reduced_gradient() const;
  /// The superbasic part of a direction of descent.
  Vector direction(const Vector& reduced_gradient, int idle_steps);
  /// After a step along p, while the basis is as it was. `curved` is H times the whole direction.
  void learn(const Vector& reduced_gradient, const Vector& p, const Vector& curved, Real curvature, bool was_blocked);
  /// After the basis and the terms are up to date again.
  void review();

  /// H times a motion, and its curvature. Throws NegativeCurvature.
  Real measure(const TermVector& motion, Vector& curved) const;
  void describe(Progress& news) const;

 private:
  /// Z'v, for a v by variable.
  Vector reduce(const Vector& v, int count);
  Vector cg_direction(const Vector& gradient, Real reduction);
  void append_factor(const TermVector& edge, const Vector& curved, Real noise_margin);

  const Model& model_;
  bool is_convex_;
  Phases& phases_;
  Basis& basis_;
  const Options& options_;
  Monitor& monitor_;
  QpSolver solver_;
  std::vector<int> terms_;
  ReducedHessian R_;
  TermVector motion_;
  Vector costs_;
};

}  // namespace l1qp::L1QP_PRECISION
