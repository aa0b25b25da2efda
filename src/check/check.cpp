#include "check/check.hpp"

#include <fmt/core.h>

#include "check/diagnosis.hpp"
#include "check/goal_models.hpp"
#include "model/certificate.hpp"
#include "model/ray.hpp"
#include "model/residuals.hpp"
#include "precond/curvature.hpp"
#include "precond/rounded_convexity.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

class Check {
 public:
  Check(const Model& model, const Result& result, const CheckSettings& settings, Evaluator& evaluator,
        const Deadline& deadline)
      : model_(model), result_(result), settings_(settings), evaluator_(evaluator), deadline_(deadline) {}

  Verdict run() {
    if (!is_claim(result_.status)) {
      fail(fmt::format("the status {} claims nothing", to_string(result_.status)));
    } else if (!result_.x.allFinite() || !result_.y.allFinite() || !result_.z.allFinite()) {
      fail("x, y or z is not finite");
    } else {
      check_objective();
      if (is_solved(result_.status)) check_solution();
      if (result_.status == Status::unbounded) check_ray();
      if (result_.status == Status::infeasible) check_certificate();
    }
    verdict_.holds = verdict_.fault.empty();
    return verdict_;
  }

 private:
  void fail(std::string fault) {
    if (verdict_.fault.empty()) verdict_.fault = std::move(fault);
  }
  void require_small(std::string_view what, double error) {
    if (!(error <= settings_.accuracy.optimality))
      fail(fmt::format("{} is {:.1e}, above the tolerance {:.1e}", what, error, settings_.accuracy.optimality));
  }
  [[nodiscard]] Vector multipliers() const { return model_.sense * stack(result_.z, result_.y); }

  void check_objective() {
    const Evaluation& at_x = evaluator_.evaluate(model_, result_);
    const Real objective = model_.sense * at_x.objective;
    if (result_.objective == objective && std::isfinite(objective)) return;
    const Real rounding =
        epsilon * model_.dual_magnitude(result_.x, Vector::Zero(model_.terms())).dot(result_.x.cwiseAbs());
    if (!(std::abs(result_.objective - objective) <=
          settings_.accuracy.optimality * (settings_.accuracy.cost(model_) + std::abs(objective)) + 16 * rounding)) {
      fail(fmt::format("the objective is given as {}, but q(x) is {}", result_.objective, objective));
    }
  }

  void require_feasible() {
    require_small("the primal residual", verdict_.residuals.primal);
    if (const double ratio = evaluator_.error_ratios(settings_.accuracy).primal; !(ratio <= 1))
      fail(fmt::format("a constraint is missed by {:.2g} times what the feasibility tolerance allows", ratio));
  }

  void check_solution() {
    verdict_.residuals = evaluator_.residuals(settings_.accuracy);
    require_feasible();
    require_small("the dual residual", verdict_.residuals.dual);
    require_small("the complementarity residual", verdict_.residuals.complementarity);
    if (verdict_.fault.empty()) check_curvature();
  }

  /// Each status needs H to be positive semidefinite on the null space of some terms: the hard equalities for a global
  /// minimiser, the terms that their multipliers keep in place for a local one, and all active terms for a dead point.
  void check_curvature() {
    if (settings_.is_convex ? *settings_.is_convex : is_convex(model_.H, settings_.max_factor_entries, deadline_))
      return;
    const Vector u = multipliers();
    const Vector values = model_.values(result_.x);
    const Vector magnitude = model_.magnitude(result_.x);
    Flags kept(model_.terms());
    for (int term = 0; term < model_.terms(); ++term) {
      const Real most = model_.weight.lower[term];
      const Real least = -model_.weight.upper[term];
      const Real distance = std::min(std::abs(values[term] - model_.limit.lower[term]),
                                     std::abs(values[term] - model_.limit.upper[term]));
      const bool is_active = distance <= 2 * settings_.accuracy.allowed_miss(model_, term, magnitude[term]);
      const bool is_pressed = (u[term] != 0 || model_.is_equality(term)) && least < u[term] && u[term] < most;
      // A violated square curves as well, and its own curvature is not in H.
      const bool is_curved = model_.price(term, u[term] > 0 ? Side::lower : Side::upper, values[term]) >
                             model_.weight.pressed(term, u[term]);
      const bool is_fixed = model_.is_hard_equality(term);
      kept[term] =
          static_cast<char>(result_.status == Status::optimal
                                ? is_fixed
                                : is_curved || (is_active && (is_pressed || result_.status == Status::dead_point)));
    }
    const Real tolerance =
        result_.status == Status::optimal ? convexity_margin : static_cast<Real>(settings_.accuracy.optimality);
    if (negative_curvature(model_.H, model_.A, kept, tolerance, settings_.max_factor_entries, deadline_)) {
      fail(fmt::format("H has negative curvature along a direction that the status {} rules out",
                       to_string(result_.status)));
    }
  }

  void check_ray() {
    if (!result_.ray) return fail("the result has no ray");
    verdict_.residuals.primal = evaluator_.residuals(settings_.accuracy).primal;
    verdict_.residuals.proof = examine_ray(model_, model_.weight, result_.x, *result_.ray, settings_.accuracy).residual;
    require_feasible();
    if (verdict_.residuals.proof == infinity) fail("the objective does not fall for ever along the ray");
    require_small("the ray's residual", verdict_.residuals.proof);
  }

  void check_certificate() {
    if (!result_.certificate) return fail("the result has no certificate");
    const Vector u = stack(result_.certificate->z, result_.certificate->y);
    // In the penalty modes only hard sides can be infeasible.
    Model violation = result_.mode == Mode::qp ? least_violation_model(model_) : hard_violation_model(model_);
    const Farkas proof = weigh_certificate(violation, model_.weight, u, settings_.accuracy);
    verdict_.residuals.proof = proof.residual;
    if (!(proof.gap > proof.noise)) fail("the certificate's limits do not add up to a contradiction");
    require_small("the certificate's residual", proof.residual);
    if (!result_.least_violation) return;

    // Within the weights, the certificate's sum is a lower bound on the violation of every point.
    const Farkas bound = weigh_certificate(violation, violation.weight, u, settings_.accuracy);
    const ByKind reached = violation.violation(violation.values(result_.x));
    const Real total = reached.g + reached.b;
    const Vector magnitude = model_.magnitude(result_.x);
    const Vector missed = violation.excess(violation.values(result_.x)).cwiseAbs();
    const Real rounding = 4 * epsilon * u.cwiseAbs().dot(magnitude) + missed.cwiseMin(noise::sum * magnitude).sum();
    verdict_.residuals.primal = primal_residual(violation, result_.x, settings_.accuracy);
    verdict_.residuals.complementarity =
        std::max(std::abs(total - bound.gap) - rounding, Real(0)) / (settings_.accuracy.cost(violation) + total);
    require_small("the certificate's residual within the weights", bound.residual);
    require_small("the violation of the hard sides", verdict_.residuals.primal);
    require_small("the gap between the violation and the certificate's sum", verdict_.residuals.complementarity);
    if (result_.mode == Mode::qp && result_.rho.g > 0) check_least_objective(violation, u);
  }

  /// The multipliers are those of q on the points of least violation, plus rho times the certificate.
  void check_least_objective(const Model& violation, const Vector& certificate) {
    const Model face = least_objective_model(model_, violation, certificate);
    const Vector added = result_.rho.g * certificate;
    const Residuals residuals =
        optimality_residuals(face, result_.x, multipliers() - added, 4 * epsilon * added, settings_.accuracy);
    verdict_.residuals.dual = std::max(residuals.dual, residuals.complementarity);
    require_small("the residual of the best objective among the points of least violation", verdict_.residuals.dual);
  }

  const Model& model_;
  const Result& result_;
  const CheckSettings& settings_;
  Evaluator& evaluator_;
  const Deadline& deadline_;
  Verdict verdict_;
};

}  // namespace

Verdict check_claim(const Model& model, const Result& result, const CheckSettings& settings, const Deadline& deadline) {
  Evaluator evaluator;
  Verdict verdict = Check(model, result, settings, evaluator, deadline).run();
  if (verdict.holds || is_convex(model.H, settings.max_factor_entries, deadline)) return verdict;

  // The claim may be about the convex H of which this one is a rounding.
  const std::optional<Vector> raise = rounding_that_convexifies(model, settings.max_factor_entries, deadline);
  if (!raise) return verdict;
  Model convex = model;
  convex.H = raised(model.H, *raise);
  Result claim = result;
  claim.objective += model.sense * raise->dot(result.x.cwiseAbs2()) / 2;
  return Check(convex, claim, {settings.accuracy, settings.max_factor_entries, true}, evaluator, deadline).run();
}

void confirm(Result& result, const Problem& problem, const Model& model, std::optional<bool> is_convex,
             const Options& options, Evaluator& evaluator, Monitor& monitor) {
  const ScopedTimer timer(monitor, &Times::check);
  const bool is_rough = result.precision == Precision::single_precision;
  const CheckSettings settings{Accuracy(options, is_rough), options.max_factor_entries, is_convex};
  result.tolerance = settings.accuracy.optimality;
  if (is_claim(result.status)) {
    const Verdict verdict = Check(model, result, settings, evaluator, monitor.deadline).run();
    result.residuals = verdict.residuals;
    if (verdict.holds) return;
    result.message = fmt::format("the method ended as {}, but {}", to_string(result.status), verdict.fault);
    result.status = Status::numerical_failure;
    result.ray.reset();
    result.certificate.reset();
    result.least_violation = false;
  }
  const Vector u = model.sense * stack(result.z, result.y);
  result.residuals = optimality_residuals(model, result.x, u);
  if (result.status != Status::numerical_failure) return;
  result.message += is_rough ? ". Try double precision" : ". " + diagnose(problem, model, result.x, u);
}

}  // namespace l1qp::L1QP_PRECISION
