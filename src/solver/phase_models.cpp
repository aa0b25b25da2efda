#include "solver/phase_models.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A problem is taken to be feasible if no term need be violated by more than so many feasibility tolerances.
constexpr Real data_error_margin = 100;
constexpr Real rounding_margin = 8;
/// A multiplier within this share of the multiplier tolerance from zero or from its weight is taken to be there.
constexpr Real noise_share = Real(0.01);

Model without_objective(Model model) {
  model.H = Hessian(SparseMatrix(model.n(), model.n()));
  model.g.setZero();
  model.f = 0;
  model.cost_scale = 1;
  model.has_objective = false;
  return model;
}

}  // namespace

Model hard_violation_model(const Model& model) {
  Model violation = without_objective(model);
  violation.limit.lower = (model.weight.lower.array() == infinity).select(model.limit.lower, -infinity);
  violation.limit.upper = (model.weight.upper.array() == infinity).select(model.limit.upper, infinity);
  violation.weight = model.finite_measure();
  return violation;
}

Model least_violation_model(const Model& model) {
  Model violation = without_objective(model);
  violation.weight = model.measure;
  return violation;
}

bool proves_violation(const Model& violation_model, const Iterate& solution, const Options& options) {
  const Real data_error = data_error_margin * attainable(options.feasibility_tolerance, noise::sum);
  const Vector excess = violation_model.excess(violation_model.values(solution.x));
  const Vector size = violation_model.term_sizes();
  const Real rounding = rounding_margin * epsilon * solution.u.cwiseAbs().dot(violation_model.magnitude(solution.x));
  Real total = 0;
  for (int term = 0; term < violation_model.terms(); ++term) {
    const Real beyond = std::abs(excess[term]) - data_error * std::min(size[term], Real(1));
    if (beyond > 0 && solution.u[term] * excess[term] < 0) total += std::abs(solution.u[term]) * beyond;
  }
  return total > rounding;
}

Vector certificate_of(const Model& violation_model, const Iterate& solution, const Options& options) {
  const Real multiplier_noise = attainable(noise_share * options.multiplier_tolerance, noise::solve);
  const Sides unit = violation_model.finite_measure();
  const Vector size = violation_model.term_sizes();
  Vector certificate = solution.u;
  for (int term = 0; term < violation_model.terms(); ++term) {
    Real& u = certificate[term];
    const Real weight = violation_model.weight.pressed(term, u);
    const Real negligible = multiplier_noise * std::min({unit.pressed(term, u), 1 / size[term], Real(1)});
    if (std::abs(u) <= negligible) u = 0;
    if (std::abs(u) >= (1 - multiplier_noise) * weight) u = std::copysign(weight, u);
  }
  return certificate;
}

Model relax_bounds(Model model, const Vector& x) {
  const Vector values = model.values(x);
  const Vector excess = model.excess(values);
  for (int term = 0; term < model.terms(); ++term) {
    if (excess[term] == 0 || model.weight.pressed(term, -excess[term]) < infinity) continue;
    const bool is_equality = model.is_equality(term);
    if (is_equality || excess[term] < 0) model.limit.lower[term] = values[term];
    if (is_equality || excess[term] > 0) model.limit.upper[term] = values[term];
  }
  return model;
}

Model least_objective_model(const Model& model, const Model& violation_model, const Vector& certificate) {
  Model face = model;
  for (int term = 0; term < model.terms(); ++term) {
    const Real u = certificate[term];
    const Real limit = model.limit.pressed(term, u);
    if (u == 0 || std::isinf(limit)) continue;
    const bool may_pass = std::abs(u) >= violation_model.weight.pressed(term, u);
    face.limit.lower[term] = may_pass && u > 0 ? -infinity : limit;
    face.limit.upper[term] = may_pass && u < 0 ? infinity : limit;
    face.weight.lower[term] = face.weight.upper[term] = infinity;
  }
  return face;
}

Iterate carried_over(Iterate iterate, const Model& from, const Model& to) {
  for (int term = 0; term < length(iterate.states); ++term) {
    State& state = iterate.states[term];
    const Real lower = to.limit.lower[term];
    const Real upper = to.limit.upper[term];
    if (!is_on_limit(state)) continue;
    const Real limit = (state == State::upper ? from.limit.upper : from.limit.lower)[term];
    if (std::isinf(limit)) {
      state = State::between;
    } else if (lower == upper) {
      state = State::equal;
    } else {
      state = std::abs(limit - lower) <= std::abs(limit - upper) ? State::lower : State::upper;
    }
  }
  return iterate;
}

}  // namespace l1qp::L1QP_PRECISION
