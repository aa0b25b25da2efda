#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// Between a Constraint and a term as Model numbers them, for a problem with n variables.
inline Constraint constraint_of(int term, Side side, int n) {
  return term < n ? Constraint{Constraint::Kind::bound, term, side} : Constraint{Constraint::Kind::row, term - n, side};
}
inline int term_of(const Constraint& constraint, int n) {
  return constraint.kind == Constraint::Kind::row ? n + constraint.index : constraint.index;
}

std::string name_of(const Problem& problem, const Constraint& constraint);
Real limit_of(const Problem& problem, const Constraint& constraint);
void set_limit(Problem& problem, const Constraint& constraint, Real limit);
Real weight_of(const Problem& problem, const Constraint& constraint);
Real square_weight_of(const Problem& problem, const Constraint& constraint);
int priority_of(const Problem& problem, const Constraint& constraint);
/// Whether it is a limit of zero on a variable, or a side of an equation whose right side is zero: a sign or a balance.
bool is_structure(const Problem& problem, const Constraint& constraint);
/// Throws InputError unless the problem has it.
void require_constraint(const Problem& problem, const Constraint& constraint);

/// Every side that is finite and has a weight.
std::vector<Constraint> all_constraints(const Model& model);

/// The sides that the nonzero multipliers press on, the largest first.
std::vector<Constraint> support(const Vector& u, int n);

/// The entries that are not zero, and the reverse. That throws InputError on a constraint that the problem lacks.
std::vector<Multiplier> sparse_multipliers(const Vector& u, int n);
Vector dense_multipliers(const std::vector<Multiplier>& entries, const Problem& problem);

/// Replaces all the limits and weights, which are given by term, and drops the priorities.
void set_terms(Problem& problem, const Sides& limits, const Sides& weights);

/// With q = 0 and no priorities.
Problem constraints_of(const Problem& problem);

/// The states of a result, by term.
std::vector<State> states_by_term(const States& states);
/// The reverse. No states give none.
States states_of(const Iterate& iterate);
/// The same, in the memory that `states` has.
void assign_states(States& states, const Iterate& iterate);

struct Violation {
  Constraint constraint;
  Real value;
  Real limit;
};

/// The rows and bounds that the result's x violates, the worst first.
std::vector<Violation> violations(const Problem& problem, const Result& result);

/// Throws InputError unless the result has an x, multipliers and states of the problem's sizes.
void require_fit(const Result& result, const Problem& problem);

}  // namespace l1qp::L1QP_PRECISION
