#pragma once

#include "precond/preconditioning.hpp"
#include "preprocess/presolve.hpp"

namespace l1qp::L1QP_PRECISION {

/// What the phases of one solve share.
struct SolveContext {
  Strategy strategy;
  bool is_convex;
  const Options& options;
  Monitor& monitor;
};

/// Where a phase starts. With neither, it starts as the strategy says.
struct PhaseStart {
  /// The method starts here, whatever the strategy. Without states, it builds a working set at this x.
  std::optional<Iterate> guess{};
  /// A point that is known to satisfy the hard sides. It stands in for a cold start, and for one that loses them.
  std::optional<Iterate> feasible{};
};

/// Solves one model: presolve, start, method, postsolve. It keeps the presolve and the factors for the next, which
/// must have the same H and A.
class Phase {
 public:
  Outcome solve(const Model& model, PhaseStart start, const SolveContext& context);

 private:
  void presolve(const Model& model, const SolveContext& context);
  Outcome start_inside(const std::optional<Iterate>& feasible, const SolveContext& context);
  Outcome run_method(const std::optional<Iterate>& guess, const SolveContext& context);

  std::optional<Presolve> presolve_;
  std::optional<Preconditioning> preconditioning_;
};

}  // namespace l1qp::L1QP_PRECISION
