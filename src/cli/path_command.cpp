#include "cli/job.hpp"
#include "model/names.hpp"

namespace l1qp::cli {
namespace {

template <class Follow>
ExitStatus follow_and_present(const Arguments& arguments, Follow follow) {
  Job job(arguments, {"csv"});
  const auto found = job.run([&](const Options& options) { return follow(job.problem(), options); });
  job.outputs().write("csv", [&] { return to_csv(found, job.problem()); });
  job.outputs().write("report", [&] { return to_html(found, job.problem()); });
  job.present(found);
  return exit_status(found.status);
}

}  // namespace

std::vector<Flag> path_flags() {
  return with_solver_flags(
      {{"mode", "MODE", "l1 (default), or l1-bounded to keep to the bounds; with --vary, qp by default"},
       {"points", "N", "about how many values to visit, at most (default 200)"},
       {"vary", "NAME", "in place of rho, move this limit, or all that match a pattern"},
       {"side", "SIDE", "with --vary: lower or upper, where there are both"},
       {"from", "D", "with --vary: the least change of the limits"},
       {"to", "D", "with --vary: the largest change"},
       {"rho-g", "R", "with --vary: the penalty on the rows"},
       {"rho-b", "R", "with --vary: the penalty on the bounds"},
       {"csv", "FILE", "write the points as CSV"}});
}

ExitStatus path_command(const Arguments& arguments) {
  const int points = arguments.integer("points").value_or(PathOptions().points);
  if (const std::optional<std::string> name = arguments.text("vary")) {
    LimitPathOptions settings{
        .name = *name,
        .change = {arguments.number("from").value_or(-infinity), arguments.number("to").value_or(infinity)},
        .points = points};
    if (const auto side = arguments.text("side")) settings.side = parse_name<Side>(*side, "--side");
    return follow_and_present(arguments, [&](const Problem& problem, const Options& options) {
      return limit_path(problem, settings, options);
    });
  }
  if (arguments.count("side") + arguments.count("from") + arguments.count("to") > 0)
    throw InputError("--side, --from and --to need --vary");
  return follow_and_present(
      arguments, [&](const Problem& problem, const Options& options) { return path(problem, options, {points}); });
}

}  // namespace l1qp::cli
