#pragma once

#include "analysis/deletion_filter.hpp"
#include "model/model.hpp"

namespace l1qp {

/// An irreducible conflict within a proved one, for about one factorization however many members it has. It is a vertex
/// of the normalised certificates, whose k members have rank k - 1 (Gleeson and Ryan). `rows` is A'. There is nothing
/// if rounding errors blur the vertex, or a limit of the options is reached.
std::optional<Conflict> find_circuit(const Model& model, const SparseMatrix& rows, const Proof& proof,
                                     const Options& options);

/// A proof without the rows that have a free variable, if the bounds can take up what those leave at a small price in
/// the gap. Free variables must cancel exactly, which other solvers often fail to confirm, and their rows, such as the
/// laws of a network, seldom tell a reader anything.
std::optional<Proof> proof_without_free_variables(const Model& model, const Result& result);

}  // namespace l1qp
