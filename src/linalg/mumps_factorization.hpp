#pragma once

#include "linalg/factorization.hpp"

namespace l1qp::L1QP_PRECISION {

/// MUMPS, for the same matrices as make_quasi_definite_factorization. `order` has the node that each step eliminates.
/// Throws InputError if it cannot be loaded.
std::unique_ptr<Factorization> make_mumps_factorization(const SparseMatrix& lower, const std::vector<int>& order,
                                                        const KktShape& shape, const Deadline& deadline);

/// Whether MUMPS can be loaded, and would be the quicker on a factorization of so many operations.
bool is_quicker_by_mumps(double operations, const LinearSolverOptions& linear_solver);

/// The processes over which large factors would be spread.
int ranks_that_share(const LinearSolverOptions& linear_solver);

}  // namespace l1qp::L1QP_PRECISION
