#include <numeric>

#include <l1qp/sensitivity.hpp>

#include "analysis/selection.hpp"
#include "model/constraints.hpp"
#include "relaxation/crossed_limits.hpp"
#include "support/clock.hpp"

namespace l1qp {
namespace {

std::vector<int> ranged_terms(const Problem& problem, const RangingOptions& options) {
  if (options.most < 0) throw InputError("the number of ranges cannot be negative");
  if (!options.names.empty()) return select_terms(problem, options.names);
  std::vector<int> all(problem.columns() + problem.rows());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

/// A best point's multipliers mix the objective with the violation, so its prices take a solve.
Vector prices_of(Sensitivity& sensitivity) {
  const Result& result = sensitivity.result();
  if (result.status != Status::infeasible) return stack(result.z, result.y);
  const Gradient slopes = sensitivity.gradient({.objective = 1});
  return stack(slopes.xl + slopes.xu, slopes.cl + slopes.cu);
}

}  // namespace

Ranging ranging(Sensitivity& sensitivity, const RangingOptions& ranging_options, const Options& options) {
  const Problem& problem = sensitivity.problem();
  const int n = problem.columns();
  const Deadline deadline(options);
  std::vector<int> terms = ranged_terms(problem, ranging_options);
  Ranging found{.result = sensitivity.result(), .kink = sensitivity.kink()};
  const Vector prices = prices_of(sensitivity);

  std::vector<int> columns(terms.begin(), std::ranges::lower_bound(terms, n));
  // If some must be left out, those that matter most to the objective stay.
  if (length(columns) > ranging_options.most)
    std::ranges::stable_sort(columns, std::greater(),
                             [&](int j) { return std::abs(problem.g[j] * found.result.x[j]); });
  const auto side_at = [&](int term) {
    const Constraint place = constraint_of(term, Side::lower, n);
    return sensitivity.binding_side(place.kind, place.index);
  };
  const Sides limits = limits_of(problem);
  const auto is_limited = [&](int term) { return std::isfinite(limits[side_at(term).side][term]); };
  std::ranges::stable_sort(terms, std::greater(),
                           [&](int term) { return std::tuple(std::abs(prices[term]), is_limited(term), term >= n); });
  try {
    for (int k = 0; k < std::min(length(terms), ranging_options.most); ++k) {
      deadline.poll();
      const int term = terms[k];
      found.limits.push_back(
          {side_at(term), prices[term], term < n ? sensitivity.bound_range(term) : sensitivity.row_range(term - n)});
    }
    for (int k = 0; k < std::min(length(columns), ranging_options.most); ++k) {
      deadline.poll();
      found.costs.push_back({columns[k], sensitivity.cost_range(columns[k])});
    }
  } catch (const OutOfBudget& stop) {
    found.cut_short_by = stop.status;
  }
  found.omitted_costs = length(columns) - length(found.costs);
  found.omitted_limits = std::max(static_cast<int>(std::ranges::count_if(terms, is_limited)) - length(found.limits), 0);
  return found;
}

Ranging ranging(const Problem& problem, const RangingOptions& ranging_options, const Options& options) {
  Options admitting = admitting_crossed_limits(options, problem);
  Solver solver(problem, admitting);
  ranged_terms(problem, ranging_options);  // a wrong name should not wait for the solve
  const Result& result = solver.solve();
  try {
    Sensitivity sensitivity(problem, result, admitting);
    admitting.time_limit = std::max(options.time_limit - result.seconds, 0.0);
    return ranging(sensitivity, ranging_options, admitting);
  } catch (const NoDerivative& reason) {
    return {.result = result, .kink = reason.what()};
  }
}

}  // namespace l1qp
