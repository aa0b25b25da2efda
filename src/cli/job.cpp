#include "cli/job.hpp"

#include "relaxation/crossed_limits.hpp"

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
                         {"all", nullptr, "print every row of every table, in full"},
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
      shows_all_(verbosity_ > 1 || arguments.count("all") > 0),
      outputs_(arguments, {arguments.operand(0)}, with_common_outputs(std::move(own_outputs)), options_.files),
      problem_(arguments.read_problem(arguments.operand(0))) {
  options_ = admitting_crossed_limits(options_, problem_);
  problem_ = posed(std::move(problem_), options_);
  options_ = with_verbosity(without_posing(options_), verbosity_);
}

Detail Job::detail() const {
  constexpr int screenful = 20;
  return {.rows = shows_all_ ? Detail::everything : screenful, .has_work = verbosity_ > 1};
}

}  // namespace l1qp::cli
