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

/// Every side that is finite and has a weight.
std::vector<Constraint> all_constraints(const Model& model);

/// The sides that the nonzero multipliers press on, the largest first.
std::vector<Constraint> support(const Vector& u, int n);

/// The states of a result, by term.
std::vector<State> states_by_term(const States& states);
/// The reverse. No states give none.
States states_of(const Iterate& iterate);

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
