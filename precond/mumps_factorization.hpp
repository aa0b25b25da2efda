#pragma once

#include "precond/factorization.hpp"

namespace l1qp::L1QP_PRECISION {

/// MUMPS, for the same matrices as make_quasi_definite_factorization. Throws InputError if it cannot be loaded.
std::unique_ptr<Factorization> make_mumps_factorization(const SparseMatrix& lower, const KktShape& shape);

/// Nothing, unless it can be loaded, would beat a built-in factorization with this many operations, and would not
/// overrun the deadline by much: it cannot be interrupted.
std::unique_ptr<Factorization> make_mumps_factorization_if_quicker(const SparseMatrix& lower, const KktShape& shape,
                                                                   double operations, const Deadline& deadline);

}  // namespace l1qp::L1QP_PRECISION
