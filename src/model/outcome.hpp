#pragma once

#include <string>

#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

using End = SolveStep::End;
using Goal = SolveStep::Goal;

/// A proof that the hard sides of a model conflict.
struct Infeasibility {
  enum class Depth { first_proof, least_violation, least_objective };

  Iterate least;  ///< The solution of the violation problem. Its multipliers are the certificate.
  /// Whether the conflict is among the sides that the user, or mode l1-bounded, made hard.
  bool is_among_hard_sides = false;
  /// At the last depth, the outcome's multipliers are those of the least objective, if that was reached.
  Depth depth = Depth::least_violation;
  std::optional<Residuals> residuals{};  ///< If the outcome has passed the check as it is.
};

/// What an engine, or a sequence of them, found out about a model.
struct Outcome {
  End end = End::gave_up;
  Iterate iterate{};
  /// With End::ray, x and this satisfy the hard sides. With a conflict it lacks only a feasible point.
  Vector ray{};
  Status stop = Status::numerical_failure;  ///< If stopped.
  std::string cause{};                      ///< Why it was not solved, where the end does not say it all.
  bool is_dead_point = false;               ///< The necessary conditions hold, the sufficient ones do not.
  bool is_provisional = false;  ///< The conflict was only a first sign, so the same engine is worth resuming.
  bool is_rough = false;        ///< The rows hold only up to the rounding of their data; no working set would.
  double simplex_work = 0;      ///< See Task.
  std::optional<Minimizer> minimizer{};
  std::optional<Infeasibility> infeasibility{};
  Iterate spare{};  ///< Memory for the next proof.

  [[nodiscard]] bool satisfies_hard_sides() const { return end == End::solved || end == End::ray; }
  void set(End how, std::string_view why = "") {
    end = how;
    cause = why;
  }
  /// The iterates keep their memory.
  void clear() {
    Iterate kept = std::move(iterate);
    Iterate other = std::move(infeasibility ? infeasibility->least : spare);
    *this = {.iterate = std::move(kept), .spare = std::move(other)};
  }
};

/// Does the work. If a limit or rounding errors cut it short, it says so in the outcome, and returns false.
template <class Work>
bool runs_to_end(Outcome& outcome, Work work) {
  try {
    work();
    return true;
  } catch (const OutOfBudget& stop) {
    outcome.set(End::stopped, stop.cause);
    outcome.stop = stop.status;
  } catch (const NumericalFailure& failure) {
    outcome.set(End::gave_up, failure.what());
  }
  return false;
}

/// Runs a working-set method to its end, or to a limit.
template <class WorkingSetMethod>
Outcome run_method(WorkingSetMethod& method, const Iterate& start, Monitor& monitor) {
  const ScopedTimer timer(monitor, &Times::working_set);
  Outcome outcome;
  runs_to_end(outcome, [&] {
    method.start(start);
    method.minimize(outcome);
  });
  outcome.iterate = method.iterate();
  return outcome;
}

}  // namespace l1qp::L1QP_PRECISION
