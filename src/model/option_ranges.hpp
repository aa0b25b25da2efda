#pragma once

#include <string>

#include <l1qp/options.hpp>

namespace l1qp {

/// The values that a numeric option may take.
struct Range {
  double least = -infinity;
  double most = infinity;
  bool excludes_least = false;
  bool excludes_most = false;

  [[nodiscard]] bool contains(double value) const {
    return (excludes_least ? value > least : value >= least) && (excludes_most ? value < most : value <= most);
  }
  /// Such as "from 0 to 10000", or "above 1".
  [[nodiscard]] std::string text() const;
};

/// Calls visit(name, field, range) for each numeric option. `validate` and the keywords both take their ranges from
/// here.
template <class AnyOptions, class Visit>
void for_each_number(AnyOptions& options, Visit visit) {
  constexpr Range natural{.least = 0};
  constexpr Range finite{.least = 0, .excludes_most = true};
  constexpr Range positive{.least = 0, .excludes_least = true};
  constexpr Range tolerance{.least = 0, .most = 1, .excludes_least = true, .excludes_most = true};
  constexpr Range share{.least = 0, .most = 1};
  constexpr Range pivot{.least = 0, .most = 0.5, .excludes_least = true};
  constexpr Range growth{.least = 1, .excludes_least = true, .excludes_most = true};

  visit("rho_g", options.rho_g, finite);
  visit("rho_b", options.rho_b, finite);
  visit("infinite_limit", options.infinite_limit, positive);
  visit("check_tolerance", options.check_tolerance, tolerance);
  visit("feasibility_tolerance", options.feasibility_tolerance, tolerance);
  visit("multiplier_tolerance", options.multiplier_tolerance, tolerance);
  visit("time_limit", options.time_limit, natural);
  visit("cpu_time_limit", options.cpu_time_limit, natural);
  visit("iteration_limit", options.iteration_limit, natural);
  visit("objective_limit", options.objective_limit, Range{.excludes_most = true});
  visit("max_factor_entries", options.max_factor_entries, positive);
  visit("progress_interval", options.progress_interval, natural);

  auto& penalty = options.penalty;
  visit("penalty.semi_bandwidth", penalty.semi_bandwidth, natural);
  visit("penalty.max_fill_ratio", penalty.max_fill_ratio, natural);
  visit("penalty.max_column_entries", penalty.max_column_entries, natural);
  visit("penalty.max_schur_size", penalty.max_schur_size, Range{.least = 0, .most = 10'000});
  visit("penalty.max_refinements", penalty.max_refinements, natural);
  visit("penalty.pivot_tolerance", penalty.pivot_tolerance, pivot);
  visit("penalty.dependency_pivot_tolerance", penalty.dependency_pivot_tolerance, pivot);
  visit("penalty.zero_pivot_tolerance", penalty.zero_pivot_tolerance, share);
  visit("penalty.max_cg_iterations", penalty.max_cg_iterations, natural);
  visit("penalty.cg_relative_tolerance", penalty.cg_relative_tolerance, share);
  visit("penalty.cg_absolute_tolerance", penalty.cg_absolute_tolerance, finite);
  visit("penalty.deletion_strategy", penalty.deletion_strategy, natural);
  visit("penalty.residual_check_interval", penalty.residual_check_interval, natural);
  visit("penalty.rho_g_factor", penalty.rho_g_factor, growth);
  visit("penalty.rho_b_factor", penalty.rho_b_factor, growth);
  visit("penalty.violation_check_interval", penalty.violation_check_interval, positive);
  visit("penalty.required_improvement.g", penalty.required_improvement.g, share);
  visit("penalty.required_improvement.b", penalty.required_improvement.b, share);

  visit("print.level", options.print.level, natural);
  visit("print.first_iteration", options.print.first_iteration, natural);
  visit("print.last_iteration", options.print.last_iteration, natural);
}

}  // namespace l1qp
