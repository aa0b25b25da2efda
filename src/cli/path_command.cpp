#include "cli/job.hpp"

namespace l1qp::cli {

std::vector<Flag> path_flags() {
  return with_solver_flags({{"mode", "MODE", "l1 (default), or l1-bounded to keep to the bounds"},
                            {"points", "N", "about how many values of rho to visit, at most (default 200)"},
                            {"csv", "FILE", "write the points as CSV"}});
}

ExitStatus path_command(const Arguments& arguments) {
  PathOptions settings;
  settings.points = arguments.integer("points").value_or(settings.points);
  Job job(arguments, {"csv"});
  const Path found = job.run([&](const Options& options) { return path(job.problem(), options, settings); });
  job.outputs().write("csv", [&] { return to_csv(found, job.problem()); });
  job.outputs().write("report", [&] { return to_html(found, job.problem()); });
  job.present(found);
  return exit_status(found.status);
}

}  // namespace l1qp::cli
