#include "cli/job.hpp"

namespace l1qp::cli {

std::vector<Flag> sensitivity_flags() {
  return with_solver_flags(with_penalty_flags(
      {{"only", "NAME", "range only these rows and variables, by name or pattern; may be repeated"}}));
}

ExitStatus sensitivity_command(const Arguments& arguments) {
  Job job(arguments);
  RangingOptions settings{.names = arguments.texts("only")};
  // A range that nobody will see is not worth its solve.
  if (!job.outputs().has("json") && !job.outputs().has("report")) settings.most = job.detail().rows;
  const Ranging found = job.run([&](const Options& options) { return ranging(job.problem(), settings, options); });
  job.outputs().write("report", [&] { return to_html(found, job.problem()); });
  job.present(found);
  return exit_status(found.cut_short_by.value_or(found.result.status));
}

}  // namespace l1qp::cli
