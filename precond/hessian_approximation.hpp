#pragma once

#include "model/monitor.hpp"
#include "model/numeric.hpp"

namespace l1qp {

SparseMatrix identity_matrix(int size);

/// The entries of H within `semi_bandwidth` of the diagonal, with the diagonal raised until they are positive definite.
SparseMatrix band_approximation(const SparseMatrix& H, int semi_bandwidth, const Deadline& deadline);

}  // namespace l1qp
