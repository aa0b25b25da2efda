#include "penalty/subproblem.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The projected residual must be this much smaller than the tolerance on multipliers, which it would disturb.
constexpr Real stationarity_margin = Real(0.1);
constexpr Real projection_noise = digits(14);
/// Shares of the size of its terms: below the first a curvature is rounding error, and below the second it is too
/// small to factorize.
constexpr Real curvature_noise = digits(14);
constexpr Real sound_curvature = digits(10);
/// The entries of a direction that should be zero are about this share of its largest.
constexpr Real direction_noise = digits(10);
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
      row_sums_(model.H.absolute_product(Vector::Ones(model.n()))),
      unit_(Vector::Zero(model.terms())) {
  if (model.n() > 0) row_sums_.array() += direction_noise * row_sums_.maxCoeff();
}

bool Subproblem::is_negligible(const Vector& projected, Real residual_size) const {
  const auto allowed = stationarity_margin * tolerances_.dual().head(model_.n()).array();
  return (projected.array().abs() - allowed).maxCoeff() <= projection_noise * residual_size;
}

Real Subproblem::measure_curvature(Direction& direction) const {
  direction.curvature = 0;
  if (model_.H.is_zero()) return 0;
  const Real size = direction.dx().cwiseAbs2().dot(row_sums_);
  const Real curvature = direction.dx().dot(direction.curved);
  // Where H is indefinite, a flat direction need not have H dx = 0, and its errors then show in first order.
  const Real first_order = 100 * max_abs(direction.dx()) * max_abs(direction.curved);
  if (std::abs(curvature) > curvature_noise * (size + first_order)) direction.curvature = curvature;
  return size;
}

void Subproblem::multiply_by_hessian(Direction& direction) const {
  direction.curved.setZero(model_.n());
  model_.H.add_product(direction.dx(), 1, direction.curved);
}

Subproblem::Finding Subproblem::solve() {
  const Real residual_size = max_abs(point_.residual());
  if (residual_size == 0) return Finding::stationary;
  working_set_.solve(&point_.residual(), nullptr, direction_);
  if (working_set_.distrusts(direction_)) return Finding::stale_factors;
  ++monitor_.counts.cg_iterations;

  // Residual updating: r - C'du = -M dx is all that is left of r, and it shrinks to zero at the solution.
  point_.move_multipliers(direction_.du, 1);
  point_.clear_residual();
  direction_.is_balanced = false;
  direction_.slope = -direction_.dx().dot(direction_.curved);
  if (working_set_.is_vertex() || !(direction_.slope < 0) || is_negligible(direction_.curved, residual_size)) {
    return Finding::stationary;
  }
  point_.add_to_residual(direction_.curved, -1);
  if (!working_set_.is_exact()) return conjugate_gradients();
  measure_curvature(direction_);
  return Finding::direction;
}

/// Rounding errors spoil the finite termination of CG, so it gets twice the steps.
int Subproblem::steps_to_converge() const { return 2 * (model_.n() - working_set_.size()); }

Subproblem::Finding Subproblem::conjugate_gradients() {
  const Real usual_reduction = std::exchange(is_first_on_face_, false) ? rough_reduction : 0;
  CgGoal goal{.steps = std::max(options_.max_cg_iterations.value_or(steps_to_converge()), 1),
              .reduction = static_cast<Real>(options_.cg_relative_tolerance.value_or(usual_reduction)),
              .residual = static_cast<Real>(options_.cg_absolute_tolerance),
              .heeds_tolerances = true,
              .flat_share = 0};
  const auto minimize = [&](Real flat_share) {
    direction_.dc.setZero();
    direction_.curved.setZero();
    direction_.drift = 0;
    residual_ = point_.residual();
    goal.flat_share = flat_share;
    return add_cg_steps(direction_, goal);
  };
  CgEnd end = minimize(nearly_flat);
  if (end == CgEnd::flat && !flatten_search_direction()) end = minimize(0);
  if (end == CgEnd::stale_factors) return Finding::stale_factors;
  if (end == CgEnd::flat) std::swap(direction_, search_);

  measure_curvature(direction_);
  direction_.slope = point_.residual().dot(direction_.dx());
  if (direction_.slope < 0) return Finding::direction;
  point_.clear_residual();
  return Finding::stationary;
}

Subproblem::CgEnd Subproblem::add_cg_steps(Direction& sum, const CgGoal& goal) {
  Real product = 0;  // r' M^-1 r on the null space
  Real target = 0;
  for (int count = 0; count < goal.steps; ++count) {
    monitor_.deadline.poll();
    working_set_.solve(&residual_, nullptr, projection_);
    if (working_set_.distrusts(projection_)) return CgEnd::stale_factors;
    ++monitor_.counts.cg_iterations;
    const Real previous = std::exchange(product, projection_.dx().dot(projection_.curved));
    if (count == 0) target = std::max(goal.reduction * goal.reduction * product, goal.residual * goal.residual);
    // The first step is always taken: the loop outside alone says when a point is stationary.
    if (product <= (count > 0 ? target : 0)) break;
    if (goal.heeds_tolerances && is_negligible(projection_.curved, max_abs(residual_))) break;
    residual_ = -projection_.curved;
    if (count > 0) {
      projection_.dc += (product / previous) * search_.dc;
      projection_.drift += (product / previous) * search_.drift;
    }
    search_.dc.swap(projection_.dc);
    search_.drift = projection_.drift;

    multiply_by_hessian(search_);
    const Real size = measure_curvature(search_);
    if (search_.curvature <= goal.flat_share * size) return CgEnd::flat;
    const Real step = product / search_.curvature;
    sum.dc += step * search_.dc;
    sum.curved += step * search_.curved;
    sum.drift += step * search_.drift;
    residual_ += step * search_.curved;
  }
  return CgEnd::converged;
}

/// On a face along which the objective falls for ever, CG only comes near the flat direction, and its steps would then
/// carry x very far. Minimising the curvature from there removes the rest. Returns false if nothing flat remains.
bool Subproblem::flatten_search_direction() {
  if (search_.curvature < 0 || max_abs(search_.curved) == 0) return true;
  Direction flat = search_;
  const Real size = max_abs(flat.dx());
  residual_ = flat.curved;
  add_cg_steps(flat, {.steps = steps_to_converge(),
                      .reduction = digits(11),
                      .residual = 0,
                      .heeds_tolerances = false,
                      .flat_share = 0});
  multiply_by_hessian(flat);
  measure_curvature(flat);
  search_ = std::move(flat);
  return search_.curvature <= 0 && max_abs(search_.dx()) > size / 2 && point_.residual().dot(search_.dx()) < 0;
}

Subproblem::Finding Subproblem::solve_edge(int term, Real sign) {
  unit_[term] = sign;
  working_set_.solve(nullptr, &unit_, direction_);
  unit_[term] = 0;
  if (working_set_.distrusts(direction_)) return Finding::stale_factors;
  direction_.is_balanced = working_set_.is_exact();
  if (!working_set_.is_exact()) multiply_by_hessian(direction_);
  const Real size = measure_curvature(direction_);
  direction_.is_curved = !working_set_.is_exact() || direction_.curvature > sound_curvature * size;
  return Finding::direction;
}

void Subproblem::adopt(const Vector& dx) {
  direction_.dc = model_.values(dx);
  direction_.drift = projection_noise * max_abs(dx);
  direction_.is_balanced = false;
  direction_.slope = 0;
  multiply_by_hessian(direction_);
  measure_curvature(direction_);
}

/// The exchange borders the matrix with [curvature, pivot; pivot, -reach], where reach = c' Z (Z'HZ)^-1 Z' c for the
/// entering gradient c. The inertia stays right if that block has a negative determinant.
bool Subproblem::allows_exchange(int entering) {
  if (working_set_.is_convex() || direction_.curvature >= 0 || working_set_.is_vertex()) return true;
  residual_.setZero(model_.n());
  point_.add_gradient(entering, -1, residual_);
  working_set_.solve(&residual_, nullptr, projection_);
  const Real reach = projection_.dx().dot(projection_.curved);
  const Real pivot = direction_.dc[entering];
  return -direction_.curvature * reach < (1 - digits(4)) * pivot * pivot;
}

}  // namespace l1qp::L1QP_PRECISION
