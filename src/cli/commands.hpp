#pragma once

#include <vector>

#include "cli/arguments.hpp"

namespace l1qp::cli {

enum ExitStatus { success = 0, failure = 1, bad_input = 2, infeasible = 3, unbounded = 4, limit_reached = 5 };

struct Command {
  std::string_view name;
  std::string_view operands;
  std::string_view purpose;
  std::vector<Flag> (*flags)();
  ExitStatus (*run)(const Arguments&);
};

std::vector<Flag> solve_flags();
ExitStatus solve_command(const Arguments& arguments);

std::vector<Flag> verify_flags();
ExitStatus verify_command(const Arguments& arguments);

std::vector<Flag> explain_flags();
ExitStatus explain_command(const Arguments& arguments);

std::vector<Flag> path_flags();
ExitStatus path_command(const Arguments& arguments);

std::vector<Flag> sensitivity_flags();
ExitStatus sensitivity_command(const Arguments& arguments);

std::vector<Flag> tune_flags();
ExitStatus tune_command(const Arguments& arguments);

std::vector<Flag> options_flags();
ExitStatus options_command(const Arguments& arguments);

std::vector<Flag> compare_flags();
ExitStatus compare_command(const Arguments& arguments);

std::vector<Flag> convert_flags();
ExitStatus convert_command(const Arguments& arguments);

}  // namespace l1qp::cli
