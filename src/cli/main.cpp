#include <array>
#include <cstdio>
#include <cstdlib>
#include <new>

#include <fmt/core.h>

#include <l1qp/types.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/manual.hpp"
#include "cli/ranks.hpp"
#include "support/os.hpp"
#include "support/parallel.hpp"

namespace l1qp::cli {
namespace {

constexpr auto commands = std::to_array<Command>({
    {"solve", "FILE", "solve an MPS, QPS, LP, QPLIB or JSON file, plain or compressed", solve_flags, solve_command},
    {"verify", "FILE RESULT", "check a JSON result, from any solver, against the problem", verify_flags,
     verify_command},
    {"explain", "FILE", "why it is infeasible, and the smallest change that mends it", explain_flags, explain_command},
    {"sensitivity", "FILE", "prices, and how far each cost and limit can move", sensitivity_flags, sensitivity_command},
    {"path", "FILE", "objective against violation, as rho grows or a limit moves", path_flags, path_command},
    {"compare", "FILE...", "the methods, or several specfiles, side by side", compare_flags, compare_command},
    {"tune", "FILE...", "search the options, and write the best as a specfile", tune_flags, tune_command},
    {"options", "", "print a commented specfile of the values in force", options_flags, options_command},
    {"convert", "IN OUT", "write a problem in another format", convert_flags, convert_command},
});

std::string usage() {
  std::string text = "l1qp solves quadratic programs, feasible or not.\n\n";
  for (const Command& command : commands) {
    text += fmt::format("  l1qp {:<22}{}\n", fmt::format("{} {}", command.name, command.operands), command.purpose);
  }
  return text + "\nA file named - is standard input or output. `l1qp COMMAND --help` lists a command's flags.\n";
}

ExitStatus run(const std::vector<std::string>& words) {
  if (words.empty()) {
    print_error(usage());
    return bad_input;
  }
  for (const Command& command : commands) {
    if (words[0] != command.name) continue;
    const Arguments arguments(command.name, command.operands, command.flags(), {words.begin() + 1, words.end()});
    if (!arguments.help()) return command.run(arguments);
    print(*arguments.help());
    return success;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    print(usage());
  } else if (words[0] == "--manual") {
    print(manual_page(commands));
  } else if (words[0] == "--version") {
    print(fmt::format("l1qp {}\n", version()));
  } else {
    throw InputError(fmt::format("\"{}\" is not a command; `l1qp --help` lists them", words[0]));
  }
  return success;
}

ExitStatus complain(std::string_view cause, ExitStatus status) {
  print_error("l1qp: ");
  print_error(cause);
  print_error("\n");
  return status;
}

ExitStatus run_or_complain(int argc, char** argv) {
  try {
    return run({argv + 1, argv + argc});
  } catch (const InputError& error) {
    return complain(error.what(), bad_input);
  } catch (const std::bad_alloc&) {
    return complain("out of memory", failure);
  } catch (const std::exception& error) {
    return complain(error.what(), failure);
  }
}

}  // namespace
}  // namespace l1qp::cli

int main(int argc, char** argv) {
  l1qp::cli::join_ranks();
  l1qp::os::prepare_process();
  const int status = l1qp::cli::run_or_complain(argc, argv);
  // Every output is complete, so a job that a limit left behind is not waited for. MPI must be finalized, though.
  if (l1qp::has_detached_work() && l1qp::cli::ranks() == nullptr) {
    std::fflush(nullptr);
    std::_Exit(status);
  }
  return status;
}
