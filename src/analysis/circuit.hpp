#pragma once

#include "analysis/deletion_filter.hpp"
#include "model/model.hpp"

namespace l1qp {

/// An irreducible conflict within a proved one, for about one factorization however many members it has. It is a vertex
/// of the normalised certificates, whose k members have rank k - 1 (Gleeson and Ryan). `rows` is A'. There is nothing
/// if rounding errors blur the vertex, or a limit of the options is reached.
std::optional<Conflict> find_circuit(const Model& model, const SparseMatrix& rows, const Proof& proof,
                                     const Options& options);

}  // namespace l1qp
