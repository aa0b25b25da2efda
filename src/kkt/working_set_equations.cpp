#include "kkt/working_set_equations.hpp"

#include "kkt/refinement.hpp"
#include "linalg/products.hpp"
#include "model/term_rules.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

constexpr int most_newton_steps = 8;  // at two digits each, they reach the level of rounding

}  // namespace

void WorkingSetEquations::start(const Model& model, ModelVectors vectors) {
  model_ = &model;
  vectors_ = vectors;
  refresh();
}

void WorkingSetEquations::place_point(bool keeps_multipliers, bool keeps_within_bounds) {
  const Sides& limit = *vectors_.limit;
  dx_.setZero(model_->n());
  for (int term = 0; term < model_->terms(); ++term) {
    const State state = iterate.states[term];
    if (!is_on_limit(state)) {
      iterate.u[term] = multiplier_interval(*vectors_.weight, term, state).least;
    } else if (!keeps_multipliers) {
      iterate.u[term] = 0;
    }
    if (term >= model_->n()) continue;
    Real value = iterate.x[term];
    if (keeps_within_bounds && state == State::between) value = std::clamp(value, limit.lower[term], limit.upper[term]);
    if (is_on_limit(state)) value = limit[side_of(state)][term];
    dx_[term] = value - std::exchange(iterate.x[term], value);
  }
  move();
  balance();
}

/// Follows the change `dx_`, which has been made to x.
void WorkingSetEquations::move() {
  model_->H.add_product(dx_, 1, gradient_);
  add_product(model_->A, dx_, 1, values_.tail(model_->m()));
  values_.head(model_->n()) = iterate.x;
  largest_move_ = std::max(largest_move_, max_abs(dx_.array() / matrix.norms().head(model_->n())));
}

void WorkingSetEquations::refresh() {
  gradient_ = *vectors_.g;
  model_->H.add_product(iterate.x, 1, gradient_);
  model_->find_values(iterate.x, values_);
  largest_move_ = 0;
}

/// The members among the bounds take up what the other multipliers leave of the gradient.
void WorkingSetEquations::balance() {
  const int n = model_->n();
  const Vector* const stiffness = vectors_.stiffness;
  for (int j = 0; stiffness != nullptr && j < n; ++j) {
    if ((*stiffness)[j] > 0) iterate.u[j] = (*stiffness)[j] * (vectors_.limit->lower[j] - iterate.x[j]);
  }
  residual_ = gradient_ - iterate.u.head(n);
  if (max_abs(iterate.u.tail(model_->m())) > 0) add_transposed_product(model_->A, iterate.u.data() + n, -1, residual_);
  for (int j = 0; j < n; ++j) {
    if (is_on_limit(iterate.states[j])) iterate.u[j] += std::exchange(residual_[j], 0);
  }
  gaps_.resize(model_->m());
  for (int term = n; term < model_->terms(); ++term) {
    const State state = iterate.states[term];
    gaps_[term - n] = is_on_limit(state) ? (*vectors_.limit)[side_of(state)][term] - values_[term] : 0;
    if (stiffness != nullptr && (*stiffness)[term] > 0) gaps_[term - n] -= iterate.u[term] / (*stiffness)[term];
  }
}

Real WorkingSetEquations::slope() const { return max_abs(residual_.array() * matrix.norms().head(model_->n())); }

Real WorkingSetEquations::gap() const { return max_abs(gaps_.array() / matrix.norms().tail(model_->m())); }

Real WorkingSetEquations::error() const { return std::max(slope(), gap()); }

Real WorkingSetEquations::correct() {
  matrix.solve(residual_, gaps_, dx_, dy_);
  iterate.x += dx_;
  iterate.u.tail(model_->m()) += dy_;
  move();
  balance();
  const Real left = error();
  // A point that has come from far away carries the rounding errors of where it was.
  if (largest_move_ * noise::estimate > scale()) refresh();
  return left;
}

Real WorkingSetEquations::refine() {
  refresh();
  balance();
  return refine_until(0, most_newton_steps, [&] {
    const Real left = correct();
    return left <= 4 * epsilon * scale() ? 0 : left;
  });
}

Real WorkingSetEquations::refine_apart() {
  const Real rounding = 4 * epsilon * scale();
  const auto close_gaps = [&] {
    residual_.setZero();
    matrix.solve(residual_, gaps_, dx_, dy_);
    iterate.x += dx_;
    move();
    balance();
    return gap();
  };
  const auto fit_multipliers = [&] {
    gaps_.setZero();
    matrix.solve(residual_, gaps_, dx_, dy_);
    iterate.u.tail(model_->m()) += dy_;
    balance();
    return slope();
  };
  refine_until(rounding, most_newton_steps, close_gaps, gap());
  refine_until(rounding, most_newton_steps, fit_multipliers, slope());
  return error();
}

Real WorkingSetEquations::scale() const {
  const auto norms = matrix.norms().head(model_->n());
  return (iterate.x.array() / norms).abs().max((gradient_.array() * norms).abs()).maxCoeff<Eigen::PropagateNaN>();
}

}  // namespace l1qp::L1QP_PRECISION
