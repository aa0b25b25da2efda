#pragma once

#include <l1qp/problem.hpp>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// Whether a lower limit is above an upper one by more than rounding.
inline bool are_crossed(Real lower, Real upper) {
  return lower - upper > noise::sum * std::max({Real(1), std::abs(lower), std::abs(upper)});
}

/// A quick test of a square matrix, which may say no to one that `validate` accepts.
bool is_plainly_symmetric(const SparseMatrix& H);

bool has_crossed_limits(const Problem& problem);
bool has_priorities(const Problem& problem);

/// The part of `validate` that does not read the entries of H and A.
void validate_vectors(const Problem& problem, CrossedBounds crossed_bounds);

}  // namespace l1qp::L1QP_PRECISION
