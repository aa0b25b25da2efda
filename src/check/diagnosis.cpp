#include "check/diagnosis.hpp"

#include <fmt/core.h>

#include "model/constraints.hpp"
#include "model/names.hpp"
#include "model/residuals.hpp"

namespace l1qp::L1QP_PRECISION {

std::string name_largest(const Problem& problem, const Vector& by_term, std::string_view bound_prefix) {
  constexpr int most_named = 6;
  const std::vector<Constraint> largest = support(by_term, problem.columns());
  std::string names;
  for (int k = 0; k < std::min(length(largest), most_named); ++k) {
    names += fmt::format("{}{}{}", k > 0 ? ", " : "", largest[k].kind == Constraint::Kind::bound ? bound_prefix : "",
                         describe_term(problem, term_of(largest[k], problem.columns())));
  }
  return length(largest) > most_named ? fmt::format("{} and {} more", names, length(largest) - most_named) : names;
}

std::string diagnose(const Problem& problem, const Model& model, const Vector& x, const Vector& u) {
  const auto dominant = [](const Vector& parts) -> Vector {
    return (parts.array().abs() > max_abs(parts) / 100).select(parts, 0);
  };
  const Evaluation at_x(model, x, u);
  if (const Real share = independence(model, at_x.multipliers); share < rounded_dependence) {
    return fmt::format(
        "These are dependent to {:.0e} of their size, yet not consistent: {}. Remove or correct one, or raise "
        "feasibility-tolerance",
        std::max(share, epsilon), name_largest(problem, dominant(at_x.multipliers.cwiseProduct(model.term_sizes()))));
  }
  const Vector terms = model.H.absolute_product(x).cwiseProduct(x.cwiseAbs());
  const Real condition = terms.sum() / (std::abs(x.dot(model.H * x)) + epsilon * terms.sum());
  if (condition * rounded_dependence > 1) {
    return fmt::format("H has a condition number of at least {:.0e}, along {}. Bound or regularise them", condition,
                       name_largest(problem, dominant(terms), ""));
  }
  const Vector missed = model.excess(at_x.values).array() / (model.units().term + at_x.magnitude).array();
  const Array dual_size = model.units().slope + at_x.gradient.cwiseAbs() + model.g.cwiseAbs();
  const Vector slopes = at_x.imbalance.array() / dual_size;
  const Real cancellation = max_abs(at_x.dual_magnitude.array() / dual_size);
  if (primal_residual(model, x) > max_abs(slopes)) {
    return fmt::format("The largest relative violation is {:.0e}, in {}", max_abs(missed),
                       name_largest(problem, dominant(missed)));
  }
  if (max_abs(slopes) == 0) return "The gradient is balanced exactly at x";
  return fmt::format("The gradient is out of balance by {:.0e} in {}, where its terms are up to {:.0e} times their sum",
                     max_abs(slopes), name_largest(problem, dominant(slopes), ""), cancellation);
}

}  // namespace l1qp::L1QP_PRECISION
