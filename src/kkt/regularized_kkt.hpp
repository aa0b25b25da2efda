#pragma once

#include <memory>

#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// [H + D, A'; A, -E] on some of a model's variables and rows, for positive diagonals D and E. It is never singular,
/// so the rows may be dependent. The interior, block and proximal engines differ only in which terms are present and
/// in their diagonals. Where H is known only by products, a stand-in is factorized, and preconditions conjugate
/// gradients.
///
/// All vectors are by term. Every model given to it must have the same H and A.
class RegularizedKkt {
 public:
  enum class Form {
    submatrix,    ///< Analysed anew whenever other terms are present.
    whole,        ///< Analysed once; the absent terms keep only their diagonal entries.
    range_space,  ///< For a full H, while only the rows change.
    pivoted,      ///< The submatrix, with threshold pivoting: dearer, but it takes an indefinite H or tiny diagonals.
  };

  /// `may_iterate` allows conjugate gradients where H would fill the factors in.
  explicit RegularizedKkt(bool may_iterate) : may_iterate_(may_iterate) {}

  /// Keeps the last analysis if it still serves. The model and the monitor must last until the next call. Throws
  /// TooMuchFill.
  void analyse(const Model& model, Form form, const Flags& is_present, KktShape shape, Monitor& monitor);
  /// The next model may have other entries. The analysis is kept if they fit into its pattern.
  void forget_entries() { is_stale_ = true; }
  /// For another solve with the same factors.
  void attach(const Model& model, Monitor& monitor) { std::tie(model_, monitor_) = std::pair(&model, &monitor); }
  /// `diagonal` is D, then E. Throws TooMuchFill too, since only the factors show how many zeros they store.
  const FactorSummary& factorize(const Vector& diagonal);

  /// In place. The absent terms get zero.
  void solve(Vector& v);
  /// The same, with refinement, unless an earlier solve with these factors needed none. Returns the relative residual
  /// that the last refinement left.
  Real solve_and_refine(Vector& v, Real good_enough);
  /// right_side - K solution
  void find_residual(const Vector& right_side, const Vector& solution, Vector& residual) const;

  /// The cost of a factorization, in solves; zero where those are iterative.
  [[nodiscard]] double solves_per_factorization() const {
    return is_exact() && !system_->is_iterative() ? summary_.work / (2 * summary_.entries) : 0;
  }

 private:
  [[nodiscard]] bool is_exact() const { return model_->H.is_explicit(); }
  [[nodiscard]] bool is_complete() const { return form_ == Form::whole && !is_masked_; }
  void build(const SparseMatrix& M, Form form, bool widens = false);
  bool take_entries();
  void mask_absent_terms();
  void solve_on_nodes(Vector& v);

  const Model* model_ = nullptr;
  Monitor* monitor_ = nullptr;
  bool may_iterate_;
  KktShape shape_;
  Form form_ = Form::submatrix;
  Flags is_present_;
  std::vector<int> nodes_;  // the terms that `lower_` has
  std::vector<int> next_nodes_;
  SparseMatrix lower_;
  Vector h_diagonal_;  // by node
  bool is_stale_ = false;
  bool is_masked_ = false;
  Vector all_values_;  // of `lower_`, from before it was first masked
  SparseMatrix stand_in_;
  std::unique_ptr<QuasiDefiniteSystem> system_;
  Factorization* factors_ = nullptr;  // which it owns, if it has no choice of them
  FactorSummary summary_;
  bool needs_refinement_ = true;
  Real error_ = 0;
  Vector work_;
  Vector right_side_;
  Vector residual_;
  Vector trial_;
};

}  // namespace l1qp::L1QP_PRECISION
