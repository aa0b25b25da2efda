#include "cli/job.hpp"

namespace l1qp::cli {

std::vector<Flag> solve_flags() {
  return with_solver_flags(with_penalty_flags({{"warm-start", "RESULT", "start from an earlier JSON result"}}));
}

ExitStatus solve_command(const Arguments& arguments) {
  const std::optional<std::string> start = arguments.text("start");
  if (arguments.count("warm-start") > 0 && (start == "cold" || start == "interior")) {
    throw InputError("--warm-start and --start both say where to begin; give one of them");
  }
  Job job(arguments);
  std::optional<Result> earlier;
  if (const auto path = arguments.text("warm-start")) earlier = read_result(*path, job.problem());
  const Result result = job.run([&](const Options& options) {
    if (!earlier) return solve(job.problem(), options);
    Solver solver(job.problem(), options);
    solver.warm_start(*earlier);
    return solver.solve();
  });
  job.outputs().write("report", [&] { return to_html(result, job.problem(), job.history()); });
  job.present(result);
  return exit_status(result.status);
}

}  // namespace l1qp::cli
