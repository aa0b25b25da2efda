#pragma once

#include <memory>

#include "linalg/factorization.hpp"
#include "model/model.hpp"
#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// [H + D, A'; A, -E] for positive diagonals D and E. Its pattern is fixed, so it is analysed once. Where H is
/// known only by products, a stand-in is factorized, and preconditions conjugate gradients.
class NewtonMatrix {
 public:
  /// Throws TooMuchFill.
  NewtonMatrix(const Model& model, bool is_convex, std::int64_t max_entries, Monitor& monitor);

  /// `diagonal` is D, then E. Throws TooMuchFill too, since only the factors show how many zeros they store.
  void factorize(const Vector& diagonal);
  /// Whether every pivot had the sign that a convex problem gives it. A stand-in cannot tell.
  [[nodiscard]] bool looked_convex() const { return is_exact_ && summary_.corrected == 0; }
  /// Solves in place.
  void solve(Vector& v);
  /// Solves in place and refines, unless an earlier solve with these factors needed no refinement.
  void solve_and_refine(Vector& v);
  /// The relative residual that the last refinement left.
  [[nodiscard]] Real error() const { return error_; }

  /// Gives up the factorization, whose analysis suits any matrix of the model's pattern; or null, if it is a
  /// stand-in's.
  [[nodiscard]] std::unique_ptr<QuasiDefiniteSystem> release() { return is_exact_ ? std::move(system_) : nullptr; }

  /// The cost of a factorization, in solves.
  [[nodiscard]] double solves_per_factorization() const {
    return is_exact_ && !system_->is_iterative() ? summary_.work / (2 * summary_.entries) : 0;
  }

 private:
  void analyse(const SparseMatrix& M, bool is_convex);
  Real measure_residual(const Vector& solution);

  const Model& model_;
  int variables_;
  std::int64_t max_entries_;
  bool is_exact_;
  SparseMatrix stand_in_;
  Monitor& monitor_;
  SparseMatrix lower_;
  Vector h_diagonal_;
  std::unique_ptr<QuasiDefiniteSystem> system_;
  Factorization* stand_in_factors_ = nullptr;  // which it owns
  FactorSummary summary_;
  bool needs_refinement_ = true;
  Real error_ = 0;
  Vector right_side_;
  Vector residual_;
  Vector trial_;
};

}  // namespace l1qp::L1QP_PRECISION
