#pragma once

#include "active_set/terms.hpp"

namespace l1qp::L1QP_PRECISION {

/// The crash: the equalities, and the terms whose values are near a limit. They may be dependent. `rows` is the
/// transpose of A.
void choose_first_members(const Model& model, const SparseMatrix& rows, const Vector& values, const Options& options,
                          Terms& terms);

}  // namespace l1qp::L1QP_PRECISION
