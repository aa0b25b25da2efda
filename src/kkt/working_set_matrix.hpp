#pragma once

#include "kkt/regularized_kkt.hpp"

namespace l1qp::L1QP_PRECISION {

/// [H + sigma, A'; A, -delta] on the free variables and the rows of a working set, which may be dependent. sigma and
/// delta follow the size of each term, so the model need not be scaled. Solves must be refined to remove them.
///
/// Every model given to it must have the same H and A.
class WorkingSetMatrix {
 public:
  /// `analysed`, if not null, has been analysed whole for this model.
  WorkingSetMatrix(const Model& model, std::unique_ptr<RegularizedKkt> analysed);
  void adopt(const Model& model, std::unique_ptr<RegularizedKkt> analysed);
  /// For a model with other entries in H and A.
  void renew(const Model& model);
  [[nodiscard]] std::unique_ptr<RegularizedKkt> release() { return std::move(kkt_); }

  /// For working sets that are known to be independent, however nearly dependent. With pivoting, or where the variables
  /// are eliminated first, the shifts can then be so small that refinement removes them even so.
  void expect_independent_rows(bool pivots);

  /// See ModelVectors::stiffness. Call it once, before the first factorization and after the call above.
  void add_springs(const Vector& stiffness);

  /// How far a unit of each term's multiplier moves its value, if H were its diagonal; as a square root. A value over
  /// this, and a multiplier times it, are in the same units for all terms.
  [[nodiscard]] const Array& norms() const { return norms_; }
  /// The entries of the last working set's matrix, as a share of the whole.
  [[nodiscard]] double share() const { return share_; }
  [[nodiscard]] bool is_dense() const { return is_dense_; }
  /// What its analysis and factorization cost, as a share of a factorization of the whole. A sparse analysis takes
  /// about as long as two factorizations.
  [[nodiscard]] double cost() const { return form_ == Form::whole ? 1 : is_dense_ ? share_ : 3 * share_; }

  /// Keeps the factors if nothing has changed. `damping` is added to sigma and delta, in the units of the norms. Throws
  /// TooMuchFill.
  void factorize(const Model& model, const std::vector<State>& states, Real damping, std::int64_t max_entries,
                 Monitor& monitor);
  /// The changes of x and of the rows' multipliers that remove the residual of Hx + g = C'u on the free variables, and
  /// close the gaps of the members among the rows.
  void solve(const Vector& residual, const Vector& gaps, Vector& dx, Vector& dy);
  /// Damps all of the rows' multipliers y but the part that exerts no force on the free variables.
  void keep_idle_part(Vector& y);

 private:
  using Form = RegularizedKkt::Form;

  void measure(const Model& model);
  [[nodiscard]] Form choose_form(const Model& model, bool has_same_variables, std::int64_t max_entries) const;

  int variables_ = 0;
  bool is_dense_ = false;
  Equilibration units_;
  Array norms_;
  Array shifts_;  // sigma, then delta
  Flags is_present_;
  bool is_factorized_ = false;
  Real damping_ = 0;
  double share_ = 0;

  bool pivots_ = false;
  Form form_ = Form::submatrix;
  std::unique_ptr<RegularizedKkt> kkt_;
  Vector work_;
};

}  // namespace l1qp::L1QP_PRECISION
