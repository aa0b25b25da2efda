#include "solver/large_penalty.hpp"

#include "check/goal_models.hpp"
#include "check/grade.hpp"

namespace l1qp::L1QP_PRECISION {

Real LargePenalty::first_rho(const Model& model, const Vector& x) {
  constexpr Real gradient_multiple = 32;  // over the gradient, which is the size of a bound's multiplier
  const Sides measure = model.finite_measure();
  const Real slope = std::max(max_abs(model.g), max_abs(model.H * x));
  return power_of_two(gradient_multiple * (slope > 0 ? slope : model.H.largest()) /
                      measure.lower.cwiseMin(measure.upper).minCoeff());
}

const Model& LargePenalty::penalized(const Model& model, Real rho) {
  if (!penalized_) penalized_.emplace(model);
  penalized_->copy_vectors(model);
  for (const Side side : {Side::lower, Side::upper})
    penalized_->weight[side] = model.limit[side].array().isFinite().select(rho * model.measure[side], infinity);
  return *penalized_;
}

bool LargePenalty::has_slight_violation(const Model& model, const Iterate& solution, const Options& options) {
  const Vector excess = model.excess(model.values(solution.x));
  const Vector magnitude = model.magnitude(solution.x);
  const Accuracy accuracy(options);
  for (int term = 0; term < model.terms(); ++term) {
    if (is_violated(solution.states[term]) &&
        std::abs(excess[term]) <= accuracy.allowed_miss(magnitude[term], magnitude[term], accuracy.unit(model, term)))
      return true;
  }
  return false;
}

std::optional<Outcome> LargePenalty::prove_infeasible(const Model& model, const Iterate& solution,
                                                      const Options& options, Monitor& monitor) {
  const ScopedTimer timer(monitor, &Times::working_set);
  if (!factors_) factors_.emplace(model, false);
  const auto rates = factors_->respond(*penalized_, solution, {.weight = model.measure}, options, monitor);
  if (!rates || !(max_abs(model.H * rates->dx) <= noise::solve * max_abs(rates->du))) return std::nullopt;

  // Without the penalties x is the same, and free of the rounding errors that they bring.
  const Sides none{Vector::Zero(model.terms()), Vector::Zero(model.terms())};
  std::optional<Iterate> point = factors_->solve(model, solution, {&model.g, &model.limit, &none}, options, monitor);
  if (!point) return std::nullopt;
  Outcome least{End::solved, {point->x, rates->du, solution.states}};
  Outcome best{End::solved, std::move(*point)};

  Evaluator evaluator;
  const auto solves = [&](const Model& goal, const Outcome& outcome) {
    return Grade(goal, {}, evaluator, options).accepts(outcome);
  };
  const Model violation = least_violation_model(model);
  Vector& certificate = least.iterate.u;
  clip(violation, violation.weight, certificate);
  if (!proves_violation(violation, least.iterate, options) || !solves(violation, least)) return std::nullopt;
  certificate = certificate_of(violation, least.iterate, options);
  if (!is_certificate(violation, certificate, options) ||
      !solves(least_objective_model(model, violation, certificate), best))
    return std::nullopt;
  best.infeasibility = {std::move(least.iterate), false, Infeasibility::Depth::least_objective};
  return best;
}

}  // namespace l1qp::L1QP_PRECISION
