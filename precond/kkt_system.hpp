#pragma once

#include <vector>

#include "precond/reference_matrix.hpp"
#include "precond/schur_complement.hpp"

namespace l1qp::L1QP_PRECISION {

/// A solution of the working set's equations, by term: bounds first, then rows.
struct KktSolution {
  Vector dc;       ///< C dx, which starts with dx itself.
  Vector du;       ///< Zero outside the working set.
  Vector curved;   ///< M dx
  Real drift = 0;  ///< The largest error in C_W dx = e. A change in a term that is not well above it is noise.
  Real error = 0;  ///< The relative residual.
  int refinements = 0;
  bool is_accurate = true;

  [[nodiscard]] auto dx() const { return dc.head(curved.size()); }
};

/// Solves  M dx - C_W' du = -r,  C_W dx = e  for a working set W that changes a term at a time; C = [I; A].
class KktSystem {
 public:
  /// The working set starts empty, and M must be set before the first factorization. A must outlive this.
  explicit KktSystem(const SparseMatrix& A);

  void limit_schur_size(int size) { max_schur_size_ = size; }
  void limit_refinements(int count) { max_refinements_ = count; }

  [[nodiscard]] bool contains(int term) const { return (is_active_[term] != 0) != (term < matrix_.variables()); }
  [[nodiscard]] int working_terms() const { return working_terms_; }
  [[nodiscard]] int schur_size() const { return schur_.size(); }
  /// The largest entry of M, roughly; 1 if M is zero.
  [[nodiscard]] Real curvature_scale() const { return 1 / matrix_.factor; }
  [[nodiscard]] const SparseMatrix& A_transposed() const { return matrix_.A_transposed; }

  /// These two take effect at the next factorization, which must come before the next solve.
  void set_hessian(const SparseMatrix& M, bool is_convex);
  void assign(int term, bool is_member);

  /// Makes the working set the reference. To make the matrix nonsingular it drops each dependent row, and adds the
  /// bound of each variable that lacks curvature; those terms are the null nodes. Throws TooMuchFill rather
  /// than pass the limits in `shape`, whose other facts about the matrix are filled in here.
  FactorSummary factorize(KktShape shape, const Deadline& deadline);
  /// Whether M was positive definite on the null space of the working set at the last factorization.
  [[nodiscard]] bool has_right_inertia() const { return has_right_inertia_; }

  /// A term joins the working set or leaves it. The matrix may be singular between two of these, but not at a solve.
  void toggle(int term);
  /// Whether new factors would be cheaper than going on, by operation counts.
  [[nodiscard]] bool wants_factorization() const;

  /// A null r or e means zero; e is read only on the working set. Refines until the residual is rounding error.
  void solve(const Vector* r, const Vector* e, KktSolution& solution);

 private:
  void add_correction(KktSolution& solution);
  Real measure_residual(const Vector* e, Real r_size, KktSolution& solution);

  KktMatrix matrix_;
  ReferenceMatrix reference_;
  SchurComplement schur_;
  bool is_convex_ = true;
  int max_refinements_ = PenaltyOptions().max_refinements;
  int max_schur_size_ = std::numeric_limits<int>::max();
  Array is_active_;  // 1 for a free variable or a working row, else 0
  int working_terms_ = 0;
  bool has_right_inertia_ = true;

  double factor_work_ = 0;
  double overhead_so_far_ = 0;
  double solves_ = 0;

  Vector balance_;  // r + M dx - A' dy
  Vector work_;
  Vector product_;
};

}  // namespace l1qp::L1QP_PRECISION
