#pragma once

#include "relaxation/subsolver.hpp"

namespace l1qp {

/// A Solver.
std::unique_ptr<Subsolver> make_subsolver(Problem problem, Options options);

/// `solve`, going on from a result that has stopped at a proof of infeasibility.
Result solve_from_proof(const Problem& problem, const Options& options, const Result& proof);

}  // namespace l1qp
