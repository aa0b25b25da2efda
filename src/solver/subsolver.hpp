#pragma once

#include "relaxation/subsolver.hpp"

namespace l1qp {

/// A Solver.
std::unique_ptr<Subsolver> make_subsolver(Problem problem, Options options);

}  // namespace l1qp
