#pragma once

#include <string>
#include <vector>

namespace l1qp::test {

struct Run {
  int status;  ///< -1 if a signal ended it.
  std::string out;
  std::string err;
};

struct RunSettings {
  bool has_terminal = false;  ///< As its standard error.
  int signal = 0;             ///< Sent once it has written to its standard error.
  std::string input = "/dev/null";
};

/// Runs the l1qp command that was built with these tests.
Run run(std::vector<std::string> arguments, RunSettings settings = {});

}  // namespace l1qp::test
