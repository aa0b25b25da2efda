#pragma once

#include "linalg/factorization.hpp"

namespace l1qp::L1QP_PRECISION {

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
