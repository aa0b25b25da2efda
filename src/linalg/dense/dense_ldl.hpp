#pragma once

#include "linalg/factorization.hpp"

namespace l1qp::L1QP_PRECISION {

/// L D L' of a full quasi-definite matrix, in place and without pivoting. It needs no analysis and no indices, and it
/// never touches the upper triangle.
class DenseLdl final : public Factorization {
 public:
  explicit DenseLdl(const KktShape& shape) : shape_(shape) {}

  void set_variables(int count) { shape_.variables = count; }

  /// Whether a matrix with so many entries in its lower triangle fills in at once, and fits.
  static bool suits(Eigen::Index size, Eigen::Index entries, std::int64_t max_entries);

  /// Entries above the diagonal are passed over.
  FactorSummary factorize(const SparseMatrix& lower, const Deadline& deadline) override;
  /// The same in two steps, between which `entries` may be changed.
  void load(const SparseMatrix& lower);
  FactorSummary eliminate(const Deadline& deadline) {
    return eliminate_first(static_cast<int>(entries.cols()), deadline);
  }
  /// Leaves the Schur complement in the other columns. The three stages of a solve then leave it out too.
  FactorSummary eliminate_first(int count, const Deadline& deadline);

  void forward(Vector& v) const override;
  void middle(Vector& v) const override { v.head(pivots.size()).array() /= pivots.array(); }
  void backward(Vector& v) const override;

  Matrix entries;  ///< The matrix, and then L below the diagonal.
  Vector pivots;

 private:
  void eliminate(int first, int end, const Deadline& deadline);
  void eliminate_strip(int first, int end);

  KktShape shape_;
  Vector magnitude_;
  int corrected_ = 0;
  int threads_ = 1;
};

}  // namespace l1qp::L1QP_PRECISION
