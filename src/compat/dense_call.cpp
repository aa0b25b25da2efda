#include "compat/dense_call.hpp"

namespace l1qp::compat {

Problem problem_with_limits(int n, int m, const double* lower, const double* upper) {
  Problem problem;
  problem.g.setZero(n);
  problem.A.resize(m, n);
  problem.xl = Vector::Map(lower, n);
  problem.xu = Vector::Map(upper, n);
  problem.cl = Vector::Map(lower + n, m);
  problem.cu = Vector::Map(upper + n, m);
  return problem;
}

void write_stacked(const Vector& variables, const Vector& rows, double* out) {
  std::ranges::copy(rows, std::ranges::copy(variables, out).out);
}

Result dense_start(const Problem& problem, const double* x, const int* istates) {
  const int n = problem.columns();
  Result start;
  start.x = Vector::Map(x, n);
  for (int k = 0; istates != nullptr && k < n + problem.rows(); ++k) {
    // A violated or temporarily fixed constraint starts outside the working set.
    const State state = state_of_istate(istates[k]);
    (k < n ? start.column_state : start.row_state)
        .push_back(istates[k] >= 1 && istates[k] <= 3 ? state : State::between);
  }
  return start;
}

void write_istates(const States& states, int* out) {
  std::ranges::transform(states.row_state, std::ranges::transform(states.column_state, out, istate).out, istate);
}

double objective_or_violation(const Summary& result) {
  const bool is_feasible = is_solved(result.status) || result.violated_rows + result.violated_bounds == 0;
  return is_feasible ? result.objective : result.violation.g + result.violation.b;
}

}  // namespace l1qp::compat
