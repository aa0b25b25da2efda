#pragma once

#include <l1qp/tune.hpp>

namespace l1qp {

/// Solves a problem, and says in `seconds` what that cost.
using TimedSolve = std::function<Summary(const Problem&, const Options&)>;

/// `tune`, with the cost of a solve measured in another way than by the clock.
Tuning tune_by(const TimedSolve& timed, const std::vector<Problem>& problems, const Options& options,
               const TuneOptions& tune_options);

}  // namespace l1qp
