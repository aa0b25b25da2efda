#pragma once

#include <l1qp/update.hpp>

#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

/// Solutions of a related problem. One of its violation problem says that this one is likely to be infeasible too.
struct WarmStart {
  std::optional<Iterate> solution{};
  std::optional<Iterate> least_violation{};
  bool is_point_alone = false;  ///< The solution's states were only inferred from its x.
  Vector returned{};            ///< If the last solve was cut short: the x that it gave, which is safer.
  Vector certificate{};         ///< Of this very problem. It says where to look for the conflict.
};

/// Whether the method builds a working set of its own at the warm start's x.
inline bool only_x_is_taken(const WarmStart& warm, const Options& options) {
  return options.start > Start::given || (warm.is_point_alone && options.method != Method::penalty);
}

/// Makes the end of a solve the start of the next, in the memory that the last start had.
void remember(WarmStart& warm, Outcome& outcome);

/// A start can lie so far beyond the model's own limits that its rounding errors would swamp them, as one does that
/// rests on a stand-in for infinity. Such variables go back to the origin, and leave the working set.
void pull_in(Iterate& point, const Model& model);

/// From a result of which only x, or only the states, need be set. Throws InputError if it does not fit the problem.
WarmStart as_warm_start(Result earlier, const Problem& problem);

/// From a result that has proved this very problem infeasible. It has no solution.
WarmStart start_from_proof(const Result& proof, const Problem& problem);

/// See Solver::shift. The second throws InputError if it does not fit the problem.
void shift(WarmStart& warm, int columns, int rows);
void shift(WarmStart& warm, const Shift& from, const Problem& problem);

/// Keeps the given rows, in that order, and appends `added` rows outside the working set.
void rearrange_rows(WarmStart& warm, const std::vector<int>& kept, int added);

}  // namespace l1qp::L1QP_PRECISION
