#pragma once

#include "model/model.hpp"
#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

/// Bound propagation with the reasons kept, over all finite sides, whatever their weights. Returns sets of sides that
/// seem to conflict, those with the shortest chains of reasons first. They may overlap, and are not yet proved. `rows`
/// is A'. The search ends with the round in which it has found `enough`, or has done the work of so many
/// passes over A. A chain needs one pass, however long it is.
std::vector<std::vector<Constraint>> propagate_conflicts(const Model& model, const SparseMatrix& rows, int enough,
                                                         double passes, const Deadline& deadline);

}  // namespace l1qp::L1QP_PRECISION
