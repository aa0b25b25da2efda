#include "cli/job.hpp"

namespace l1qp::cli {

std::vector<Flag> solve_flags() {
  return with_solver_flags({{"mode", "MODE", "qp (default), l1 or l1-bounded"},
                            {"rho-g", "R", "the penalty on the rows; in mode qp, its starting value"},
                            {"rho-b", "R", "the penalty on the bounds; in modes qp and l1-bounded, its starting value"},
                            {"warm-start", "RESULT", "start from an earlier JSON result"}});
}

ExitStatus solve_command(const Arguments& arguments) {
  Job job(arguments);
  std::optional<Result> earlier;
  if (const auto path = arguments.text("warm-start")) earlier = read_result(*path, job.problem());
  const Result result = job.run([&](const Options& options) {
    if (!earlier) return solve(job.problem(), options);
    Solver solver(job.problem(), options);
    solver.warm_start(*earlier);
    return solver.solve();
  });
  job.write("report", [&] { return to_html(result, job.problem(), job.history()); });
  job.present(result);
  return exit_status(result.status);
}

}  // namespace l1qp::cli
