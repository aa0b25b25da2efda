#pragma once

#include "interior/prediction.hpp"
#include "interior/predictor_corrector.hpp"
#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

struct InteriorSettings {
  bool is_convex = true;
  /// Otherwise the steps stop at the first sign of a conflict.
  bool is_known_feasible = false;
  std::int64_t max_factor_entries = no_limit;
  double max_operations = l1qp::infinity;  ///< Of a factorization.
  /// Called if the equations' residual stalls at the level of rounded data. It returns whether it has freed any
  /// equations of the model, and the steps go on without those.
  std::function<bool()> revise_equations{};
  /// If set, it gets the analysed matrix when the steps have ended. One that it has already is used if the pattern
  /// fits.
  std::unique_ptr<RegularizedKkt>* leftover = nullptr;
};

/// With the memory of an earlier run on the same sides, a run allocates nothing.
struct InteriorMemory {
  Barrier::Memory barrier;
  PredictorCorrector::Memory stepper;
  BarrierPoint point;
  Prediction prediction;
};

/// Predicts the working set of `model` by primal-dual interior-point steps. With End::near the prediction may still be
/// wrong, and its members dependent. Any other end comes without states: a conflict says that the steps diverged,
/// perhaps along a ray. Throws TooMuchFill.
void predict_working_set(const Model& model, const InteriorSettings& settings, InteriorMemory& memory, Monitor& monitor,
                         Outcome& outcome);

/// The direction of an iterate that has grown far beyond `first_size`, if that is a ray up to rounding.
std::optional<Vector> ray_of_runaway(const Model& model, const Vector& x, Real first_size);

}  // namespace l1qp::L1QP_PRECISION
