#include "check/goal_models.hpp"

#include "model/certificate.hpp"
#include "model/residuals.hpp"
#include "support/magnitudes.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

constexpr Real rounding_margin = 8;
/// A multiplier within this share of the multiplier tolerance from zero or from its weight is taken to be there.
constexpr Real noise_share = Real(0.01);

/// What the rounding of data may explain in a conflict: its equations may depend on one another; its rows have
/// fractional entries, so their limits may be rounded too; or it has only bounds and rows of whole numbers.
enum class Suspect { equations, limits, nothing };

/// The part of each violation that is beyond the feasibility tolerance. A term's size is taken from its limit here,
/// since x may be anywhere, unless it is among dependent equations. In a model with an objective, only the hard sides
/// count.
Vector intolerable_excess(const Model& model, const Vector& x, const Options& options, Suspect suspect) {
  const Accuracy accuracy(options);
  // The default tolerance is there for rounded data. Where there are none, only the method's own errors are excused.
  const Accuracy exact(100 * working_tolerance(options));
  const Vector magnitude = model.magnitude(x);
  Vector excess = model.excess(model.values(x));
  for (int term = 0; term < model.terms(); ++term) {
    if (excess[term] == 0) continue;
    const bool counts = !model.has_objective || model.weight.pressed(term, -excess[term]) == infinity;
    const Real limit = model.limit.pressed(term, -excess[term]);
    const Real unit = accuracy.unit(model, term);
    Real allowed = accuracy.allowed_violation(std::abs(limit), magnitude[term], unit);
    if (suspect == Suspect::equations) allowed = accuracy.allowed_miss(limit, magnitude[term], unit);
    if (suspect == Suspect::nothing && !accuracy.is_loosened)
      allowed = std::min(allowed, exact.allowed_violation(0, magnitude[term], model.units().fine(term)));
    excess[term] = counts ? excess[term] - std::clamp(excess[term], -allowed, allowed) : 0;
  }
  return excess;
}

/// Whether the limits still contradict each other if every figure is off by far more than the tolerance. A limit of
/// zero is exact.
bool survives_rounding(const Model& model, const Iterate& solution, const Options& options) {
  const Vector magnitude = model.magnitude(solution.x);
  Real gap = 0;
  Real size = 0;
  for (int term = 0; term < model.terms(); ++term) {
    const Real u = solution.u[term];
    const Real limit = model.limit.pressed(term, u);
    if (u == 0 || std::isinf(limit)) continue;
    gap += u * limit;
    size += std::abs(u) * (magnitude[term] + (limit != 0 ? model.units().term[term] + std::abs(limit) : 0));
  }
  return gap > size * std::sqrt(Accuracy(options).feasibility);
}

Suspect what_may_be_rounded(const Model& model, const Vector& u) {
  if (model.exact().limits) return Suspect::nothing;
  const Vector parts = u.cwiseAbs().cwiseProduct(model.units().balance);
  const Real least = 10 * rounded_dependence * max_abs(parts);
  bool has_other_terms = false;
  for (int term = 0; term < model.terms(); ++term) {
    has_other_terms = has_other_terms || (parts[term] > least && (term < model.n() || !model.is_equality(term)));
  }
  if (!has_other_terms) return Suspect::equations;
  for (int j = 0; j < model.n(); ++j) {
    for (Entry entry(model.A, j); entry; ++entry) {
      if (parts[model.n() + entry.row()] > least && !is_exact_figure(entry.value())) return Suspect::limits;
    }
  }
  return Suspect::nothing;
}

/// Cx with each product rounded before it is added, as a program without fused multiply-adds finds it.
Vector plain_values(const Model& model, const Vector& x) {
  Vector values = stack(x, Vector::Zero(model.m()));
  for (int j = 0; j < model.n(); ++j) {
    for (Entry entry(model.A, j); entry; ++entry) {
      const volatile Real product = entry.value() * x[j];
      values[model.n() + entry.row()] += product;
    }
  }
  return values;
}

/// It keeps the units of the terms.
Model without_objective(const Model& given) {
  static_cast<void>(given.units());
  Model model = given;
  model.H = Hessian(SparseMatrix(model.n(), model.n()));
  model.g.setZero();
  model.f = 0;
  model.square = {};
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
  violation.known_units.measure_violation(violation);
  return violation;
}

Model least_violation_model(const Model& model) {
  Model violation = without_objective(model);
  violation.weight = model.measure;
  violation.known_units.measure_violation(violation);
  return violation;
}

Model hardened_model(Model model, Real rho) {
  for (const Side side : {Side::lower, Side::upper}) {
    model.measure[side] = model.limit[side].array().isFinite().select(model.weight[side] / rho, 1);
    model.weight[side].setConstant(infinity);
  }
  return model;
}

bool is_feasible(const Model& model, const Vector& x, const Options& options) {
  const Suspect suspect = model.exact().limits && !is_single ? Suspect::nothing : Suspect::limits;
  return max_abs(intolerable_excess(model, x, options, suspect)) == 0 && x.allFinite();
}

bool proves_violation(const Model& violation_model, const Iterate& solution, const Options& options) {
  Suspect suspect = what_may_be_rounded(violation_model, solution.u);
  if (survives_rounding(violation_model, solution, options)) suspect = Suspect::nothing;
  const Real rounding = rounding_margin * epsilon * solution.u.cwiseAbs().dot(violation_model.magnitude(solution.x));
  return (-solution.u)
             .cwiseProduct(intolerable_excess(violation_model, solution.x, options, suspect))
             .cwiseMax(0)
             .sum() > rounding;
}

bool is_certificate(const Model& violation_model, const Vector& u, const Options& options) {
  const Accuracy accuracy(options);
  return weigh_certificate(violation_model, violation_model.weight, u, accuracy).holds(accuracy);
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
  // Along a chain of rows, the tiniest entries may be what the proof rests on.
  if (is_certificate(violation_model, certificate, options) || !is_certificate(violation_model, solution.u, options))
    return certificate;
  return (certificate.array() == 0).select(solution.u, certificate);
}

void drop_idle_entries(const Model& violation_model, const Vector& x, const Options& options, Vector& certificate) {
  const auto share =
      static_cast<Real>(std::min(1000 * options.multiplier_tolerance, Accuracy(options).optimality / 10));
  const Vector size = violation_model.term_sizes();
  const Real largest = max_abs(certificate);
  const Real radius = max_abs(violation_model.units().term.head(length(x))) + max_abs(x);
  std::vector<std::pair<Real, int>> by_worth;
  for (int term = 0; term < violation_model.terms(); ++term) {
    const Real entry = std::abs(certificate[term]);
    if (entry == 0 || violation_model.is_equality(term) || entry * std::max(size[term], Real(1)) > share * largest)
      continue;
    const Real width = violation_model.limit.upper[term] - violation_model.limit.lower[term];
    by_worth.emplace_back(entry * std::min(width, size[term] * radius), term);
  }
  std::sort(by_worth.begin(), by_worth.end());
  const ByKind violation = violation_model.violation(violation_model.values(x));
  double budget = share * (violation.g + violation.b);
  Vector shorter = certificate;
  for (const auto& [worth, term] : by_worth) {
    if ((budget -= worth) >= 0) shorter[term] = 0;
  }
  if (shorter != certificate && is_certificate(violation_model, shorter, options)) certificate = std::move(shorter);
}

void trim_rounding(const Model& face, Iterate& point) {
  constexpr int most_rows = 8;
  const int n = face.n();
  const Vector magnitude = face.magnitude(point.x);
  Vector excess = face.excess(plain_values(face, point.x));
  for (int count = 0; count < most_rows && face.m() > 0; ++count) {
    Eigen::Index row = 0;
    const Real worst = excess.tail(face.m()).cwiseAbs().maxCoeff(&row);
    if (worst <= 10 * noise::update || worst > 4 * noise::sum * magnitude[n + row]) return;
    // A change in the last term of a sum leaves the roundings of the others as they are.
    int j = n - 1;
    while (j >= 0 && (point.states[j] != State::between || face.A.coeff(row, j) == 0)) --j;
    if (j < 0) return;
    Vector x = point.x;
    x[j] -= excess[n + row] / face.A.coeff(row, j);
    const Vector trimmed = face.excess(plain_values(face, x));
    if (!(trimmed.lpNorm<1>() < excess.lpNorm<1>())) return;
    point.x = std::move(x);
    excess = trimmed;
  }
}

Model least_objective_model(const Model& model, const Model& violation_model, const Vector& certificate) {
  static_cast<void>(model.units());  // for the face to keep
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

std::optional<Iterate> as_start(const Iterate& solution, const Model& from, const Model& to) {
  if (solution.states.empty()) return std::nullopt;
  Iterate start = carried_over(solution, from, to);
  start.u.setZero();
  const Vector excess = to.excess(to.values(start.x));
  for (int term = 0; term < to.terms(); ++term) {
    if (is_on_limit(start.states[term])) continue;
    start.states[term] = excess[term] < 0 ? State::below : excess[term] > 0 ? State::above : State::between;
  }
  return start;
}

void hold_pressed_terms(Iterate& least) {
  for (int term = 0; term < length(least.states); ++term) {
    if (least.u[term] != 0 && least.states[term] == State::between)
      least.states[term] = least.u[term] > 0 ? State::lower : State::upper;
  }
}

Iterate least_violation_at(const Iterate& best, const Model& face, const Model& violation_model, Vector certificate) {
  Iterate least = as_start(best, face, violation_model).value_or(best);
  least.u = std::move(certificate);
  for (int term = 0; term < length(least.states); ++term) {
    if (least.u[term] == 0 && is_violated(least.states[term])) least.states[term] = State::between;  // by rounding
  }
  hold_pressed_terms(least);
  return least;
}

Outcome with_proof(Outcome least, const Model& violation_model, bool is_among_hard_sides, const Options& options) {
  if (least.end != End::solved || !proves_violation(violation_model, least.iterate, options)) return least;
  least.infeasibility = {least.iterate, is_among_hard_sides};
  least.infeasibility->least.u = certificate_of(violation_model, least.iterate, options);
  return least;
}

Real spare_violation(const Model& violation_model, const Vector& certificate, const Vector& x, const Options& options) {
  const Real total = std::max(gap_of(violation_model.limit, certificate), Real(0));
  const Real rounding = noise::sum * violation_model.magnitude(x).dot(violation_model.finite_measure().lower);
  return static_cast<Real>(Accuracy(options).optimality * (Accuracy(options).cost(violation_model) + total) / 2) +
         rounding;
}

Infeasibility::Depth wanted_depth(const Options& options) {
  using Depth = Infeasibility::Depth;
  const auto& [mode, objective, weight] = options.elastic;
  if (!mode && !objective && !weight) return Depth::least_objective;
  return mode != 0 && objective == 2 ? Depth::least_violation : Depth::first_proof;
}

}  // namespace l1qp::L1QP_PRECISION
