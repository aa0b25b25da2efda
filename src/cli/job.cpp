#include "cli/job.hpp"

namespace l1qp::cli {
namespace {

std::vector<std::string> with_common_outputs(std::vector<std::string> flags) {
  flags.insert(flags.end(), {"json", "report"});
  return flags;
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
  options_ = with_verbosity(without_posing(options_), verbosity_);
}

Detail Job::detail() const {
  constexpr int screenful = 20;
  return verbosity_ > 1 ? Detail{.rows = std::numeric_limits<int>::max(), .has_work = true} : Detail{.rows = screenful};
}

}  // namespace l1qp::cli
