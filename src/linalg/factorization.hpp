#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <vector>

#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

/// What a factorization cost.
struct FactorCost {
  double entries = 0;  ///< In the factors: the cost of a solve.
  double indices = 0;
  double work = 0;  ///< The cost of factorizing, in entries of a solve.
  Seconds analysis;
};

/// What a factorization may run on.
struct LinearSolverOptions {
  std::optional<int> threads = 1;
  BackEnd back_end = BackEnd::built_in;
  Ranks* ranks = nullptr;
  Ordering ordering = Ordering::automatic;
};

/// What a factorization found out about its matrix, and what it cost.
struct FactorSummary : FactorCost {
  int negative = 0;              ///< Negative eigenvalues, once the null nodes are left out.
  std::vector<int> null;         ///< Nodes that depend on the others. The factors are those of the matrix without them.
  std::vector<int> curved_down;  ///< The variables that brought a negative eigenvalue of their own.
  int corrected = 0;             ///< Pivots of the wrong sign that a factorization without pivoting had to replace.
  bool went_through_schur = false;
  bool went_through_mumps = false;
};

/// Thrown, before any memory is spent on them, if the factors would have more entries or operations than allowed.
struct TooMuchFill : std::exception {
  explicit TooMuchFill(double needed = l1qp::infinity) : operations(needed) {}
  double operations;  ///< Infinite if the factors do not fit at all.
};

/// K^-1 = F' G F for a symmetric K = [M A'; A -E], whose first nodes are variables and whose others are rows.
///
/// The three stages are offered apart because a border added to K then costs only a forward and a middle stage.
class Factorization {
 public:
  virtual ~Factorization() = default;

  /// `lower` is the lower triangle of K, each column starting with its diagonal entry.
  virtual FactorSummary factorize(const SparseMatrix& lower, const Deadline& deadline) = 0;

  virtual void forward(Vector& v) const = 0;   ///< v = F v
  virtual void middle(Vector& v) const = 0;    ///< v = G v
  virtual void backward(Vector& v) const = 0;  ///< v = F' v

  void solve(Vector& v) const {
    forward(v);
    middle(v);
    backward(v);
  }
};

/// What the back ends may assume of K.
struct KktShape {
  int variables = 0;
  /// If M is positive semidefinite, a pivot of the wrong sign can only be rounding error.
  bool is_convex = true;
  /// A node whose remaining entries are all below this is null. K should be scaled so that its entries are about 1.
  Real null_tolerance = noise::solve;
  /// A diagonal entry is zero if no more than this share of its terms survives their cancellation.
  Real cancellation = noise::solve;
  /// The least size of a pivot beside the rest of its column.
  Real pivot_tolerance = Real(0.01);
  std::int64_t max_entries = no_limit;
  double max_fill_ratio = infinity;  ///< Of the entries in the factors to those in K.
  /// If set, the variables are eliminated first where M is diagonal and no column of A is longer.
  std::optional<int> schur_column_limit{};
  LinearSolverOptions linear_solver{};
  double max_operations = l1qp::infinity;  ///< Of a factorization without pivoting.
};

}  // namespace l1qp::L1QP_PRECISION
