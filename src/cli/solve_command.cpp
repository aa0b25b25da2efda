#include <l1qp/l1qp.hpp>

#include "cli/arguments.hpp"
#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "cli/summary.hpp"

namespace l1qp::cli {
namespace {

std::vector<Flag> flags() {
  return {{"mode", "MODE", "qp (default), l1 or l1-bounded"},
          {"rho-g", "R", "the penalty on the rows; in mode qp, its starting value"},
          {"rho-b", "R", "the penalty on the bounds; in modes qp and l1-bounded, its starting value"},
          {"method", "METHOD", "penalty (default)"},
          {"start", "START", "where the first working set comes from: auto (default), interior or cold"},
          {"warm-start", "RESULT", "start from an earlier JSON result"},
          {"preconditioner", "KIND", "auto (default), exact, identity or band"},
          {"time-limit", "S", "stop after S seconds of wall-clock time"},
          {"iteration-limit", "N", "stop after N working-set iterations"},
          {"json", "FILE", "write the result as JSON; with -, standard output holds nothing else"},
          relax_integers_flag,
          {"verbose,v", nullptr, "a line for each iteration, on standard error; -vv adds detail"},
          quiet_flag};
}

Options options_from(const Arguments& arguments) {
  Options options;
  options.mode = arguments.choice("mode", options.mode);
  options.method = arguments.choice("method", options.method);
  options.start = arguments.choice("start", options.start);
  options.preconditioner = arguments.choice("preconditioner", options.preconditioner);
  options.rho_g = arguments.number("rho-g");
  options.rho_b = arguments.number("rho-b");
  options.time_limit = arguments.number("time-limit").value_or(options.time_limit);
  options.iteration_limit = arguments.whole_number("iteration-limit").value_or(options.iteration_limit);
  if (arguments.count("warm-start") > 0 && options.start != Start::automatic) {
    throw InputError("--warm-start and --start both say where to begin; give one of them");
  }
  validate(options);
  return options;
}

Result solve_with_progress(const Problem& problem, Options options, const std::optional<Result>& earlier,
                           int verbosity) {
  const ProgressDisplay display(verbosity, options);
  options.interrupt = catch_interrupts();
  if (!earlier) return solve(problem, options);
  Solver solver(problem, options);
  solver.warm_start(*earlier);
  return solver.solve();
}

ExitStatus exit_status(Status status) {
  switch (status) {
    case Status::infeasible:
      return infeasible;
    case Status::unbounded:
      return unbounded;
    case Status::numerical_failure:
      return failure;
    case Status::unsupported:
      return bad_input;
    default:
      return is_solved(status) ? success : limit_reached;
  }
}

}  // namespace

ExitStatus solve_command(const std::vector<std::string>& words) {
  const Arguments arguments("solve", {"FILE"}, flags(), words);
  if (arguments.help()) {
    print(*arguments.help());
    return success;
  }
  const Options options = options_from(arguments);
  const int verbosity = arguments.count("quiet") > 0 ? -1 : arguments.count("verbose");
  std::optional<OutputFile> json;
  if (const auto path = arguments.text("json")) {
    std::error_code ignored;
    if (std::filesystem::equivalent(*path, arguments.operand(0), ignored)) {
      throw InputError(*path + ": --json would overwrite the problem");
    }
    json.emplace(*path);
  }

  const Problem problem = arguments.read_problem();
  std::optional<Result> earlier;
  if (const auto path = arguments.text("warm-start")) earlier = read_result(*path, problem);
  const Result result = solve_with_progress(problem, options, earlier, verbosity);

  if (json) json->write(to_json(result, problem));
  if (verbosity >= 0 && !(json && json->is_standard_output())) print(summary(problem, result, verbosity > 1));
  return exit_status(result.status);
}

}  // namespace l1qp::cli
