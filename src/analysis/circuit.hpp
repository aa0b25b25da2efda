#pragma once

#include "analysis/deletion_filter.hpp"
#include "model/model.hpp"
#include "relaxation/tightening.hpp"

namespace l1qp {

/// An irreducible conflict within a proved one, for a linear program or two, however many members it has. It is a
/// vertex of the normalised certificates, whose k members have rank k - 1 (Gleeson and Ryan). `violated` are the members
/// that some point violates, while it satisfies the others. There is nothing if rounding errors blur the vertex.
std::optional<Conflict> find_circuit(const Model& model, const Tightening& tightening,
                                     const Problem& problem, const Constraints& members, const Constraints& violated);

}  // namespace l1qp
