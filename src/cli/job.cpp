#include "cli/job.hpp"

namespace l1qp::cli {
namespace {

std::vector<std::string> with_common_outputs(std::vector<std::string> flags) {
  flags.insert(flags.end(), {"json", "report"});
  return flags;
}

/// -v is a line for each iteration, and -vv adds detail, whatever levels those are in the method's manual.
void set_verbosity(int verbosity, Options& options) {
  PrintOptions& print = options.print;
  if (verbosity < 0 && options.files.print.empty() && options.files.summary.empty()) print.level = 0;
  if (verbosity <= 0) return;
  constexpr std::array<std::array<int, 2>, 3> levels{{{1, 2}, {5, 5}, {1, 10}}};
  print.level =
      std::max(print.level.value_or(0), levels.at(static_cast<std::size_t>(options.method)).at(verbosity > 1 ? 1 : 0));
  print.has_long_lines = print.has_long_lines || verbosity > 1;
  if (options.files.print.empty()) print.lists_solution = false;
}

}  // namespace

std::vector<Flag> with_solver_flags(std::vector<Flag> own) {
  own = with_option_flags(std::move(own));
  own.insert(own.end(), {{"json", "FILE", "write the result as JSON; with -, standard output holds nothing else"},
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
      outputs_(arguments, {arguments.operand(0)}, with_common_outputs(std::move(own_outputs)), options_.files),
      problem_(arguments.read_problem(arguments.operand(0))) {
  problem_ = posed(std::move(problem_), options_);
  options_ = without_posing(options_);
  set_verbosity(verbosity_, options_);
}

Detail Job::detail() const {
  constexpr int screenful = 20;
  return verbosity_ > 1 ? Detail{.rows = std::numeric_limits<int>::max(), .has_work = true} : Detail{.rows = screenful};
}

}  // namespace l1qp::cli
