#pragma once

#include <l1qp/solver.hpp>

#include "relaxation/crossed_limits.hpp"

namespace l1qp {

/// The result of a solve, with the least time of as many as fit in a hundredth of a second.
inline Summary timed_solve(const Problem& problem, Options options) {
  constexpr double enough_seconds = 0.01;
  options = admitting_crossed_limits(std::move(options), problem);
  options.on_progress = nullptr;
  options.print.level = 0;
  Summary result = solve(problem, options);
  for (double spent = result.seconds; spent < enough_seconds && is_claim(result.status); spent += result.seconds) {
    const Summary again = solve(problem, options);
    if (is_claim(again.status)) result.seconds = std::min(result.seconds, again.seconds);
  }
  return result;
}

}  // namespace l1qp
