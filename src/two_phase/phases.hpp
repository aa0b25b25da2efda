#pragma once

#include "active_set/clean_up.hpp"
#include "active_set/curvature_meter.hpp"
#include "active_set/perturbation.hpp"
#include "active_set/watchdog.hpp"
#include "model/monitor.hpp"
#include "model/outcome.hpp"
#include "model/ray.hpp"
#include "two_phase/expand.hpp"

namespace l1qp::L1QP_PRECISION {

/// What the dense and the sparse method have in common: the point, the terms' states, which phase they call for, and
/// the schedule of resets. While hard sides are violated the objective is the sum of those violations; after that it
/// is the model's, with its finite weights.
class Phases {
 public:
  Phases(const Model& model, const Options& options, Monitor& monitor);

  [[nodiscard]] auto x() const { return values.head(model_.n()); }
  [[nodiscard]] bool is_first() const { return is_first_; }
  [[nodiscard]] bool has_curvature() const { return !is_first_ && !model_.H.is_zero(); }
  /// Of the smooth part of the objective.
  [[nodiscard]] Vector gradient() const;
  /// Changes the phase if the states call for it, and returns whether it did.
  bool update();

  void begin_iteration();
  /// Moves the terms, and gives those that passed a limit their new states. Throws OutOfBudget on an infinite step.
  void take(const Step& step, const Motion& motion, Real size);
  /// Once the states are those after the step, in which `left`, if not negative, left the working set. EXPAND alone can
  /// stall among many degenerate limits, and cycle among elastic ones, so they may be perturbed. Returns whether that
  /// changed a state.
  bool guard_against_stalling(int left);
  /// Completes `news` and passes it on, if a report is due.
  void report(Real step, int breakpoints, const std::function<Iterate()>& iterate);
  [[nodiscard]] bool wants_report() const { return monitor_.wants_report(monitor_.iterations()); }
  [[nodiscard]] bool is_at_start() const { return monitor_.iterations() == 0; }
  /// Whether it is time to check that x is still on the working set.
  bool is_check_due();

  /// Whether an end that has just been entering stands. If not, x must be reset, and the iterations go on.
  bool end_stands();
  /// The iterations go on from an end for another reason than rounding errors.
  void forget_ends() { clean_up_.forget_rounds(); }
  /// New tolerances, and the states that the values call for.
  void relocate();
  /// The same, after x has been put on the working set.
  void finish_reset();

  /// Whether the objective, measured afresh, falls for ever along p.
  [[nodiscard]] bool is_ray(const Vector& p) const { return !is_first_ && own::is_ray(model_, model_.weight, x(), p); }
  /// Steps that each end on a limit may still zigzag off to infinity. If their sum is a ray from the first feasible
  /// point, this goes back there, and returns it.
  std::optional<Vector> ray_of_zigzag();
  /// Whether a member could leave one way or the other at no cost.
  [[nodiscard]] bool is_idle(int term) const;
  [[nodiscard]] Iterate iterate() const;

  Terms terms;
  Tolerances tolerances;
  Vector values;
  Expand expand;
  CurvatureMeter curvature;
  Vector multipliers;  ///< A term outside the working set has its share.
  Progress news;       ///< Since the last report.

 private:
  [[nodiscard]] Progress::Phase phase() const;

  const Model& model_;
  const Options& options_;
  Monitor& monitor_;
  Watchdog watchdog_;
  Perturbation perturbation_;
  bool has_moved_ = false;
  bool has_new_states_ = false;
  Vector first_feasible_;
  Terms::Snapshot first_states_;
  Real far_ = infinity;  // from there
  bool is_first_ = false;
  int since_check_ = 0;
  CleanUp clean_up_;
};

}  // namespace l1qp::L1QP_PRECISION
