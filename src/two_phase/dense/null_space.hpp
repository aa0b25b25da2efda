#pragma once

#include "two_phase/dense/tq_factors.hpp"
#include "two_phase/phases.hpp"

namespace l1qp::L1QP_PRECISION {

/// Keeps the TQ factors and the reduced Hessian in step with the members among the terms. Where the objective has no
/// curvature, Z_R has one direction at most, and R is not kept.
class NullSpace {
 public:
  NullSpace(const Model& model, Phases& phases, const Options& options, Monitor& monitor);

  [[nodiscard]] int dimension() const { return factors_.reduced(); }
  [[nodiscard]] bool is_definite() const { return phases_.has_curvature() ? R_.is_definite() : dimension() == 0; }
  [[nodiscard]] const TqFactors& factors() const { return factors_; }
  [[nodiscard]] const SparseMatrix& rows() const { return rows_; }

  /// Takes the members from the terms. A row with less than this share independent of those before it leaves.
  void factorize(Real least_share);
  /// Chooses Z_R afresh: as many directions as keep the reduced Hessian safely positive definite.
  void choose_subspace();
  /// Returns false if the term depends on the members.
  bool add(int term, Side side);
  /// The term must already have its new state. The direction that it frees joins Z_R.
  void remove(int term);
  /// Z_A c joins Z_R.
  void release_artificial(const Vector& c);
  /// The last direction of Z_R lacks curvature. It is held again, or is given what a step measured along it.
  void suspend();
  void note_curvature(Real curvature) { R_.set_last_pivot(curvature); }

  /// The step to the minimiser on Z_R; if there is none, a direction that lacks curvature and does not ascend.
  [[nodiscard]] Vector direction(const Vector& reduced_gradient) const;
  /// Looks for negative curvature in Z_A, and lets its direction join Z_R. The reduced Hessian must be definite.
  bool find_negative_curvature();
  /// Whether H is positive definite on the null space of the members that are not idle. It changes nothing.
  [[nodiscard]] bool is_strict() const;

  /// Adds the figures that the log shows.
  void describe(Progress& news) const;

 private:
  void admit(TqFactors& factors, ReducedHessian& R, Real noise_margin) const;
  void admit();

  const Model& model_;
  Phases& phases_;
  int most_dimensions_;
  Monitor& monitor_;
  SparseMatrix rows_;
  TqFactors factors_;
  ReducedHessian R_;
};

}  // namespace l1qp::L1QP_PRECISION
