#pragma once

#include <string>

#include <l1qp/options.hpp>

namespace l1qp {

/// The values that a numeric option may take.
struct OptionRange {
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

namespace ranges {

inline constexpr OptionRange natural{.least = 0};
inline constexpr OptionRange finite{.least = 0, .excludes_most = true};
inline constexpr OptionRange positive{.least = 0, .excludes_least = true};
inline constexpr OptionRange tolerance{.least = 0, .most = 1, .excludes_least = true, .excludes_most = true};
inline constexpr OptionRange share{.least = 0, .most = 1};
inline constexpr OptionRange pivot{.least = 0, .most = 0.5, .excludes_least = true};
inline constexpr OptionRange growth{.least = 1, .excludes_least = true, .excludes_most = true};
inline constexpr OptionRange up_to_two{.least = 0, .most = 2};

template <class AnyOptions, class Visit>
void for_each_penalty_number(AnyOptions& penalty, Visit visit) {
  visit("penalty.semi_bandwidth", penalty.semi_bandwidth, natural);
  visit("penalty.max_fill_ratio", penalty.max_fill_ratio, natural);
  visit("penalty.max_column_entries", penalty.max_column_entries, natural);
  visit("penalty.max_schur_size", penalty.max_schur_size, OptionRange{.least = 0, .most = 10'000});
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
}

template <class AnyOptions, class Visit>
void for_each_two_phase_number(AnyOptions& options, Visit visit) {
  auto& both = options.two_phase;
  visit("two_phase.feasibility_iteration_limit", both.feasibility_iteration_limit, natural);
  visit("two_phase.optimality_iteration_limit", both.optimality_iteration_limit, natural);
  visit("two_phase.max_degrees_of_freedom", both.max_degrees_of_freedom, positive);
  visit("two_phase.infinite_step", both.infinite_step, positive);
  visit("two_phase.check_frequency", both.check_frequency, positive);
  visit("two_phase.expand_frequency", both.expand_frequency, positive);
  visit("two_phase.crash_tolerance", both.crash_tolerance, share);
  visit("dense.rank_tolerance", options.dense.rank_tolerance, tolerance);

  auto& sparse = options.sparse;
  visit("sparse.crash_option", sparse.crash_option, OptionRange{.least = 0, .most = 3});
  visit("sparse.partial_price", sparse.partial_price, positive);
  visit("sparse.pivot_tolerance", sparse.pivot_tolerance, tolerance);
  visit("sparse.reduced_hessian_dimension", sparse.reduced_hessian_dimension, natural);
  visit("sparse.factorization_frequency", sparse.factorization_frequency, positive);
  visit("sparse.lu.factor_tolerance", sparse.lu.factor_tolerance, OptionRange{.least = 1, .excludes_most = true});
  visit("sparse.lu.update_tolerance", sparse.lu.update_tolerance, OptionRange{.least = 1, .excludes_most = true});
  visit("sparse.lu.density_tolerance", sparse.lu.density_tolerance, share);
  visit("sparse.lu.singularity_tolerance", sparse.lu.singularity_tolerance, tolerance);
}

}  // namespace ranges

/// Calls visit(name, field, range) for each numeric option. `validate` and the keywords both take their ranges from
/// here.
template <class AnyOptions, class Visit>
void for_each_number(AnyOptions& options, Visit visit) {
  using namespace ranges;
  for_each_penalty_number(options.penalty, visit);
  for_each_two_phase_number(options, visit);
  visit("rho_g", options.rho_g, finite);
  visit("rho_b", options.rho_b, finite);
  visit("infinite_limit", options.infinite_limit, positive);
  visit("check_tolerance", options.check_tolerance, tolerance);
  visit("feasibility_tolerance", options.feasibility_tolerance, tolerance);
  visit("multiplier_tolerance", options.multiplier_tolerance, tolerance);
  visit("time_limit", options.time_limit, natural);
  visit("cpu_time_limit", options.cpu_time_limit, natural);
  visit("iteration_limit", options.iteration_limit, natural);
  visit("work_limit", options.work_limit, natural);
  visit("objective_limit", options.objective_limit, OptionRange{.excludes_most = true});
  visit("max_factor_entries", options.max_factor_entries, positive);
  visit("threads", options.threads, OptionRange{.least = 1, .most = 1024});
  visit("progress_interval", options.progress_interval, natural);
  visit("progress_stride", options.progress_stride, positive);
  visit("hessian_rows", options.hessian_rows, natural);
  visit("least_tuned_size", options.least_tuned_size, natural);
  visit("most_tuned_size", options.most_tuned_size, natural);
  visit("elastic.mode", options.elastic.mode, up_to_two);
  visit("elastic.objective", options.elastic.objective, up_to_two);
  visit("elastic.weight", options.elastic.weight, finite);
  visit("scale.option", options.scale.option, up_to_two);
  visit("scale.tolerance", options.scale.tolerance, tolerance);
  visit("files.save_frequency", options.files.save_frequency, positive);
  visit("print.frequency", options.print.frequency, positive);
  visit("print.summary_frequency", options.print.summary_frequency, positive);
  visit("print.level", options.print.level, natural);
  visit("print.first_iteration", options.print.first_iteration, natural);
  visit("print.last_iteration", options.print.last_iteration, natural);
}

}  // namespace l1qp
