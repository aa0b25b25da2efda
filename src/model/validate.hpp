#pragma once

#include <l1qp/problem.hpp>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// The part of `validate` that does not read the entries of H and A.
void validate_vectors(const Problem& problem);

}  // namespace l1qp::L1QP_PRECISION
