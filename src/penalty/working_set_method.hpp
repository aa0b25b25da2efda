#pragma once

#include <optional>

#include "active_set/clean_up.hpp"
#include "active_set/perturbation.hpp"
#include "active_set/watchdog.hpp"
#include "dual/dual_steps.hpp"
#include "model/outcome.hpp"
#include "model/ray.hpp"
#include "penalty/pricing.hpp"
#include "penalty/subproblem.hpp"

namespace l1qp::L1QP_PRECISION {

/// Minimises the merit function for the penalties in force, by Gould and Toint's working-set method.
class WorkingSetMethod {
 public:
  WorkingSetMethod(const Model& model, bool is_convex, Preconditioning& preconditioning, const Options& options,
                   Monitor& monitor);

  void start_cold(const Vector& x, ByKind rho);
  /// The working set may be dependent or stale.
  void start_from(const Iterate& guess, ByKind rho);
  void set_rho(ByKind rho);

  /// Returns `minimizer`, `dead_point` or `unbounded`, of the merit function: hard sides may still be violated. If
  /// they are after `patience` iterations, it pauses and returns nothing.
  std::optional<End> minimize(std::int64_t patience);
  [[nodiscard]] bool is_at_dead_point() const { return is_at_dead_point_; }

  [[nodiscard]] const Terms& terms() const { return terms_; }
  [[nodiscard]] Iterate iterate() const;
  /// After `unbounded`, the ray.
  [[nodiscard]] const SearchDirection& direction() const { return subproblem_.direction(); }

 private:
  const Step& search(Real slope);
  [[nodiscard]] bool is_carried_off_by_noise(Real length) const;
  bool sharpen_for_proof();
  /// Each of these takes one step, and returns false if that would be infinite.
  bool descend();
  bool release(const Leaving& leaving);
  bool follow_curvature(const Vector& dx);

  void take(const Step& step);
  void finish_edge(int leaving, Side side, const Step& step);
  void end_iteration(const Step& step, bool has_moved);
  void check_residuals();
  [[nodiscard]] bool is_ray() const { return own::is_ray(model_, terms_.weights(), point_.x(), direction().dx()); }
  bool ray_survives_clean_up();

  void clean_up();
  void return_to_limits();
  void close_gaps();
  [[nodiscard]] bool misplaces_a_term() const;
  void jump_to_minimizer();
  void refactorize(WorkingSet::Origin origin = WorkingSet::Origin::updated);
  void refresh();

  const Model& model_;
  bool is_convex_;
  const Options& options_;
  Monitor& monitor_;
  Terms terms_;
  Tolerances tolerances_;
  WorkingSet working_set_;
  Point point_;
  Subproblem subproblem_;
  RatioTest ratio_test_;
  Pricing pricing_;
  Perturbation perturbation_;
  DualSteps dual_steps_;
  Watchdog watchdog_;
  CleanUp clean_up_;
  int steps_since_check_ = 0;
  bool is_at_dead_point_ = false;
  int zigzags_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
