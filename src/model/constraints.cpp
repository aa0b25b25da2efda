#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

Vector Problem::*vector_of(const Constraint& constraint) {
  if (constraint.kind == Constraint::Kind::row) return constraint.side == Side::lower ? &Problem::cl : &Problem::cu;
  return constraint.side == Side::lower ? &Problem::xl : &Problem::xu;
}

Real absent_limit(Side side) { return side == Side::lower ? -infinity : infinity; }

Real entry_of(const Weights& weights, const Constraint& constraint, Real absent) {
  const Vector& side = constraint.side == Side::lower ? weights.lower : weights.upper;
  return side.size() > 0 ? side[constraint.index] : absent;
}

}  // namespace

std::string name_of(const Problem& problem, const Constraint& constraint) {
  return constraint.kind == Constraint::Kind::row ? problem.row_name(constraint.index)
                                                  : problem.column_name(constraint.index);
}

Real limit_of(const Problem& problem, const Constraint& constraint) {
  const Vector& limits = problem.*vector_of(constraint);
  const bool is_absent = limits.size() == 0 || std::abs(limits[constraint.index]) >= infinite_limit;
  return is_absent ? absent_limit(constraint.side) : limits[constraint.index];
}

Real weight_of(const Problem& problem, const Constraint& constraint) {
  return entry_of(constraint.kind == Constraint::Kind::row ? problem.row_weights : problem.bound_weights, constraint,
                  1);
}

Real square_weight_of(const Problem& problem, const Constraint& constraint) {
  const bool is_row = constraint.kind == Constraint::Kind::row;
  return entry_of(is_row ? problem.row_square_weights : problem.bound_square_weights, constraint, 0);
}

int priority_of(const Problem& problem, const Constraint& constraint) {
  const Priorities& sides =
      constraint.kind == Constraint::Kind::row ? problem.row_priorities : problem.bound_priorities;
  const Eigen::VectorXi& priorities = constraint.side == Side::lower ? sides.lower : sides.upper;
  return priorities.size() > 0 ? priorities[constraint.index] : 0;
}

bool is_structure(const Problem& problem, const Constraint& constraint) {
  const auto is_zero = [&](Side side) { return limit_of(problem, {constraint.kind, constraint.index, side}) == 0; };
  return constraint.kind == Constraint::Kind::bound ? is_zero(constraint.side)
                                                    : is_zero(Side::lower) && is_zero(Side::upper);
}

void require_constraint(const Problem& problem, const Constraint& constraint) {
  const int count = constraint.kind == Constraint::Kind::row ? problem.rows() : problem.columns();
  if (constraint.index < 0 || constraint.index >= count)
    throw InputError("a constraint's index is outside the problem");
}

void set_limit(Problem& problem, const Constraint& constraint, Real limit) {
  require_constraint(problem, constraint);
  const int count = constraint.kind == Constraint::Kind::row ? problem.rows() : problem.columns();
  Vector& limits = problem.*vector_of(constraint);
  if (limits.size() == 0) limits.setConstant(count, absent_limit(constraint.side));
  limits[constraint.index] = limit;
}

std::vector<Constraint> all_constraints(const Model& model) {
  std::vector<Constraint> constraints;
  for (int term = 0; term < model.terms(); ++term) {
    if (model.limit.lower[term] > -infinity) constraints.push_back(constraint_of(term, Side::lower, model.n()));
    if (model.limit.upper[term] < infinity) constraints.push_back(constraint_of(term, Side::upper, model.n()));
  }
  return constraints;
}

std::vector<Constraint> support(const Vector& u, int n) {
  std::vector<Constraint> sides;
  for (int term = 0; term < length(u); ++term) {
    if (u[term] != 0) sides.push_back(constraint_of(term, u[term] > 0 ? Side::lower : Side::upper, n));
  }
  std::ranges::stable_sort(sides, std::greater(),
                           [&](const Constraint& side) { return std::abs(u[term_of(side, n)]); });
  return sides;
}

std::vector<Multiplier> sparse_multipliers(const Vector& u, int n) {
  std::vector<Multiplier> entries;
  for (int term = 0; term < length(u); ++term) {
    if (u[term] != 0) entries.push_back({constraint_of(term, u[term] > 0 ? Side::lower : Side::upper, n), u[term]});
  }
  return entries;
}

Vector dense_multipliers(const std::vector<Multiplier>& entries, const Problem& problem) {
  Vector u = Vector::Zero(problem.columns() + problem.rows());
  for (const auto& [constraint, value] : entries) {
    require_constraint(problem, constraint);
    u[term_of(constraint, problem.columns())] += static_cast<Real>(value);
  }
  return u;
}

void set_terms(Problem& problem, const Sides& limits, const Sides& weights) {
  const int n = problem.columns();
  const int m = problem.rows();
  problem.xl = limits.lower.head(n);
  problem.xu = limits.upper.head(n);
  problem.cl = limits.lower.tail(m);
  problem.cu = limits.upper.tail(m);
  problem.bound_weights = {weights.lower.head(n), weights.upper.head(n)};
  problem.row_weights = {weights.lower.tail(m), weights.upper.tail(m)};
  problem.row_priorities = problem.bound_priorities = {};
}

Problem constraints_of(const Problem& problem) {
  Problem bare;
  bare.g.setZero(problem.columns());
  bare.A = problem.rows() > 0 ? problem.A : SparseMatrix(0, problem.columns());
  for (const auto limits : {&Problem::xl, &Problem::xu, &Problem::cl, &Problem::cu}) bare.*limits = problem.*limits;
  bare.row_weights = problem.row_weights;
  bare.bound_weights = problem.bound_weights;
  return bare;
}

std::vector<State> states_by_term(const States& states) {
  std::vector<State> all = states.column_state;
  all.insert(all.end(), states.row_state.begin(), states.row_state.end());
  return all;
}

void assign_states(States& states, const Iterate& iterate) {
  const int n = length(iterate.x);
  const auto first_row = iterate.states.begin() + std::min(n, length(iterate.states));
  states.column_state.assign(iterate.states.begin(), first_row);
  states.row_state.assign(first_row, iterate.states.end());
  states.superbasics.clear();
  for (const int term : iterate.superbasics) states.superbasics.push_back(constraint_of(term, Side::lower, n));
}

States states_of(const Iterate& iterate) {
  States states;
  assign_states(states, iterate);
  return states;
}

std::vector<Violation> violations(const Problem& problem, const Result& result) {
  const int n = problem.columns();
  const Vector values = stack(result.x, problem.rows() > 0 ? Vector(problem.A * result.x) : Vector());
  const std::vector<State> states = states_by_term(result);
  std::vector<Violation> found;
  for (int term = 0; term < length(states); ++term) {
    if (!is_violated(states[term])) continue;
    const Constraint constraint = constraint_of(term, states[term] == State::below ? Side::lower : Side::upper, n);
    found.push_back({constraint, values[term], limit_of(problem, constraint)});
  }
  std::ranges::stable_sort(found, std::greater(), [](const Violation& one) { return std::abs(one.value - one.limit); });
  return found;
}

void require_fit(const Result& result, const Problem& problem) {
  const int n = problem.columns();
  const int m = problem.rows();
  if (length(result.x) == n && length(result.z) == n && length(result.column_state) == n && length(result.y) == m &&
      length(result.row_state) == m) {
    return;
  }
  throw InputError(
      "the result does not have a value, a multiplier and a state for each variable and row of the problem");
}

}  // namespace l1qp::L1QP_PRECISION
