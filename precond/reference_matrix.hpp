#pragma once

#include <memory>
#include <vector>

#include "linalg/factorization.hpp"

namespace l1qp::L1QP_PRECISION {

/// K = [factor M, A'; A, 0] on all nodes: variable j is node j, and row i is node n + i.
struct KktMatrix {
  explicit KktMatrix(const SparseMatrix& rows) : A(rows), A_transposed(rows.transpose()) {}

  [[nodiscard]] int variables() const { return static_cast<int>(A.cols()); }
  [[nodiscard]] int nodes() const { return static_cast<int>(A.cols() + A.rows()); }
  [[nodiscard]] Real entry(int i, int j) const;

  SparseMatrix M;
  const SparseMatrix& A;
  SparseMatrix A_transposed;
  Real factor = 1;  ///< Makes the entries of M about as large as those of A, as the pivot tests assume.
};

/// The factors of K on the nodes that were active at the last factorization: the free variables and the working rows.
/// A bound in the working set thus removes a node, rather than adding one.
class ReferenceMatrix {
 public:
  explicit ReferenceMatrix(const KktMatrix& matrix) : matrix_(matrix) {}

  /// Null nodes are left out of the reference; the summary lists them as nodes of K.
  FactorSummary factorize(const Array& is_active, KktShape shape, const Deadline& deadline);

  [[nodiscard]] bool contains(int node) const { return position_[node] >= 0; }
  [[nodiscard]] const Factorization& factors() const { return *factors_; }

  /// Between vectors on all nodes and vectors on the reference's. `scatter` leaves the other nodes alone.
  void gather(const Vector& all, Vector& own) const;
  void scatter(const Vector& own, Vector& all) const;

  /// The column that borders the reference when `node` changes sides: a unit vector that cancels a node of the
  /// reference, or the column of K that brings in another.
  void border(int node, Vector& own) const;

 private:
  const KktMatrix& matrix_;
  std::unique_ptr<Factorization> factors_;
  std::vector<int> nodes_;
  std::vector<int> position_;
};

}  // namespace l1qp::L1QP_PRECISION
