#pragma once

#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// [H + sigma, A'; A, -delta] on the free variables and the rows of a working set, which may be dependent. sigma and
/// delta follow the size of each term, so the model need not be scaled. Solves must be refined to remove them.
///
/// Every model given to it must have the same H and A.
class RegularizedKkt {
 public:
  /// `analysed`, if not null, is a quasi-definite factorization for the pattern of the whole matrix.
  RegularizedKkt(const Model& model, std::unique_ptr<QuasiDefiniteSystem> analysed);
  /// For working sets that are known to be independent, however nearly dependent. Where the variables are eliminated
  /// first, delta can then be so small that refinement removes it even so.
  void expect_independent_rows();

  /// How far a unit of each term's multiplier moves its value, if H were its diagonal; as a square root. A value over
  /// this, and a multiplier times it, are in the same units for all terms.
  [[nodiscard]] const Array& norms() const { return norms_; }
  /// The entries of the last working set's matrix, as a share of the whole.
  [[nodiscard]] double share() const { return share_; }
  [[nodiscard]] bool is_dense() const { return is_dense_; }
  /// What its analysis and factorization cost, as a share of a factorization of the whole.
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
  enum class Form {
    submatrix,    // analysed anew for each working set
    whole,        // analysed once; the absent nodes keep only their diagonal entries
    range_space,  // for a full H, while only rows change
  };

  [[nodiscard]] Form choose_form(const Model& model, bool has_same_variables, std::int64_t max_entries) const;
  void analyse(const Model& model, Form form, KktShape shape, const Deadline& deadline);
  void mask_absent_nodes();
  [[nodiscard]] Real damping_of(int term) const;

  int variables_;
  bool is_dense_;
  Array norms_;
  Array shifts_;  // sigma, then -delta
  Flags is_present_;
  bool is_factorized_ = false;
  Real damping_ = 0;
  double share_ = 0;

  Form form_ = Form::submatrix;
  std::vector<int> nodes_;
  SparseMatrix lower_;
  Vector all_values_;
  std::unique_ptr<QuasiDefiniteSystem> analysed_;
  std::unique_ptr<QuasiDefiniteSystem> factors_;
  bool may_iterate_ = true;
  Monitor* monitor_ = nullptr;  // of the last call to factorize
  Vector work_;
};

}  // namespace l1qp::L1QP_PRECISION
