#include "penalty/rising_penalties.hpp"

#include "penalty/working_set_method.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// How far rho is put above the multipliers that it has to dominate. It is also how much rho must have grown before
/// a violation that has not shrunk suggests that there is no feasible point.
constexpr double margin = 100;
/// The most that rho may grow in all.
constexpr double most_growth = 1e10;

/// The rho at which a hard side's weight would equal the given multiplier, for the largest of them.
double rho_to_match(const Model& model, const Vector& u) {
  const Sides measure = model.finite_measure();
  const Array per_unit = (u.array() > 0).select(measure.lower, measure.upper);
  const Array weight = (u.array() > 0).select(model.weight.lower, model.weight.upper);
  return std::max(max_abs((weight == infinity).select(u.array() / per_unit, 0)), Real(1)) / model.cost_scale;
}

/// Multipliers from a guess are the best estimates. Otherwise the gradient stands in for those of the bounds.
ByKind first_rho(const Model& model, const Iterate& start, const Options& options) {
  const Vector estimates = start.states.empty() ? stack(model.gradient(start.x), Vector::Zero(model.m())) : start.u;
  const double automatic = margin * rho_to_match(model, estimates);
  return {.g = options.rho_g.value_or(automatic), .b = options.rho_b.value_or(automatic)};
}

ByKind hard_violation(const Model& model, const Terms& terms, const Vector& x) {
  const Vector excess = model.excess(model.values(x));
  ByKind sum;
  for (int term = 0; term < model.terms(); ++term) {
    if (terms.violates_hard_side(term)) (term < model.n() ? sum.b : sum.g) += std::abs(excess[term]);
  }
  return sum;
}

/// Whether a larger rho would stop the fall along a ray.
bool rho_can_bound(const Terms& terms, const SearchDirection& ray) {
  if (ray.curvature < 0) return false;
  for (int term = 0; term < terms.size(); ++term) {
    const Side side = ray.dc[term] > 0 ? Side::upper : Side::lower;
    if (std::abs(ray.dc[term]) > ray.least_pivot() && std::isfinite(terms.limit(term, side)) &&
        terms.is_hard(term, side)) {
      return true;
    }
  }
  return false;
}

class RisingPenalties {
 public:
  RisingPenalties(const Model& model, bool is_convex, Preconditioning& preconditioning, const Options& options,
                  Monitor& monitor)
      : model_(model),
        method_(model, is_convex, preconditioning, options, monitor),
        options_(options),
        monitor_(monitor) {}

  void start(const Iterate& start) {
    const ByKind rho = first_rho(model_, start, options_);
    if (model_.has_hard_side()) monitor_.consult(&Options::rho_g, &Options::rho_b);
    start.states.empty() ? method_.start_cold(start.x, rho) : method_.start_from(start, rho);
  }

  void minimize(Outcome& outcome) {
    outcome.end = raise_until_feasible();
    outcome.is_dead_point = method_.is_at_dead_point();
    if (outcome.end == End::ray) outcome.ray = method_.direction().dx();
  }

  [[nodiscard]] Iterate iterate() const { return method_.iterate(); }

 private:
  End raise_until_feasible() {
    ByKind at_pause = violation();
    while (true) {
      const std::optional<End> end = method_.minimize(options_.penalty.violation_check_interval);
      if (end && method_.terms().hard_violations() == 0) return *end;
      const ByKind now = violation();
      monitor_.consult(&PenaltyOptions::required_improvement);
      const ByKind due = shrunk(std::exchange(at_pause, now));
      if (!end) {
        if (growth_ < most_growth && (now.g > due.g || now.b > due.b)) raise(now.g > due.g, now.b > due.b);
      } else if (growth_ >= most_growth) {
        return End::conflict;
      } else if (*end == End::ray) {
        if (!rho_can_bound(method_.terms(), method_.direction())) return End::conflict;
        raise(true, true);
      } else {
        if (has_stalled(now)) return End::conflict;
        raise(now.g > 0 || now.b == 0, now.b > 0 || now.g == 0);
      }
    }
  }

  [[nodiscard]] ByKind violation() const {
    return method_.terms().hard_violations() > 0 ? hard_violation(model_, method_.terms(), method_.iterate().x)
                                                 : ByKind();
  }
  [[nodiscard]] ByKind shrunk(ByKind violation) const {
    return {options_.penalty.required_improvement.g * violation.g,
            options_.penalty.required_improvement.b * violation.b};
  }

  bool has_stalled(ByKind now) {
    if (judged_ && growth_ < margin * growth_when_judged_) return false;
    const std::optional<ByKind> before = std::exchange(judged_, now);
    growth_when_judged_ = growth_;
    return before && now.g + now.b > shrunk(*before).g + shrunk(*before).b;
  }

  /// A penalty without a factor jumps past the multipliers, and keeps up with the other whether it is due or not.
  void raise(bool is_g_due, bool is_b_due) {
    monitor_.consult(&PenaltyOptions::rho_g_factor, &PenaltyOptions::rho_b_factor);
    ByKind rho = method_.terms().rho();
    const double jump = margin * std::max({rho.g, rho.b, rho_to_match(model_, method_.iterate().u)});
    double step = 1;
    const auto raise_one = [&](double& penalty, std::optional<double> factor, bool is_due) {
      if (factor && !is_due) return;
      penalty = factor && penalty > 0 ? *factor * penalty : jump;
      if (is_due) step = std::max(step, factor.value_or(margin));
    };
    raise_one(rho.g, options_.penalty.rho_g_factor, is_g_due);
    raise_one(rho.b, options_.penalty.rho_b_factor, is_b_due);
    growth_ *= step;
    method_.set_rho(rho);
    ++monitor_.counts.penalty_increases;
  }

  const Model& model_;
  WorkingSetMethod method_;
  const Options& options_;
  Monitor& monitor_;
  double growth_ = 1;
  std::optional<ByKind> judged_;  // the violation when a stall was last looked for
  double growth_when_judged_ = 1;
};

}  // namespace

Outcome solve_by_penalties(const Model& model, bool is_convex, const Iterate& start, Preconditioning& preconditioning,
                           const Options& options, Monitor& monitor) {
  RisingPenalties method(model, is_convex, preconditioning, options, monitor);
  Outcome outcome = run_method(method, start, monitor);
  preconditioning.is_resumable = outcome.end != End::stopped && outcome.end != End::gave_up;
  return outcome;
}

}  // namespace l1qp::L1QP_PRECISION
