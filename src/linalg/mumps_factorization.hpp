#pragma once

#include "linalg/factorization.hpp"

namespace l1qp::L1QP_PRECISION {

/// MUMPS, for the same matrices as make_quasi_definite_factorization. Throws InputError if it cannot be loaded.
std::unique_ptr<Factorization> make_mumps_factorization(const SparseMatrix& lower, const KktShape& shape,
                                                        const Deadline& deadline);

/// What MUMPS's analysis offers for a matrix whose fill is large.
struct Dissection {
  std::vector<int> order;                  ///< The node that each step eliminates.
  std::unique_ptr<Factorization> factors;  ///< Only if MUMPS should factorize it too.
};

/// Nothing, unless MUMPS can be loaded, and its analysis may repay its cost on a matrix that would otherwise take this
/// many operations. Nothing either if the analysis fails.
std::optional<Dissection> dissect(const SparseMatrix& lower, const KktShape& shape, double operations,
                                  const Deadline& deadline);

}  // namespace l1qp::L1QP_PRECISION
