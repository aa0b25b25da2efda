#include "check/result_builder.hpp"

#include <fmt/core.h>

#include "check/diagnosis.hpp"
#include "model/constraints.hpp"
#include "model/evaluation.hpp"
#include "model/names.hpp"
#include "model/ray.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Whether a term is violated is a matter of its value alone: the method may hold a violated term, or count as
/// violated one that is on its limit. Returns how many are.
int mark_violated(std::vector<State>& states, int first, const Sides& limits, const Vector& values,
                  const Vector& magnitude, Precision precision, const Model& model) {
  const bool is_rough = precision == Precision::single_precision;
  const Real on_limit = is_rough ? Real(1e-5) : Real(1e-9);
  const Real rounding = is_rough ? Real(1e-5) : Real(1e-13);
  const Real* const lower = limits.lower.data() + first;
  const Real* const upper = limits.upper.data() + first;
  const Real* const value = values.data() + first;
  const Real* const size = magnitude.data() + first;
  State* __restrict const state = states.data();
  int count = 0;
  for (int k = 0, end = length(states); k < end; ++k) {
    Real room = rounding * size[k];
    // Only a slight excess needs the model's units, which a small re-solve would rather not find.
    const Real excess = std::max(lower[k] - value[k], value[k] - upper[k]);
    const bool is_plain = is_violated(state[k]) && excess > noise::estimate * size[k] && excess > on_limit;
    if (excess > room && !is_plain) room += on_limit * model.units().fine(first + k);
    const State inside = is_violated(state[k]) ? State::between : state[k];
    const State not_below = value[k] - upper[k] > room ? State::above : inside;
    state[k] = lower[k] - value[k] > room ? State::below : not_below;
    count += is_violated(state[k]) ? 1 : 0;
  }
  return count;
}

/// With v the multipliers of the least objective and c the certificate, v + rho c are the multipliers of the l1
/// problem for every rho from some threshold on. Returns that threshold.
Real exact_penalty(const Model& model, const Vector& v, const Vector& certificate) {
  Real rho = 0;
  for (int term = 0; term < model.terms(); ++term) {
    const Real c = certificate[term];
    const bool is_lower = c != 0 ? c > 0 : v[term] > 0;
    const Real sign = is_lower ? 1 : -1;
    const Real near = (is_lower ? model.measure.lower : model.measure.upper)[term];
    const Real far = model.is_equality(term) ? (is_lower ? model.measure.upper : model.measure.lower)[term] : 0;
    // -rho far <= sign (v + rho c) <= rho near
    const Real room = sign * v[term] > 0 ? near - sign * c : far + sign * c;
    if (room > 0) rho = std::max(rho, std::abs(v[term]) / room);
  }
  return rho;
}

Status status_of(const Outcome& outcome, bool is_convex) {
  if (outcome.end == End::stopped) return outcome.stop;
  if (!outcome.satisfies_hard_sides()) return Status::numerical_failure;
  if (outcome.infeasibility) return Status::infeasible;
  if (outcome.end == End::ray) return Status::unbounded;
  if (outcome.is_dead_point) return Status::dead_point;
  return is_convex ? Status::optimal : Status::local_minimizer;
}

void describe_infeasibility(Result& result, const Problem& problem, const Outcome& outcome) {
  const Infeasibility& proof = *outcome.infeasibility;
  std::string& text = result.message;
  if (proof.depth == Infeasibility::Depth::first_proof) {
    text = "no point is feasible; the solve stopped at the first proof, so others may violate less than x";
  } else if (proof.is_among_hard_sides) {
    text = "these hard constraints conflict among themselves: " + name_largest(problem, proof.least.u);
  } else {
    text = "no point is feasible; x has the least violation";
    if (proof.depth == Infeasibility::Depth::least_violation) {
      if (!outcome.cause.empty()) text += ", but " + outcome.cause;
    } else {
      text += outcome.end == End::ray ? ", and among such points the objective has no limit"
                                      : ", and the best objective among such points";
    }
  }
}

std::string_view message_of(const Result& result, const Outcome& outcome) {
  if (!is_claim(result.status) && !outcome.cause.empty()) return outcome.cause;
  switch (result.status) {
    case Status::optimal:
      if (!result.minimizer) return "x is a global solution";
      return result.minimizer == Minimizer::strong ? "x is the only solution"
                                                   : "x is a global solution, perhaps not the only one";
    case Status::local_minimizer:
      return "the problem is not convex; x is a local solution";
    case Status::dead_point:
      return "the problem is not convex; x meets the necessary conditions for a local solution, but not the sufficient "
             "ones";
    case Status::unbounded:
      return "the objective improves without limit along the ray from x";
    case Status::iteration_limit:
      return "the iteration limit was reached; x is the best point so far";
    case Status::time_limit:
      return "the time limit was reached; x is the best point so far";
    case Status::objective_limit:
      return "the objective has passed its limit at x, so the problem may be unbounded";
    case Status::freedom_limit:
      return "the reduced Hessian would have to grow past the limit on the degrees of freedom; x is the best point so "
             "far";
    case Status::interrupted:
      return "the solve was interrupted; x is the best point so far";
    default:
      return "rounding errors kept the method from a feasible point";
  }
}

/// A hard side that a solution misses within the tolerance counts as satisfied, but the message names it.
void note_misses(Result& result, const Problem& problem, const Model& model) {
  if (result.violated_rows + result.violated_bounds == 0) return;
  Vector missed;
  for (int term = 0; term < model.terms(); ++term) {
    const bool is_bound = term < model.n();
    State& state = is_bound ? result.column_state[term] : result.row_state[term - model.n()];
    if (!is_violated(state)) continue;
    const Real excess = model.excess(term, is_bound ? result.x[term] : result.c[term - model.n()]);
    if (excess == 0 || model.weight.pressed(term, -excess) < infinity) continue;
    if (missed.size() == 0) missed.setZero(model.terms());
    missed[term] = excess;
    state = State::between;
    --(is_bound ? result.violated_bounds : result.violated_rows);
  }
  if (missed.size() == 0) return;
  result.message += fmt::format("; within the feasibility tolerance, by {:.1e} at most, it misses {}", max_abs(missed),
                                name_largest(problem, missed));
}

/// Says what a claim about the relaxation proves of the problem with its integer variables.
void note_integers(Result& result, const Problem& problem) {
  constexpr Real whole_tolerance = Real(1e-6);  // that of the usual integer solvers
  Vector fractions = Vector::Zero(problem.columns());
  for (const int j : problem.integer_columns) {
    const Real fraction = std::abs(result.x[j] - std::round(result.x[j]));
    fractions[j] = fraction > whole_tolerance ? fraction : 0;
  }
  if (result.status == Status::infeasible) {
    result.message += "; that holds with the integer variables too, but mending this relaxation may not mend them";
  } else if (result.status == Status::unbounded) {
    result.message += "; this is the relaxation, and with whole numbers the problem may be infeasible instead";
  } else if (max_abs(fractions) == 0) {
    result.message += "; only the relaxation was solved, but its integer variables are all whole";
  } else {
    result.message = fmt::format(
        "only the relaxation was solved; with whole numbers the problem may be worse, or infeasible. Fractional: {}",
        name_largest(problem, fractions, ""));
  }
}

void clear_findings(Result& result) {
  result.minimizer.reset();
  result.bounding_rho.reset();
  result.least_violation = false;
  result.strategy.reset();
  result.ray.reset();
  if (result.status != Status::infeasible) result.certificate.reset();
  result.relaxation.reset();
  result.crossings.clear();
}

void set_multipliers(Result& result, const Model& model, const Vector& u) {
  result.y = model.sense * u.tail(model.m());
  result.z = model.sense * u.head(model.n());
}

void write_proof(Result& result, const Model& model, const Outcome& outcome) {
  const auto& [least, is_among_hard_sides, depth, residuals] = *outcome.infeasibility;
  Certificate& certificate = result.certificate ? *result.certificate : result.certificate.emplace();
  certificate.y = least.u.tail(model.m());
  certificate.z = least.u.head(model.n());
  result.least_violation =
      depth != Infeasibility::Depth::first_proof && (result.mode != Mode::qp || !is_among_hard_sides);
  if (depth != Infeasibility::Depth::least_objective || outcome.end == End::ray) {
    result.rho = {};
    return set_multipliers(result, model, Vector::Zero(model.terms()));
  }
  const Real threshold = exact_penalty(model, outcome.iterate.u, least.u);
  result.rho.g = result.rho.b = threshold > 0 ? threshold : 1;
  set_multipliers(result, model, outcome.iterate.u);
  result.y += static_cast<Real>(model.sense * result.rho.g) * certificate.y;
  result.z += static_cast<Real>(model.sense * result.rho.g) * certificate.z;
}

/// The user's penalties where the mode fixes them, and otherwise the raised ones.
ByKind reported_rho(ByKind raised, const Options& options) {
  return {.g = options.mode != Mode::qp ? fixed_rho(options).g : raised.g,
          .b = options.mode == Mode::l1 ? fixed_rho(options).b : raised.b};
}

}  // namespace

void write_result(Result& result, const Problem& problem, const Model& model, const Options& options, Outcome& outcome,
                  bool is_convex, Evaluator& evaluator) {
  Iterate& iterate = outcome.iterate;
  if (!iterate.x.allFinite()) iterate = {.x = model.origin(), .u = iterate.u, .states = {}};
  if (!iterate.u.allFinite()) iterate.u.setZero();

  result.status = status_of(outcome, is_convex);
  clear_findings(result);
  result.method = options.method;
  result.mode = options.mode;
  result.precision = is_single ? Precision::single_precision : Precision::double_precision;
  result.x = iterate.x;
  set_multipliers(result, model, iterate.u);
  result.rho = model.sufficient_rho(iterate.u);
  // Whoever asks only for a feasible point does not expect it to be the only one.
  const bool has_objective = options.mode != Mode::qp || !model.H.is_zero() || max_abs(model.g) > 0;
  if (is_solved(result.status) && has_objective) result.minimizer = outcome.minimizer;
  if (result.status == Status::unbounded)
    result.ray = examine_ray(model, model.weight, result.x, outcome.ray, Accuracy(options)).direction;
  if (result.status == Status::infeasible) {
    write_proof(result, model, outcome);
    describe_infeasibility(result, problem, outcome);
  } else {
    result.message = message_of(result, outcome);
  }
  if (outcome.infeasibility && !is_claim(result.status)) result.message += ", and no point seems to be feasible";
  result.rho = reported_rho(result.rho, options);

  assign_states(result, iterate);
  const bool is_evaluated = outcome.infeasibility && outcome.infeasibility->residuals;
  measure_point(result, problem, model, is_evaluated ? evaluator.evaluation() : evaluator.evaluate(model, result));
  if (is_solved(result.status)) note_misses(result, problem, model);
  if (is_claim(result.status) && !problem.integer_columns.empty()) note_integers(result, problem);
  if (options.mode == Mode::qp && has_square_weights(problem))
    result.message += "; the square weights count only in the modes l1 and l1-bounded";
}

void note_raised_diagonal(Result& result, const Model& model, const Vector& raise) {
  const double added = model.sense * raise.dot(result.x.cwiseAbs2()) / 2;
  result.objective -= added;
  result.merit -= added;
  result.message +=
      fmt::format("; H is convex but for rounding, so its diagonal was raised by {:.1e} at most", max_abs(raise));
}

void measure_point(Result& result, const Problem& problem, const Model& model) {
  measure_point(result, problem, model, Evaluation(model, result.x, Vector::Zero(model.terms())));
}

void measure_point(Result& result, const Problem& problem, const Model& model, const Evaluation& at_x) {
  const Vector& values = at_x.values;
  const Vector& magnitude = at_x.magnitude;
  result.objective = model.sense * at_x.objective;
  result.c = values.tail(model.m());
  // A penalty or a weight of zero removes its sides from the model, but the user still wants to know where they stand.
  const Sides restored = model.has_dropped_sides ? limits_of(problem) : Sides();
  const Sides& limits = model.has_dropped_sides ? restored : model.limit;
  result.violation =
      model.has_dropped_sides ? make_model(problem, Mode::qp, {}).violation(values) : model.violation(values);
  result.merit = result.objective + model.sense * (result.rho.g * result.violation.g +
                                                   result.rho.b * result.violation.b + model.squares(values));
  result.column_state.resize(model.n(), State::between);
  result.row_state.resize(model.m(), State::between);
  result.violated_bounds = mark_violated(result.column_state, 0, limits, values, magnitude, result.precision, model);
  result.violated_rows = mark_violated(result.row_state, model.n(), limits, values, magnitude, result.precision, model);
}

}  // namespace l1qp::L1QP_PRECISION
