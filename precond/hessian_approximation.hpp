#pragma once

#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

/// The entries of H within `semi_bandwidth` of the diagonal.
SparseMatrix band_of(const SparseMatrix& H, int semi_bandwidth);

/// The entries of `among_free` that join two free variables, and those of `among_fixed` that join two others. Leaving
/// out the rest keeps the matrix positive definite if those two are.
SparseMatrix spliced(const SparseMatrix& among_free, const SparseMatrix& among_fixed, const Flags& is_free);

struct Definite {
  SparseMatrix M;
  bool was_indefinite = false;
};

/// The matrix with its diagonal raised until it is safely positive definite.
Definite made_definite(const SparseMatrix& matrix, std::int64_t max_entries, const Deadline& deadline);

}  // namespace l1qp::L1QP_PRECISION
