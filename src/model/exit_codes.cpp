#include <algorithm>
#include <array>

#include <l1qp/exit_codes.hpp>

namespace l1qp {
namespace {

constexpr std::array istates{-2, 1, 0, 2, -1, 3, 4};  // in the order of State

constexpr ExitCodes bad_input{-3, 6, 301, "NE_BAD_PARAM", 2};

}  // namespace

ExitCodes exit_codes(const Summary& result) {
  switch (result.status) {
    case Status::optimal:
    case Status::local_minimizer:
      if (result.minimizer != Minimizer::weak) return {0, 0, 0, "NE_NOERROR", 0};
      [[fallthrough]];
    case Status::dead_point:
      return {0, 1, 101, "NW_SOLN_NOT_UNIQUE", 4};
    case Status::infeasible:
      return {-5, 3, 202, "NW_NOT_FEASIBLE", 5};
    case Status::unbounded:
    case Status::objective_limit:
      return {-7, 2, 201, "NE_UNBOUNDED", 6};
    case Status::iteration_limit:
      return {-18, 4, 102, "NW_TOO_MANY_ITER", 7};
    case Status::time_limit:
      return {-19, 4, 102, "NW_TOO_MANY_ITER", 7};
    case Status::interrupted:
      return {-82, 4, 102, "NW_TOO_MANY_ITER", 7};  // -82 is not QPA's own, but that of other GALAHAD packages
    case Status::freedom_limit:
      return {-18, 5, 203, "NW_TOO_MANY_ITER", 8};
    case Status::numerical_failure:
      return {-16, 4, 102, "NW_OVERFLOW_WARN", 10};
    case Status::unsupported:
      if (result.method == Method::two_phase_dense) return {-1, 6, 320, "NE_ALLOC_FAIL", 12};
      return {-3, 6, 301, "NE_BAD_PARAM", 11};
  }
  return bad_input;
}

ExitCodes exit_codes(const InputError& error) {
  ExitCodes codes = bad_input;
  if (error.fault() == InputError::Fault::upper_triangle) codes.qpa = -23;
  return codes;
}

int istate(State state) { return istates.at(static_cast<std::size_t>(state)); }

State state_of_istate(int istate) {
  const auto found = std::ranges::find(istates, istate);
  if (found == istates.end()) throw InputError("a state is " + std::to_string(istate) + ", but must be from -2 to 4");
  return static_cast<State>(found - istates.begin());
}

std::vector<int> basis_states(const States& states) {
  constexpr std::array numbers{3, 0, 3, 1, 3, 0, 0};  // in the order of State
  std::vector<int> all;
  for (const std::vector<State>* part : {&states.column_state, &states.row_state}) {
    for (const State state : *part) all.push_back(numbers.at(static_cast<std::size_t>(state)));
  }
  for (const Constraint& one : states.superbasics) {
    all.at(one.index + (one.kind == Constraint::Kind::row ? states.column_state.size() : 0)) = 2;
  }
  return all;
}

States states_of_basis(const std::vector<int>& hs, int variables) {
  constexpr std::array by_number{State::lower,   State::upper, State::between,
                                 State::between, State::lower, State::upper};
  if (variables < 0 || variables > std::ssize(hs)) throw InputError("hs must list the variables, and then the rows");
  States states;
  for (int k = 0; k < std::ssize(hs); ++k) {
    if (hs[k] < 0 || hs[k] >= std::ssize(by_number))
      throw InputError("hs holds " + std::to_string(hs[k]) + ", but must be from 0 to 5");
    const bool is_row = k >= variables;
    (is_row ? states.row_state : states.column_state).push_back(by_number.at(hs[k]));
    if (hs[k] == 2)
      states.superbasics.push_back(
          {is_row ? Constraint::Kind::row : Constraint::Kind::bound, is_row ? k - variables : k});
  }
  return states;
}

}  // namespace l1qp
