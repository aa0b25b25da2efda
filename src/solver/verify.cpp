#include <fmt/core.h>

#include "check/check.hpp"
#include "model/validate.hpp"
#include "relaxation/crossed_limits.hpp"
#include "relaxation/relaxation_check.hpp"

namespace l1qp {
namespace {

void check_size(const Vector& part, std::string_view name, int expected) {
  if (length(part) == expected) return;
  throw InputError(
      fmt::format("the result's {} has {} entries, but the problem needs {}", name, part.size(), expected));
}

Verdict check_uncrossed(const Problem& problem, const Result& result, const CheckSettings& settings) {
  if (result.status == Status::infeasible && result.relaxation) return check_relaxation(problem, result, settings);
  if (result.status == Status::infeasible && result.least_violation && has_priorities(problem))
    return {
        .holds = false, .fault = "the problem has priorities, but the result has no proof for them", .residuals = {}};
  return check_claim(make_model(problem, result.mode, result.rho), result, settings, Deadline());
}

}  // namespace

Verdict verify(const Problem& problem, const Result& result, double tolerance) {
  Options options;
  options.check_tolerance = tolerance;
  options.rho_g = result.rho.g;
  options.rho_b = result.rho.b;
  validate(options);
  validate(problem, CrossedBounds::conflict);
  check_size(result.x, "x", problem.columns());
  check_size(result.y, "y", problem.rows());
  check_size(result.z, "z", problem.columns());
  if (result.ray) check_size(*result.ray, "ray", problem.columns());
  if (result.certificate) {
    check_size(result.certificate->y, "certificate.y", problem.rows());
    check_size(result.certificate->z, "certificate.z", problem.columns());
  }
  const CheckSettings settings{Accuracy(tolerance), options.max_factor_entries, std::nullopt};
  try {
    if (!has_crossed_limits(problem)) return check_uncrossed(problem, result, settings);
    const SplitProblem split(problem, result.mode, result.rho);
    return check_uncrossed(split.problem(), split.split(result), settings);
  } catch (const NumericalFailure& failure) {
    return {.holds = false, .fault = failure.what(), .residuals = {}};
  }
}

}  // namespace l1qp
