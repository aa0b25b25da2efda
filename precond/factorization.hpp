#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <vector>

#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// What a factorization found out about its matrix, and what it cost.
struct FactorSummary : FactorCost {
  int negative = 0;              ///< Negative eigenvalues, once the null nodes are left out.
  std::vector<int> null;         ///< Nodes that depend on the others. The factors are those of the matrix without them.
  std::vector<int> curved_down;  ///< The variables that brought a negative eigenvalue of their own.
  int corrected = 0;             ///< Pivots of the wrong sign that a factorization without pivoting had to replace.
  bool went_through_schur = false;
  bool went_through_mumps = false;
};

/// Thrown, before any memory is spent on them, if the factors would have more entries than allowed.
struct TooMuchFill : std::exception {};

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
  Real null_tolerance = digits(12);
  /// The least size of a pivot beside the rest of its column.
  Real pivot_tolerance = Real(0.01);
  std::int64_t max_entries = no_limit;
  double max_fill_ratio = infinity;  ///< Of the entries in the factors to those in K.
  /// If set, the variables are eliminated first where M is diagonal and no column of A is longer.
  std::optional<int> schur_column_limit{};
  Machinery machinery{};
};

/// Threshold pivoting on a full matrix. It takes any K, and finds its inertia and its null nodes.
std::unique_ptr<Factorization> make_dense_factorization(const KktShape& shape);

/// The same on a sparse matrix: Markowitz elimination while that is cheap, then frontal matrices.
std::unique_ptr<Factorization> make_sparse_factorization(const KktShape& shape);

/// Whichever of those two suits `lower`.
std::unique_ptr<Factorization> make_pivoted_factorization(const SparseMatrix& lower, const KktShape& shape);

/// Eliminates the variables, and factorizes A M^-1 A' with pivoting. Nothing unless M is a positive diagonal and no
/// column of A is longer than the shape allows. It squares the condition number, so its null nodes are only a sign.
std::unique_ptr<Factorization> make_schur_factorization(const SparseMatrix& lower, const KktShape& shape);

/// No pivoting, for positive definite M and E. The pattern of `lower` is analysed once and must not change.
std::unique_ptr<Factorization> make_quasi_definite_factorization(const SparseMatrix& lower, const KktShape& shape,
                                                                 const Deadline& deadline = {});

}  // namespace l1qp::L1QP_PRECISION
