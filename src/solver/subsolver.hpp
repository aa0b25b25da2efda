#pragma once

#include "relaxation/subsolver.hpp"

namespace l1qp {

/// A Solver.
std::unique_ptr<Subsolver> make_subsolver(Problem problem, Options options);

/// `solve` from a warm start, without the copy of the problem that a Solver would make.
Result solve_from(const Problem& problem, const Options& options, const Result& earlier);

}  // namespace l1qp
