#include "cli/job.hpp"

namespace l1qp::cli {

std::vector<Flag> solve_flags() {
  return with_solver_flags(
      with_penalty_flags({{"warm-start", "RESULT", "start from an earlier JSON result"},
                          {"solution", "FILE", "write the table of states, values, limits, multipliers and slacks"}}));
}

ExitStatus solve_command(const Arguments& arguments) {
  const std::optional<std::string> start = arguments.text("start");
  if (arguments.count("warm-start") > 0 && start == "interior") {
    throw InputError("--warm-start and --start interior both say where to begin; give one of them");
  }
  Job job(arguments, {"solution"});
  std::optional<Result> earlier;
  if (const auto path = arguments.text("warm-start")) earlier = read_result(*path, job.problem());
  const Result result = job.run(
      [&](const Options& options) { return solve_with_files(job.problem(), options, earlier ? &*earlier : nullptr); });
  job.outputs().write("report", [&] { return to_html(result, job.problem(), job.history()); });
  job.outputs().write("solution", [&] { return to_solution_table(result, job.problem()); });
  job.present(result);
  if (const WarningHandler warn = arguments.warning_handler()) {
    KeywordWatch watch(job.options(), with_verbosity(preset_of(arguments), arguments.count("verbose")));
    watch.note(result);
    std::ranges::for_each(watch.warnings(), warn);
  }
  return exit_status(result.status);
}

}  // namespace l1qp::cli
