#pragma once

#include "linalg/factorization.hpp"
#include "linalg/lu/lu_elimination.hpp"
#include "support/index_set.hpp"

namespace l1qp::L1QP_PRECISION {

/// B = L U for a basis drawn from [A -I], with the updates of Forrest and Tomlin. Each column of B takes the number of
/// the row that it pivots on, so no vector needs permuting.
class LuFactors {
 public:
  explicit LuFactors(const SparseMatrix& A)
      : variables_(static_cast<int>(A.cols())), elimination_(A), work_(Vector::Zero(A.rows())) {}

  /// Returns the basis, by row: as many of these terms as are independent, and slacks for the rows that are left.
  std::vector<int> factorize(const std::vector<int>& terms, const LuOptions& options, const Deadline& deadline);
  [[nodiscard]] FactorCost cost() const;
  [[nodiscard]] int updates() const { return updates_; }
  /// Whether the updates have added more to the solves than a factorization, and this much beside it, would cost.
  [[nodiscard]] bool has_grown(double other_work) const { return overhead_ > elimination_.work + other_work; }
  /// Of L, U and the updates.
  [[nodiscard]] double entries() const { return entries_ + growth_; }
  [[nodiscard]] const Vector& diagonal() const { return diagonal_; }

  /// v = B^-1 v, and v = B^-T v. Entries that come out no larger than `tiny` are taken as zero.
  void solve(Vector& v, Real tiny, bool may_enter = false);
  void solve_transposed(Vector& v, Real tiny) const;
  /// The same for a v with few entries, at a cost that goes by the entries that they meet and not by the size of B
  /// (Hall and McKinnon's hypersparsity).
  void solve_sparse(Elements& v, Real tiny, bool may_enter = true);
  void solve_transposed_sparse(Elements& v, Real tiny);

  /// The column last solved with `may_enter` replaces that of this row, where its solution had `pivot`. Returns the
  /// relative error in that pivot.
  Real replace(int row, Real pivot);

 private:
  void transpose_lower();
  void put_last(int row);
  void reach_upper(const Elements& line) {
    for (const Element& element : line) reached_.insert(position_[element.index]);
  }

  int variables_;
  LuElimination elimination_;
  Etas lower_by_rows_;  // in the order that a transposed solve takes them
  Etas row_etas_;
  std::vector<Elements> columns_;  // of U, without its diagonal
  std::vector<Elements> rows_;
  Vector diagonal_;
  std::vector<int> order_;       // in which U is triangular; -1 where a row has moved from
  std::vector<int> position_;    // of each row in that
  std::vector<int> eta_of_;      // the column of L that each row is the pivot of; past the last if there is none
  std::vector<int> row_eta_of_;  // the same among the rows of L
  Elements spike_;
  Vector work_;  // zero between calls
  IndexSet reached_;
  IndexSet reached_etas_;
  int updates_ = 0;
  double entries_ = 0;
  double growth_ = 0;
  double overhead_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
