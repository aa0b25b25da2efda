#pragma once

#include <memory>

#include "model/model.hpp"
#include "model/monitor.hpp"
#include "precond/factorization.hpp"

namespace l1qp {

/// [H + D, A'; A, -E] for positive diagonals D and E. Its pattern is fixed, so it is analysed once.
class NewtonMatrix {
 public:
  /// Throws TooMuchFill.
  NewtonMatrix(const Model& model, std::int64_t max_entries, Monitor& monitor);

  /// `diagonal` is D, then E.
  void factorize(const Vector& diagonal);
  /// Solves in place, with the factors alone.
  void solve(Vector& v) const { factors_->solve(v); }
  /// Solves in place and refines, unless an earlier solve with these factors needed no refinement.
  void solve_and_refine(Vector& v);
  /// The relative residual that the last refinement left.
  [[nodiscard]] Real error() const { return error_; }

  /// The cost of a factorization, in solves.
  [[nodiscard]] double solves_per_factorization() const { return summary_.work / (2 * summary_.entries); }

 private:
  Real measure_residual(const Vector& solution);

  int variables_;
  Monitor& monitor_;
  SparseMatrix lower_;
  Vector h_diagonal_;
  std::unique_ptr<Factorization> factors_;
  FactorSummary summary_;
  bool needs_refinement_ = true;
  Real error_ = 0;
  Vector right_side_;
  Vector residual_;
  Vector trial_;
};

}  // namespace l1qp
