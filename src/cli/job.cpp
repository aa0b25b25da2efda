#include "cli/job.hpp"

#include <fmt/core.h>

namespace l1qp::cli {
namespace {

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

bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::error_code ignored;
  return std::filesystem::equivalent(a, b, ignored) || a.lexically_normal() == b.lexically_normal();
}

/// No output may overwrite an input or another output. A result may replace the one that it started from.
std::map<std::string, OutputFile> open_outputs(const Arguments& arguments, std::vector<std::string> flags) {
  flags.insert(flags.end(), {"json", "report"});
  std::vector<std::pair<std::string, std::string>> taken{{"the problem", arguments.operand(0)}};
  if (const auto weights = arguments.text("weights")) taken.emplace_back("the weights", *weights);
  std::map<std::string, OutputFile> outputs;
  for (const std::string& flag : flags) {
    const std::optional<std::string> path = arguments.text(flag);
    if (!path) continue;
    for (const auto& [owner, other] : taken) {
      if (is_same_file(*path, other)) throw InputError(fmt::format("{}: --{} would overwrite {}", *path, flag, owner));
    }
    taken.emplace_back("the output of --" + flag, *path);
    outputs.emplace(flag, *path);
  }
  return outputs;
}

}  // namespace

std::vector<Flag> with_solver_flags(std::vector<Flag> own) {
  own.insert(own.end(), {{"method", "METHOD", "penalty (default)"},
                         {"start", "START", "where the first working set comes from: auto (default), interior or cold"},
                         {"preconditioner", "KIND", "auto (default), exact, identity or band"},
                         {"time-limit", "S", "stop after S seconds of wall-clock time"},
                         {"iteration-limit", "N", "stop a solve after N working-set iterations"},
                         {"json", "FILE", "write the result as JSON; with -, standard output holds nothing else"},
                         {"report", "FILE", "write one self-contained HTML page, with plots"},
                         {"verbose,v", nullptr, "a line for each iteration, on standard error; -vv adds detail"}});
  return with_problem_flags(std::move(own));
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

Job::Job(const Arguments& arguments, std::vector<std::string> own_outputs)
    : options_(options_from(arguments)),
      verbosity_(arguments.count("quiet") > 0 ? -1 : arguments.count("verbose")),
      outputs_(open_outputs(arguments, std::move(own_outputs))),
      problem_(arguments.read_problem()) {}

void Job::write(const std::string& flag, const std::function<std::string()>& make_text) const {
  if (const auto output = outputs_.find(flag); output != outputs_.end()) output->second.write(make_text());
}

bool Job::writes_standard_output() const {
  return std::ranges::any_of(outputs_, [](const auto& output) { return output.second.is_standard_output(); });
}

Detail Job::detail() const {
  constexpr int screenful = 20;
  return verbosity_ > 1 ? Detail{.rows = std::numeric_limits<int>::max(), .has_work = true} : Detail{.rows = screenful};
}

}  // namespace l1qp::cli
