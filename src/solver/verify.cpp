#include <fmt/core.h>

#include "solver/check.hpp"

namespace l1qp {
namespace {

void check_size(const Vector& part, std::string_view name, int expected) {
  if (length(part) == expected) return;
  throw InputError(
      fmt::format("the result's {} has {} entries, but the problem needs {}", name, part.size(), expected));
}

}  // namespace

Verdict verify(const Problem& problem, const Result& result, double tolerance) {
  Options options;
  options.check_tolerance = tolerance;
  options.rho_g = result.rho.g;
  options.rho_b = result.rho.b;
  validate(options);
  validate(problem);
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
    return check_claim(make_model(problem, result.mode, result.rho), result, settings, Deadline());
  } catch (const NumericalFailure& failure) {
    return {.holds = false, .fault = failure.what(), .residuals = {}};
  }
}

}  // namespace l1qp
