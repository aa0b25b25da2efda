#pragma once

#include "linalg/factorization.hpp"
#include "linalg/ldl/elimination_tree.hpp"

namespace l1qp::L1QP_PRECISION {

/// LDL' row by row, without pivoting: the fastest way when the columns of L are short. The pattern of each row is
/// found once, so that a factorization walks no tree.
class Simplicial final : public Factorization {
 public:
  Simplicial(EliminationTree tree, int variables);

  FactorSummary factorize(const SparseMatrix& lower, const Deadline& deadline) override;
  void forward(Vector& v) const override;
  void middle(Vector& v) const override;
  void backward(Vector& v) const override;

 private:
  EliminationTree tree_;
  int variables_;
  std::vector<int> column_start_;
  std::vector<int> rows_;
  std::vector<Real> values_;
  std::vector<int> pattern_start_;
  std::vector<int> pattern_;  // the columns of each row of L, children before parents
  Vector inverse_;
  mutable Vector work_;
};

}  // namespace l1qp::L1QP_PRECISION
