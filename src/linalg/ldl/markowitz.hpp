#pragma once

#include <vector>

#include "linalg/ldl/ldl_part.hpp"
#include "linalg/ldl/pivot_test.hpp"

namespace l1qp::L1QP_PRECISION {

/// The Schur complement on the nodes that are left.
struct Remainder {
  std::vector<int> nodes;
  SparseMatrix lower;
};

/// Takes stable 1-by-1 and 2-by-2 pivots in order of the fill they cause, until dense kernels would do better.
///
/// Choosing from the values as well as the pattern matters when M has zeros on its diagonal: at a vertex of an LP
/// this is a sparse LU factorization of the basis, which an order fixed in advance cannot imitate.
Remainder eliminate_cheap_pivots(const SparseMatrix& lower, PivotTest& test, LdlPart& factors,
                                 const Deadline& deadline);

}  // namespace l1qp::L1QP_PRECISION
