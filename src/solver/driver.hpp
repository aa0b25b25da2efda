#pragma once

#include "solver/dense_dual_phase.hpp"
#include "solver/phase_sequence.hpp"

namespace l1qp::L1QP_PRECISION {

/// Whole solves of a valid problem, up to the checked result. Between them its vectors, rho and the limits on work may
/// change; anything else needs a new Driver.
class Driver {
 public:
  Driver() = default;
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;

  /// `warm` is replaced by where the solve ended. `result` is overwritten, so that its memory can be used again.
  void solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor, Result& result);

 private:
  const Model& build_model(const Problem& problem, const Options& options, Monitor& monitor);
  bool is_definite(Monitor& monitor);
  bool is_convex(const Problem& problem, const Options& options, Monitor& monitor);

  std::unique_ptr<Model> model_;
  std::optional<bool> is_convex_;
  std::optional<DenseDualPhase> dense_dual_;
  PhaseSequence phases_;
};

}  // namespace l1qp::L1QP_PRECISION
