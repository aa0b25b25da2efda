#include "solver/elastic_pass.hpp"

#include "model/residuals.hpp"
#include "solver/phase_models.hpp"
#include "solver/strategy.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The first rho, over the size of the gradient; and what it is multiplied by, how often at most. Along a chain of rows
/// the exact penalty is often a billion times the gradient.
constexpr Real first_rho_margin = 32;
constexpr Real rho_factor = 64;
constexpr int most_raises = 6;

Real first_rho(const Model& model, const Vector& x) {
  const Sides measure = model.finite_measure();
  const Real slope = std::max(max_abs(model.g), max_abs(model.H * x));
  return power_of_two(first_rho_margin * (slope > 0 ? slope : model.H.largest()) /
                      measure.lower.cwiseMin(measure.upper).minCoeff());
}

/// A violation within the tolerance may be the rounding of the data, which a large rho would chase.
bool has_slight_violation(const Model& model, const Iterate& point, const Options& options) {
  const Vector excess = model.excess(model.values(point.x));
  const Vector magnitude = model.magnitude(point.x);
  const Accuracy accuracy(options);
  for (int term = 0; term < model.terms(); ++term) {
    if (is_violated(point.states[term]) &&
        std::abs(excess[term]) <= accuracy.allowed_miss(magnitude[term], magnitude[term]))
      return true;
  }
  return false;
}

bool is_solution(const Model& model, const Iterate& point, const Options& options) {
  return error_ratios(model, point.x, Evaluation(model, point.x, point.u), Accuracy(options)).worst() <=
         Accuracy::wide_margin;
}

}  // namespace

bool ElasticPass::suits(const Model& model, const SolveContext& context) {
  return !is_single && context.is_convex && context.options.mode == Mode::qp && !steers_the_method(context.options) &&
         context.options.elastic == ElasticOptions() && BlockPivoting::suits(model);
}

std::optional<Outcome> ElasticPass::solve(const Model& model, const std::optional<Iterate>& last,
                                          const SolveContext& context) {
  Real rho = first_rho(model, last ? last->x : model.origin());
  std::optional<Iterate> guess = last;
  for (int raises = 0; raises <= most_raises; ++raises, rho *= rho_factor) {
    context.monitor.counts.penalty_increases += raises > 0 ? 1 : 0;
    std::optional<Outcome> outcome = solve_for(model, rho, guess, context);
    if (!outcome || outcome->termination == Termination::stopped) return outcome;
    const Iterate& point = outcome->iterate;
    if (std::ranges::none_of(point.states, is_violated)) return outcome;
    if (has_slight_violation(model, point, context.options)) break;
    if (std::optional<Outcome> proved = prove_infeasible(model, point, context)) return proved;
    guess = std::move(outcome->iterate);
  }
  return std::nullopt;
}

/// One copy of A serves all the models that are made here.
Model& ElasticPass::copy_of(const Model& model) {
  if (!elastic_) return elastic_.emplace(model);
  elastic_->copy_vectors(model);
  return *elastic_;
}

std::optional<Outcome> ElasticPass::solve_for(const Model& model, Real rho, const std::optional<Iterate>& guess,
                                              const SolveContext& context) {
  Model& elastic = copy_of(model);
  for (const Side side : {Side::lower, Side::upper})
    elastic.weight[side] = model.limit[side].array().isFinite().select(rho * model.measure[side], infinity);
  context.monitor.begin_phase(nullptr);
  return pivoting_.solve(elastic, guess, context).outcome;
}

std::optional<Outcome> ElasticPass::prove_infeasible(const Model& model, const Iterate& point,
                                                     const SolveContext& context) try {
  const Options& options = context.options;
  const ScopedTimer timer(context.monitor, &Times::working_set);
  if (!factors_) factors_.emplace(model, false);
  const auto rates = factors_->respond(*elastic_, point, {.weight = model.measure}, options, context.monitor);
  if (!rates || !(max_abs(model.H * rates->dx) <= noise::solve * max_abs(rates->du))) return std::nullopt;

  // Without the penalties x is the same, and free of the rounding errors that they bring.
  const Sides none{Vector::Zero(model.terms()), Vector::Zero(model.terms())};
  const auto plain = factors_->solve(model, point, {&model.g, &model.limit, &none}, options, context.monitor);
  if (!plain) return std::nullopt;
  Outcome outcome{Termination::minimizer, *plain};
  Iterate least{plain->x, rates->du, point.states};

  const Model violation = least_violation_model(model);
  least.x = outcome.iterate.x;
  clip(violation, violation.weight, least.u);
  if (!proves_violation(violation, least, options) || !is_solution(violation, least, options)) return std::nullopt;
  least.u = certificate_of(violation, least, options);
  const Model face = least_objective_model(model, violation, least.u);
  if (!(weigh_certificate(violation, violation.weight, least.u).residual <= noise::direction) ||
      !is_solution(face, outcome.iterate, options))
    return std::nullopt;
  outcome.infeasibility = {std::move(least), false, Infeasibility::Depth::least_objective};
  return outcome;
} catch (const TooMuchFill&) {
  return std::nullopt;
}

}  // namespace l1qp::L1QP_PRECISION
