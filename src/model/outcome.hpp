#pragma once

#include <string>

#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// Why a phase ended.
enum class Termination {
  minimizer,         ///< Global if H is convex, otherwise local.
  dead_point,        ///< The necessary conditions hold, the sufficient ones do not.
  unbounded,         ///< x satisfies the hard sides, and so does the ray.
  violated,          ///< Hard sides are still violated. Whether they must be is for the violation problem to say.
  seems_infeasible,  ///< The same, but the interior start gave up at the first sign, and is worth resuming.
  stopped,           ///< By a limit, or by rounding errors.
};

/// A proof that the hard sides of a model conflict.
struct Infeasibility {
  enum class Depth { first_proof, least_violation, least_objective };

  Iterate least;  ///< The solution of the violation problem. Its multipliers are the certificate.
  /// Whether the conflict is among the sides that the user, or mode l1-bounded, made hard.
  bool is_among_hard_sides = false;
  /// At the last depth, the outcome's multipliers are those of the least objective, if that was reached.
  Depth depth = Depth::least_violation;
};

/// What a phase, or a sequence of them, found out about a model.
struct Outcome {
  Termination termination = Termination::stopped;
  Iterate iterate{};
  Vector ray{};  ///< If unbounded. It may also come with `violated`, and then lacks only a feasible point.
  Status stop = Status::numerical_failure;  ///< If stopped.
  std::string cause{};                      ///< Of the stop, where the status does not say it all.
  std::optional<Minimizer> minimizer{};
  std::optional<Infeasibility> infeasibility{};

  [[nodiscard]] bool satisfies_hard_sides() const { return termination <= Termination::unbounded; }
  [[nodiscard]] bool leaves_violation() const {
    return termination == Termination::violated || termination == Termination::seems_infeasible;
  }
};

/// Does the work. If a limit or rounding errors cut it short, it says so in the outcome, and returns false.
template <class Work>
bool runs_to_end(Outcome& outcome, Work work) {
  try {
    work();
    return true;
  } catch (const OutOfBudget& stop) {
    outcome.stop = stop.status;
    outcome.cause = stop.cause;
  } catch (const NumericalFailure& failure) {
    outcome.stop = Status::numerical_failure;
    outcome.cause = failure.what();
  }
  outcome.termination = Termination::stopped;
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
