#pragma once

#include "relaxation/subsolver.hpp"

namespace l1qp {

/// Moves the result of an infeasible problem from the point of least summed violation to the one that the priorities
/// and the measure call for, and checks it. Its certificate stays.
void relax(const Problem& problem, Options options, MakeSubsolver make, Result& result);

}  // namespace l1qp
