#pragma once

#include <span>

#include <l1qp/solver.hpp>

namespace l1qp {

/// The result of a solve. Its `seconds` are the least processor time of as many runs as fit in a hundredth of a second,
/// so other programs on the machine do not count.
Summary timed_solve(const Problem& problem, Options options);

/// The same for the re-solves of one Solver that is updated from each problem to the next, all as one: the objectives
/// and the work are sums, and the residuals the largest. The first solve does not count, since a long loop would hide
/// it. The limit on processor time is for the rest together.
Summary timed_sequence(std::span<const Problem> problems, Options options);

}  // namespace l1qp
