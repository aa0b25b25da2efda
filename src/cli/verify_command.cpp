#include <fmt/core.h>

#include <l1qp/l1qp.hpp>

#include "cli/arguments.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/option_flags.hpp"
#include "relaxation/crossed_limits.hpp"
#include "report/report.hpp"

namespace l1qp::cli {

std::vector<Flag> verify_flags() {
  return with_problem_flags({{"tolerance", "T", "the largest relative residual to accept (default 1e-6)"},
                             {"spec", "FILE", "a specfile whose options change the problem"},
                             {"set", "KEYWORD=VALUE", "such an option"}});
}

ExitStatus verify_command(const Arguments& arguments) {
  const Problem given = arguments.read_problem(arguments.operand(0));
  const Problem problem =
      posed(given, admitting_crossed_limits(read_options(arguments, arguments.texts("spec")), given));
  const Result result = read_result(arguments.operand(1), problem);
  const Real tolerance = arguments.number("tolerance").value_or(Options{}.check_tolerance);
  const Verdict verdict = verify(problem, result, tolerance);
  if (arguments.count("quiet") == 0) {
    print(verdict.holds ? fmt::format("Verified: the claim \"{}\" holds to {:g}\n", to_string(result.status), tolerance)
                        : fmt::format("Not verified: {}\n", verdict.fault));
    if (is_claim(result.status))
      print(fmt::format("Residuals: {}\n", residuals_text(result.status, verdict.residuals)));
  }
  return verdict.holds ? success : failure;
}

}  // namespace l1qp::cli
