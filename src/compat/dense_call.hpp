#pragma once

#include <l1qp/l1qp.hpp>

namespace l1qp::compat {

/// A problem with these limits, which list the variables and then the rows; the other parts are zero.
Problem problem_with_limits(int n, int m, const double* lower, const double* upper);

/// The entries for the variables, and then those for the rows.
void write_stacked(const Vector& variables, const Vector& rows, double* out);

/// Where a dense solver starts: at x, and with the working set of `istates` unless that is null.
Result dense_start(const Problem& problem, const double* x, const int* istates);

void write_istates(const States& states, int* out);

/// What these solvers return as the objective: the sum of the violations, unless x is feasible.
double objective_or_violation(const Summary& result);

}  // namespace l1qp::compat
