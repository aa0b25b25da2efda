#include "solver/result_builder.hpp"

#include <fmt/core.h>

namespace l1qp {
namespace {

/// A term this near a limit, relative to its size, is on it.
constexpr Real on_limit = digits(10);

/// Outside the working set, a term's state is a matter of its value alone.
std::vector<State> final_states(const Model& model, const Iterate& iterate) {
  std::vector<State> states = iterate.states;
  states.resize(model.terms(), State::between);
  const Vector excess = model.excess(model.values(iterate.x));
  const Vector reach = model.reach(iterate.x);
  for (int term = 0; term < model.terms(); ++term) {
    if (is_on_limit(states[term]) || states[term] == State::held) continue;
    const bool is_within = std::abs(excess[term]) <= on_limit * (1 + reach[term]);
    states[term] = is_within ? State::between : excess[term] < 0 ? State::below : State::above;
  }
  return states;
}

/// The least rho, for each kind, at which the multipliers of the hard sides are within their weights.
ByKind sufficient_rho(const Model& model, const Vector& u) {
  const Array ratio = u.array() / (u.array() > 0).select(model.measure.lower, model.measure.upper).array();
  return {.g = max_abs(ratio.tail(model.m())), .b = max_abs(ratio.head(model.n()))};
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

Status status_of(const Finding& finding, bool is_convex) {
  const Answer& answer = finding.answer;
  if (answer.outcome == Outcome::stopped) return answer.stop;
  if (answer.outcome == Outcome::violated) return Status::numerical_failure;
  if (finding.certificate) return Status::infeasible;
  if (answer.outcome == Outcome::unbounded) return Status::unbounded;
  if (answer.outcome == Outcome::dead_point) return Status::dead_point;
  return is_convex ? Status::optimal : Status::local_minimizer;
}

std::string infeasibility_message(const Finding& finding) {
  if (finding.is_hard_conflict) return "the hard constraints conflict among themselves; the certificate says which";
  if (finding.answer.outcome == Outcome::unbounded) {
    return "no point is feasible; x has the least violation, and among such points the objective has no limit";
  }
  return "no point is feasible; x has the least violation, and the best objective among such points";
}

std::string message_of(const Result& result, const Finding& finding) {
  switch (result.status) {
    case Status::optimal:
      return "x is a global solution";
    case Status::local_minimizer:
      return "the problem is not convex; x is a local solution";
    case Status::dead_point:
      return "the problem is not convex; x meets the necessary conditions for a local solution, but not the sufficient "
             "ones";
    case Status::infeasible:
      return infeasibility_message(finding);
    case Status::unbounded:
      return "the objective improves without limit along the ray from x";
    case Status::iteration_limit:
      return "the iteration limit was reached; x is the best point so far";
    case Status::time_limit:
      return "the time limit was reached; x is the best point so far";
    case Status::interrupted:
      return "the solve was interrupted; x is the best point so far";
    default:
      return finding.answer.cause.empty() ? "rounding errors kept the method from a feasible point"
                                          : finding.answer.cause;
  }
}

}  // namespace

ByKind fixed_rho(const Options& options) { return {.g = options.rho_g.value_or(1), .b = options.rho_b.value_or(1)}; }

Result build_result(const Problem& problem, const Model& model, const Options& options, Finding finding,
                    bool is_convex) {
  const int n = model.n();
  const int m = model.m();
  Iterate& iterate = finding.answer.iterate;
  if (!iterate.x.allFinite()) iterate = {.x = model.origin(), .u = iterate.u, .states = {}};
  if (!iterate.u.allFinite()) iterate.u.setZero();

  Result result;
  result.status = status_of(finding, is_convex);
  result.message = message_of(result, finding);
  result.method = options.method;
  result.mode = options.mode;
  result.rho = sufficient_rho(model, iterate.u);
  if (result.status == Status::unbounded) result.ray = finding.answer.ray / max_abs(finding.answer.ray);
  if (result.status == Status::infeasible) {
    const Vector& certificate = *finding.certificate;
    result.certificate = Certificate{.y = certificate.tail(m), .z = certificate.head(n)};
    result.least_violation = options.mode != Mode::qp || !finding.is_hard_conflict;
    if (finding.is_hard_conflict || finding.answer.outcome == Outcome::unbounded) {
      result.rho = {};
      iterate.u.setZero();
    } else {
      const Real threshold = exact_penalty(model, iterate.u, certificate);
      result.rho.g = result.rho.b = threshold > 0 ? threshold : 1;
      iterate.u += result.rho.g * certificate;
    }
  }
  if (options.mode != Mode::qp) result.rho.g = fixed_rho(options).g;
  if (options.mode == Mode::l1) result.rho.b = fixed_rho(options).b;

  result.x = iterate.x;
  result.y = model.sense * iterate.u.tail(m);
  result.z = model.sense * iterate.u.head(n);
  result.objective = model.sense * model.objective(result.x);

  // A penalty of zero removes its sides from the model, but the user still wants to know where they stand.
  const bool has_lost_sides = options.mode != Mode::qp && (result.rho.g == 0 || result.rho.b == 0);
  const std::optional<Model> whole = has_lost_sides ? std::optional(make_model(problem, Mode::qp, {})) : std::nullopt;
  const Model& with_all_sides = whole ? *whole : model;
  result.violation = with_all_sides.violation(model.values(result.x));
  result.merit =
      result.objective + model.sense * (result.rho.g * result.violation.g + result.rho.b * result.violation.b);
  const std::vector<State> states = final_states(with_all_sides, iterate);
  result.column_state.assign(states.begin(), states.begin() + n);
  result.row_state.assign(states.begin() + n, states.end());
  return result;
}

}  // namespace l1qp
