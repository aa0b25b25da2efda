#include "recovery/proximal_method.hpp"

#include "model/accuracy.hpp"
#include "model/ray.hpp"
#include "preprocess/dependent_equations.hpp"
#include "recovery/augmented_lagrangian.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Errors, as shares of what the check allows: one that is not worth improving, and one that is safely within it.
constexpr double negligible_error = 1e-4;
constexpr double safe_error = 0.1;
/// After so many steps, an error that merely passes will do.
constexpr int many_steps = 100;
constexpr double passing_error = 0.7;
/// The weights start between these, nearer the first the better the start is.
constexpr Real usual_weight = digits(6);
constexpr Real heaviest_weight = digits(1);
constexpr Real least_delta = epsilon * epsilon;
constexpr Real least_sigma = epsilon * noise::estimate;
/// Updates of the centre without a better point: while it fails the check, and once it passes.
constexpr int patience = 25;
constexpr int patience_once_safe = 3;
/// A run that succeeds seldom takes a hundred Newton steps, and one on a large rough network a few hundred.
constexpr int most_steps = 1000;

class ProximalMethod {
 public:
  ProximalMethod(const Model& model, bool is_convex, const Grader& grade, const Options& options, Monitor& monitor)
      : model_(model), grade_(grade), accuracy_(options), monitor_(monitor), subproblem_(model_, is_convex, monitor) {}

  void start(const Iterate& start) {
    best_ = centre_ = start;
    // delta is a value over a multiplier, and sigma the reverse.
    const auto typical = [](const Vector& v) { return 1 + v.lpNorm<1>() / static_cast<Real>(v.size() + 1); };
    const Real units =
        std::clamp(typical(start.x) / typical(model_.gradient(start.x)), noise::estimate, 1 / noise::estimate);
    const auto error = static_cast<Real>(grade_(centre_).worst() * accuracy_.optimality);
    const Real weight = std::clamp(error, usual_weight, heaviest_weight);
    subproblem_.delta = weight * units;
    subproblem_.sigma = weight / units;
    units_ = units;
    inherited_ = max_abs(start.u);
  }

  void minimize(Outcome& outcome) {
    Real least_delta_used = infinity;
    for (int idle = 0; is_worth_going_on(idle); ++idle) {
      const Iterate before = centre_;
      const bool has_converged = subproblem_.minimize(centre_);
      const Iterate candidate = on_bounds(centre_);
      Residuals errors = grade_(candidate);
      if (errors.primal <= 1) errors.primal *= safe_error;  // the tolerance itself is the margin
      if (errors.primal <= 1 && !feasible_) feasible_ = candidate;
      if (feasible_ && is_ray(model_, model_.weight, feasible_->x, centre_.x - before.x)) {
        outcome = {End::ray, {}, centre_.x - before.x};
        best_ = *feasible_;
        drop_dependent_members(model_, best_, monitor_.deadline);
        return;
      }
      if (errors.worst() < least_error_ / 2) idle = -1;
      if (errors.worst() < least_error_) {
        least_error_ = errors.worst();
        best_ = candidate;
      }
      const Real delta = std::min(subproblem_.delta, least_delta_used);
      if (has_converged) {
        adapt_weights(before, errors);
      } else {
        // The multipliers of an unfinished subproblem mean nothing, and a softer one is easier.
        centre_.u = before.u;
        subproblem_.delta *= 4;
      }
      least_delta_used = std::min(delta, subproblem_.delta);
      if (subproblem_.delta < delta && errors.primal <= 1 && least_error_ > 1) idle = -1;
    }
    drop_dependent_members(model_, best_, monitor_.deadline);
    if (!(least_error_ <= 1)) throw NumericalFailure("regularised steps could not reach the tolerances either");
    outcome.end = End::solved;
  }

  [[nodiscard]] const Iterate& iterate() const { return best_; }

 private:
  [[nodiscard]] bool is_worth_going_on(int idle) const {
    if (monitor_.iterations() - first_iteration_ > most_steps) return false;
    // Digits to spare are not worth many steps.
    if (least_error_ <= passing_error && monitor_.iterations() - first_iteration_ > many_steps) return false;
    return least_error_ > negligible_error && idle < (least_error_ <= safe_error ? patience_once_safe : patience);
  }

  /// What a proximal term leaves of its residual must shrink, or its weight does.
  void adapt_weights(const Iterate& before, const Residuals& errors) {
    const Real primal = subproblem_.delta * max_abs(centre_.u - before.u);
    const Real dual = subproblem_.sigma * max_abs(centre_.x - before.x);
    const bool is_primal_slow = primal > std::exchange(last_primal_, primal) / 10;
    const bool is_dual_slow = dual > std::exchange(last_dual_, dual) / 10;
    const bool needs_feasibility =
        std::max(errors.primal, errors.complementarity) > std::max(safe_error, errors.dual / 10);
    const bool is_heavy = subproblem_.delta > usual_weight * units_;
    const bool lacks_complementarity = errors.primal <= 1 && errors.complementarity > safe_error;
    if (is_primal_slow && lacks_complementarity && !is_heavy && max_abs(centre_.u) < 2 * inherited_) {
      // The start's multipliers may hold a part that only cancels itself. No step removes that, and it magnifies each
      // miss.
      inherited_ = 0;
      centre_.u.setZero();
      subproblem_.delta = std::sqrt(usual_weight) * units_;
      return;
    }
    if (is_primal_slow && (is_heavy || needs_feasibility))
      subproblem_.delta = std::max(subproblem_.delta / 10, least_delta);
    if (is_dual_slow && errors.dual > negligible_error)
      subproblem_.sigma = std::max(subproblem_.sigma / 10, least_sigma);
  }

  [[nodiscard]] Iterate on_bounds(Iterate iterate) const {
    for (int j = 0; j < model_.n(); ++j) {
      if (is_on_limit(iterate.states[j])) iterate.x[j] = model_.limit[side_of(iterate.states[j])][j];
    }
    return iterate;
  }

  const Model& model_;
  const Grader& grade_;
  Accuracy accuracy_;
  Monitor& monitor_;
  AugmentedLagrangian subproblem_;
  Iterate centre_;
  Iterate best_;
  std::optional<Iterate> feasible_;
  std::int64_t first_iteration_ = monitor_.iterations();
  double least_error_ = l1qp::infinity;
  Real units_ = 1;
  Real inherited_ = 0;  // the size of the start's multipliers, until they are dropped
  Real last_primal_ = 0;
  Real last_dual_ = 0;
};

}  // namespace

Outcome recover(const Model& model, bool is_convex, const Iterate& start, const Grader& grade, const Options& options,
                Monitor& monitor) {
  ++monitor.counts.recoveries;
  ProximalMethod method(model, is_convex, grade, options, monitor);
  return run_method(method, start, monitor);
}

}  // namespace l1qp::L1QP_PRECISION
