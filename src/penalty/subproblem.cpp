#include "penalty/subproblem.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The projected residual must be this much smaller than the tolerance on multipliers, which it would disturb.
constexpr Real stationarity_margin = Real(0.1);
/// Below this share of the size of its terms, a curvature is too small to factorize.
constexpr Real sound_curvature = digits(10);
/// Below this share of the size of its terms, a curvature may belong to a flat direction that CG has not yet found.
constexpr Real nearly_flat = digits(6);
/// Most faces are left at once, so the first visit to one does not deserve full accuracy.
constexpr Real rough_reduction = digits(2);

}  // namespace

Subproblem::Subproblem(const Model& model, WorkingSet& working_set, Point& point, const Tolerances& tolerances,
                       const PenaltyOptions& options, Monitor& monitor)
    : model_(model),
      working_set_(working_set),
      point_(point),
      tolerances_(tolerances),
      options_(options),
      monitor_(monitor),
      curvature_of_(model.H),
      unit_(Vector::Zero(model.terms())) {}

bool Subproblem::is_negligible(const Vector& projected, Real residual_size) const {
  const auto allowed = stationarity_margin * tolerances_.dual().head(model_.n()).array();
  return (projected.array().abs() - allowed).maxCoeff() <= noise::sum * residual_size;
}

Real Subproblem::measure_curvature(SearchDirection& direction) const {
  direction.curvature = 0;
  if (model_.H.is_zero()) return 0;
  const Curvature curvature = curvature_of_(direction.dx(), direction.curved);
  direction.curvature = curvature.value;
  return curvature.size;
}

void Subproblem::multiply_by_hessian(SearchDirection& direction) const {
  direction.curved.setZero(model_.n());
  model_.H.add_product(direction.dx(), 1, direction.curved);
}

Subproblem::Solved Subproblem::solve() {
  const Real residual_size = max_abs(point_.residual());
  if (residual_size == 0) return Solved::stationary;
  working_set_.solve(&point_.residual(), nullptr, direction_);
  if (working_set_.distrusts(direction_)) return Solved::stale_factors;
  ++(working_set_.is_exact() ? monitor_.counts.direct_solves : monitor_.counts.cg_iterations);

  // Residual updating: r - C'du = -M dx is all that is left of r, and it shrinks to zero at the solution.
  point_.move_multipliers(direction_.du, 1);
  point_.clear_residual();
  direction_.is_balanced = false;
  direction_.slope = -direction_.dx().dot(direction_.curved);
  if (working_set_.is_vertex() || !(direction_.slope < 0) || is_negligible(direction_.curved, residual_size)) {
    return Solved::stationary;
  }
  point_.add_to_residual(direction_.curved, -1);
  if (!working_set_.is_exact()) return solve_by_cg();
  measure_curvature(direction_);
  return Solved::direction;
}

/// Rounding errors spoil the finite end of CG, so it gets twice the steps.
int Subproblem::steps_to_converge() const { return 2 * (model_.n() - working_set_.size()); }

Subproblem::Solved Subproblem::solve_by_cg() {
  monitor_.consult(&PenaltyOptions::max_cg_iterations, &PenaltyOptions::cg_relative_tolerance,
                   &PenaltyOptions::cg_absolute_tolerance);
  const Real usual_reduction = std::exchange(is_first_on_face_, false) ? rough_reduction : 0;
  const CgGoal goal{.steps = std::max(options_.max_cg_iterations.value_or(steps_to_converge()), 1),
                    .reduction = static_cast<Real>(options_.cg_relative_tolerance.value_or(usual_reduction)),
                    .residual = static_cast<Real>(options_.cg_absolute_tolerance)};
  const auto minimize = [&](Real flat_share) {
    direction_.dc.setZero();
    direction_.curved.setZero();
    direction_.drift = 0;
    residual_ = point_.residual();
    return add_cg_steps(direction_, goal, true, flat_share);
  };
  std::optional<CgEnd> end = minimize(nearly_flat);
  if (end == CgEnd::flat && !flatten_search_direction()) end = minimize(0);
  if (!end) return Solved::stale_factors;
  if (end == CgEnd::flat) std::swap(direction_, search_);

  measure_curvature(direction_);
  direction_.slope = point_.residual().dot(direction_.dx());
  if (direction_.slope < 0) return Solved::direction;
  point_.clear_residual();
  return Solved::stationary;
}

std::optional<CgEnd> Subproblem::add_cg_steps(SearchDirection& sum, const CgGoal& goal, bool heeds_tolerances,
                                              Real flat_share) {
  bool is_stale = false;
  const auto project = [&]() -> Real {
    working_set_.solve(&residual_, nullptr, projection_);
    is_stale = working_set_.distrusts(projection_);
    if (is_stale) return 0;
    ++monitor_.counts.cg_iterations;
    if (heeds_tolerances && is_negligible(projection_.curved, max_abs(residual_))) return 0;
    residual_ = -projection_.curved;
    return projection_.dx().dot(projection_.curved);
  };
  const auto extend = [&](Real beta) -> Real {
    if (beta > 0) projection_.dc += beta * search_.dc;
    search_.dc.swap(projection_.dc);
    search_.drift = projection_.drift + beta * search_.drift;
    multiply_by_hessian(search_);
    const Real size = measure_curvature(search_);
    return search_.curvature > flat_share * size ? search_.curvature : 0;
  };
  const CgEnd end = conjugate_gradients(goal, monitor_.deadline, project, extend, [&](Real alpha) {
    sum.dc += alpha * search_.dc;
    sum.curved += alpha * search_.curved;
    sum.drift += alpha * search_.drift;
    residual_ += alpha * search_.curved;
  });
  return is_stale ? std::nullopt : std::optional(end);
}

/// On a face along which the objective falls for ever, CG only comes near the flat direction, and its steps would then
/// carry x very far. Minimising the curvature from there removes the rest. Returns false if nothing flat remains.
bool Subproblem::flatten_search_direction() {
  if (search_.curvature < 0 || max_abs(search_.curved) == 0) return true;
  SearchDirection flat = search_;
  const Real size = max_abs(flat.dx());
  residual_ = flat.curved;
  add_cg_steps(flat, {.steps = steps_to_converge(), .reduction = noise::direction}, false, 0);
  multiply_by_hessian(flat);
  measure_curvature(flat);
  search_ = std::move(flat);
  return search_.curvature <= 0 && max_abs(search_.dx()) > size / 2 && point_.residual().dot(search_.dx()) < 0;
}

Subproblem::Solved Subproblem::solve_edge(int term, Real sign) {
  unit_[term] = sign;
  working_set_.solve(nullptr, &unit_, direction_);
  unit_[term] = 0;
  if (working_set_.distrusts(direction_)) return Solved::stale_factors;
  direction_.is_balanced = working_set_.is_exact();
  if (!working_set_.is_exact()) multiply_by_hessian(direction_);
  const Real size = measure_curvature(direction_);
  direction_.is_curved = !working_set_.is_exact() || direction_.curvature > sound_curvature * size;
  return Solved::direction;
}

void Subproblem::adopt(const Vector& dx) {
  direction_.dc = model_.values(dx);
  direction_.drift = noise::sum * max_abs(dx);
  direction_.is_balanced = false;
  direction_.slope = 0;
  multiply_by_hessian(direction_);
  measure_curvature(direction_);
}

/// The exchange borders the matrix with [curvature, pivot; pivot, -s], where s = c' Z (Z'HZ)^-1 Z' c for the
/// entering gradient c. The inertia stays right if that block has a negative determinant.
bool Subproblem::allows_exchange(int entering) {
  if (working_set_.is_convex() || direction_.curvature >= 0 || working_set_.is_vertex()) return true;
  residual_.setZero(model_.n());
  point_.add_gradient(entering, -1, residual_);
  working_set_.solve(&residual_, nullptr, projection_);
  const Real s = projection_.dx().dot(projection_.curved);
  const Real pivot = direction_.dc[entering];
  return -direction_.curvature * s < (1 - noise::estimate) * pivot * pivot;
}

}  // namespace l1qp::L1QP_PRECISION
