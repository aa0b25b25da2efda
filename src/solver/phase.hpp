#pragma once

#include "precond/preconditioning.hpp"
#include "preprocess/presolve.hpp"
#include "solver/pivoting_start.hpp"
#include "solver/safeguard.hpp"

namespace l1qp::L1QP_PRECISION {

/// Where a phase starts. With neither, it starts as the strategy says.
struct PhaseStart {
  /// A PivotingStart comes first for all but the general purpose. It does not suit a face,
  /// on which many terms depend on the others.
  enum class Purpose {
    general,
    first,
    trial,  ///< It ends as `seems_infeasible` if the PivotingStart is lost.
  };
  /// The method starts here, whatever the strategy. Without states, it builds a working set at this x.
  std::optional<Iterate> guess{};
  /// A point that is known to satisfy the hard sides. It stands in for a cold start.
  std::optional<Iterate> feasible{};
  /// The most that the violations of the hard sides may add up to, beside what each one is allowed.
  double spare_violation = l1qp::infinity;
  Purpose purpose = Purpose::general;
};

/// Solves one model: presolve, start, method, safeguard, postsolve. It keeps the presolve and the factors for the next,
/// which must have the same H and A.
class Phase {
 public:
  Outcome solve(const Model& model, PhaseStart start, const SolveContext& context);

 private:
  std::optional<Outcome> try_pivoting(PhaseStart& start, const SolveContext& context);
  std::optional<Outcome> try_simplification(const Model& model, PhaseStart& start, const SolveContext& context);
  void presolve(const SolveContext& context, std::unique_ptr<const Simplification> simplification = nullptr);
  Outcome solve_presolved(PhaseStart& start, bool is_interior, const SolveContext& context);
  [[nodiscard]] Safeguard safeguard(const Model& model, const PhaseStart& start, const SolveContext& context) const;
  std::optional<Outcome> start_inside(PhaseStart& start, const SolveContext& context);
  Outcome run_method(const std::optional<Iterate>& guess, const SolveContext& context);

  Singletons singletons_;
  PivotingStart pivoting_;
  std::optional<Presolve> presolve_;
  std::optional<Preconditioning> preconditioning_;
};

}  // namespace l1qp::L1QP_PRECISION
