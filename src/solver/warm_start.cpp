#include "solver/warm_start.hpp"

#include <fmt/core.h>

#include "check/goal_models.hpp"
#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

void complete(Result& earlier, const Problem& problem) {
  const int n = problem.columns();
  const int m = problem.rows();
  const bool has_states = !earlier.column_state.empty() || !earlier.row_state.empty();
  if (earlier.x.size() == 0 && has_states) earlier.x.setZero(n);
  if (earlier.y.size() == 0) earlier.y.setZero(m);
  if (earlier.z.size() == 0) earlier.z.setZero(n);
  if (has_states && earlier.column_state.empty()) earlier.column_state.assign(n, State::between);
  if (has_states && earlier.row_state.empty()) earlier.row_state.assign(m, State::between);
  const auto require_size = [](std::string_view name, int size, int needed) {
    if (size == needed) return;
    throw InputError(fmt::format("the warm start's {} has {} entries, but the problem needs {}", name, size, needed));
  };
  require_size("x", length(earlier.x), n);
  require_size("y", length(earlier.y), m);
  require_size("z", length(earlier.z), n);
  if (has_states) require_size("column_state", length(earlier.column_state), n);
  if (has_states) require_size("row_state", length(earlier.row_state), m);
  if (!earlier.x.allFinite() || !earlier.y.allFinite() || !earlier.z.allFinite()) {
    throw InputError("the warm start's x, y or z is not finite");
  }
}

/// A point from another solver is only near its limits. A term counts as on one if it is very near, or nearer than its
/// multiplier is to zero.
std::vector<State> states_at(const Problem& problem, const Iterate& point) {
  constexpr Real very_near = noise::update;
  constexpr Real never_near = digits(3);
  const Sides limits = limits_of(problem);
  const Vector values = stack(point.x, problem.rows() > 0 ? Vector(problem.A * point.x) : Vector());
  const Real multiplier_size = 1 + max_abs(point.u);
  std::vector<State> states(values.size(), State::between);
  for (int term = 0; term < length(values); ++term) {
    const Real value = values[term];
    const bool is_lower = std::abs(value - limits.lower[term]) <= std::abs(value - limits.upper[term]);
    const Real distance = std::abs(value - (is_lower ? limits.lower : limits.upper)[term]) / (1 + std::abs(value));
    const Real pressure = (is_lower ? point.u[term] : -point.u[term]) / multiplier_size;
    if (limits.lower[term] == limits.upper[term]) {
      states[term] = State::equal;
    } else if (distance <= std::max(very_near, std::min(pressure, never_near))) {
      states[term] = is_lower ? State::lower : State::upper;
    }
  }
  return states;
}

}  // namespace

void remember(WarmStart& warm, Outcome& outcome) {
  Iterate& iterate = outcome.iterate;
  // The start of a ray may lie far out, where rounding errors would swamp the next solve.
  const bool is_far = outcome.end == End::ray && !outcome.infeasibility;
  if (is_far || iterate.states.empty() || !iterate.x.allFinite() || !iterate.u.allFinite()) {
    warm = {};
    return;
  }
  warm.solution = iterate;
  warm.solution->is_interior = warm.solution->needs_crossover = false;
  warm.is_point_alone = false;
  warm.certificate.resize(0);
  warm.returned.resize(0);
  if (outcome.infeasibility) {
    warm.least_violation = outcome.infeasibility->least;
  } else {
    warm.least_violation.reset();
  }
}

void pull_in(Iterate& point, const Model& model) {
  constexpr Real far = 1 / digits(6);  // beyond that, a rounding of x passes the methods' tolerances
  const Vector& balance = model.units().balance;
  const Real typical = expected_size(model, balance, 0.25);  // low, so that stand-ins do not decide it
  const Real reach = far * (typical > 0 ? typical : max_abs(model.units().term.cwiseQuotient(balance)));
  const auto is_far = point.x.array().abs() > reach * balance.head(model.n()).array();
  if (!is_far.any()) return;
  for (int j = 0; j < model.n() && !point.states.empty(); ++j) {
    if (is_far[j]) point.states[j] = State::between;
  }
  point.x = is_far.select(model.origin(), point.x);
  point.u.setZero();
}

WarmStart as_warm_start(Result earlier, const Problem& problem) {
  const Vector certificate = earlier.certificate ? stack(earlier.certificate->z, earlier.certificate->y) : Vector();
  if (earlier.certificate && (length(certificate) != problem.columns() + problem.rows() || !certificate.allFinite()))
    throw InputError("the warm start's certificate does not fit the problem");
  complete(earlier, problem);
  Iterate solution{.x = earlier.x, .u = stack(earlier.z, earlier.y), .states = states_by_term(earlier)};
  if (problem.sense == Sense::maximize) solution.u *= -1;
  const bool is_point_alone = solution.states.empty() && max_abs(solution.u) == 0;
  if (solution.states.empty()) solution.states = states_at(problem, solution);
  if (!earlier.certificate)
    return {.solution = solution, .least_violation = std::nullopt, .is_point_alone = is_point_alone};

  Iterate least = solution;
  least.u = certificate;
  hold_pressed_terms(least);
  solution.u -= static_cast<Real>(earlier.rho.g) * least.u;
  return {.solution = solution, .least_violation = least};
}

WarmStart start_from_proof(const Result& proof, const Problem& problem) {
  WarmStart warm{.certificate = stack(proof.certificate->z, proof.certificate->y)};
  if (proof.least_violation) warm.least_violation = as_warm_start(proof, problem).least_violation;
  return warm;
}

void shift(WarmStart& warm, int columns, int rows) {
  const auto move_up = [](auto& values, int first, int end, int by) {
    if (by > 0 && length(values) > 0) std::copy(values.data() + first + by, values.data() + end, values.data() + first);
  };
  move_up(warm.returned, 0, length(warm.returned), columns);
  for (std::optional<Iterate>* part : {&warm.solution, &warm.least_violation}) {
    if (!*part) continue;
    Iterate& point = **part;
    const int n = length(point.x);
    move_up(point.x, 0, n, columns);
    move_up(point.u, 0, n, columns);
    move_up(point.states, 0, n, columns);
    move_up(point.u, n, length(point.u), rows);
    move_up(point.states, n, length(point.u), rows);
    point.superbasics.clear();
  }
}

void shift(WarmStart& warm, const Shift& from, const Problem& problem) {
  const int n = problem.columns();
  const auto require = [](const std::vector<int>& sources, int count, std::string_view what) {
    if (length(sources) != count || std::ranges::any_of(sources, [&](int k) { return k < -1 || k >= count; }))
      throw InputError(
          fmt::format("a shift needs an index from -1 to {} for each of the {} {}", count - 1, count, what));
  };
  require(from.columns, n, "variables");
  require(from.rows, problem.rows(), "rows");
  const auto moved_x = [&](const Vector& x) {
    return Vector(Vector::NullaryExpr(n, [&](Eigen::Index j) { return from.columns[j] < 0 ? 0 : x[from.columns[j]]; }));
  };
  if (warm.returned.size() > 0) warm.returned = moved_x(warm.returned);
  const Sides limits = limits_of(problem);
  for (std::optional<Iterate>* part : {&warm.solution, &warm.least_violation}) {
    if (!*part) continue;
    const Iterate old = std::move(**part);
    Iterate& point = part->emplace(Iterate{moved_x(old.x), Vector::Zero(old.u.size()), old.states});
    for (int term = 0; term < length(point.states); ++term) {
      const int source = term < n ? from.columns[term] : from.rows[term - n];
      const State fresh = limits.lower[term] == limits.upper[term] ? State::equal : State::between;
      point.states[term] = source < 0 ? fresh : old.states[source + (term < n ? 0 : n)];
      if (source >= 0) point.u[term] = old.u[source + (term < n ? 0 : n)];
    }
  }
}

void rearrange_rows(WarmStart& warm, const std::vector<int>& kept, int added) {
  for (std::optional<Iterate>* part : {&warm.solution, &warm.least_violation}) {
    if (!*part) continue;
    Iterate& iterate = **part;
    const int n = length(iterate.x);
    for (int k = 0; k < length(kept); ++k) {
      iterate.u[n + k] = iterate.u[n + kept[k]];
      iterate.states[n + k] = iterate.states[n + kept[k]];
    }
    iterate.u = stack(iterate.u.head(n + length(kept)), Vector::Zero(added));
    iterate.states.resize(n + length(kept));
    iterate.states.resize(length(iterate.u), State::between);
  }
}

}  // namespace l1qp::L1QP_PRECISION
