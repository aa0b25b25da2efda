#pragma once

#include <string>
#include <vector>

namespace l1qp::cli {

enum ExitStatus { success = 0, failure = 1, bad_input = 2, infeasible = 3, unbounded = 4, limit_reached = 5 };

/// Each takes the words after its name.
ExitStatus solve_command(const std::vector<std::string>& words);
ExitStatus verify_command(const std::vector<std::string>& words);

}  // namespace l1qp::cli
