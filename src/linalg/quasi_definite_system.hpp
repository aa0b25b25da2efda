#pragma once

#include "linalg/factorization.hpp"

namespace l1qp::L1QP_PRECISION {

/// Solves with a sequence of matrices [H A'; A -E] of one pattern, whose H and E are positive definite.
///
/// Where H makes the factors costly, it factorizes the matrix with the diagonal of H instead, and runs projected
/// conjugate gradients. Each factorization that this saves pays for so many steps. If the steps outrun that credit, it
/// turns to the full factors for good, so the attempt costs little more than one factorization.
class QuasiDefiniteSystem {
 public:
  /// Throws TooMuchFill if not even the preconditioner fits.
  QuasiDefiniteSystem(const SparseMatrix& lower, const KktShape& shape, bool may_iterate, const Deadline& deadline);
  /// It always solves with these factors.
  explicit QuasiDefiniteSystem(std::unique_ptr<Factorization> factors) : factors_(std::move(factors)) {}

  /// `lower` must stay as it is until the last solve with it.
  FactorSummary factorize(const SparseMatrix& lower, const Deadline& deadline);

  struct Work {
    int cg_steps = 0;
    std::optional<FactorSummary> factorization{};  ///< If the steps were given up.
  };
  /// In place.
  Work solve(Vector& v, const Deadline& deadline);

  [[nodiscard]] bool is_iterative() const { return preconditioner_.size() > 0; }
  [[nodiscard]] bool has_given_up_cg() const { return has_given_up_cg_; }

 private:
  void prepare_preconditioner(const SparseMatrix& lower, const Deadline& deadline);
  FactorSummary give_up_cg(const Deadline& deadline);
  void add_off_diagonal(const VectorView& v, VectorRef sum) const;

  KktShape shape_;
  std::unique_ptr<Factorization> factors_;
  const SparseMatrix* lower_ = nullptr;
  SparseMatrix preconditioner_;
  std::vector<int> rows_from_;  // in each column of H's part, where the entries of A begin
  double direct_cost_ = 0;      // infinite if the full factors do not fit
  double credit_ = 0;           // in steps
  bool has_given_up_cg_ = false;
};

}  // namespace l1qp::L1QP_PRECISION
