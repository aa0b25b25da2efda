#pragma once

#include <string_view>

#include <l1qp/result.hpp>

namespace l1qp {

/// What the solvers that l1qp stands in for return for an outcome. docs/migration/ has the tables.
struct ExitCodes {
  int qpa;                  ///< inform%status
  int qpopt;                ///< inform
  int nag_qp;               ///< error%code
  std::string_view e04mfc;  ///< fail.code
  int e04nqf;               ///< ifail
};

ExitCodes exit_codes(const Summary& result);
ExitCodes exit_codes(const InputError& error);

/// A state as QPOPT, nag_qp and e04mfc number it, from -2 to 4; and back, which throws InputError on another number.
int istate(State state);
State state_of_istate(int istate);

/// The states of the variables and then the rows as e04nqf numbers them: 0 and 1 nonbasic, 2 superbasic, 3 basic.
std::vector<int> basis_states(const States& states);
/// And back, for a warm start; 4 and 5 are as 0 and 1. Throws InputError on another number.
States states_of_basis(const std::vector<int>& hs, int variables);

}  // namespace l1qp
