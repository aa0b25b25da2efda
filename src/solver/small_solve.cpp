#include "solver/small_solve.hpp"

#include "model/residuals.hpp"
#include "solver/check.hpp"
#include "solver/posing.hpp"
#include "solver/result_builder.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Beyond these sizes the sparse factors and the interior start are quicker.
constexpr int most_variables = 200;
constexpr int most_rows = 512;

/// Residuals above the first are refined. Above the second the general way, which is stabler, takes over.
constexpr Real rounding_residual = digits(13);
constexpr Real acceptable_residual = digits(11);
constexpr int max_refinements = 2;

bool starts_rho(const Options& options) {
  return (options.mode == Mode::qp && options.rho_g) || (options.mode != Mode::l1 && options.rho_b);
}

bool steers_the_method(const Options& options) {
  const Options usual;
  return options.method != usual.method || options.start != usual.start || options.precision != usual.precision ||
         options.penalty != usual.penalty || options.back_end == BackEnd::mumps ||
         options.scale.option != usual.scale.option || options.scale.tolerance ||
         options.perturbs_limits != usual.perturbs_limits ||
         options.multiplier_tolerance != usual.multiplier_tolerance ||
         options.max_factor_entries < std::int64_t{most_variables} * (most_variables + most_rows) ||
         wanted_depth(options) != Finding::Depth::least_objective;
}

/// The dual steps do not lower the merit function, so their iterates are of no use to a log or a limit. Reports that
/// come by the clock are no obstacle, since the solve ends before the first.
bool watches_the_iterates(const Options& options) {
  constexpr double longest_solve = 0.02;
  return options.print.level.value_or(0) > 0 || options.print.lists_scales ||
         (options.on_progress && options.progress_interval < longest_solve) || options.iteration_limit != no_limit ||
         std::isfinite(options.objective_limit);
}

}  // namespace

bool SmallSolve::suits(const Problem& problem, const Options& options) {
  return !is_single && problem.columns() <= most_variables && problem.rows() <= most_rows &&
         problem.H.nonZeros() >= problem.columns() && !changes_problem(options) && !starts_rho(options) &&
         !steers_the_method(options) && !watches_the_iterates(options);
}

SmallSolve::SmallSolve(const Model& model, Monitor& monitor)
    : model_(model), began_(monitor.deadline.now()), method_(model) {
  if (!is_usable()) return;
  monitor.count_factorization({.entries = model.n() * (model.n() + 1) / 2.0, .analysis = {}}, began_);
  monitor.add_time(&Times::working_set, monitor.deadline.now() - began_);
  ++monitor.counts.major_iterations;
  evaluation_.evaluate(model, model.g, model.scale);  // for the memory, in case the first solve finds no solution
}

bool SmallSolve::solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor,
                       Result& result) {
  if (warm.least_violation || starts_rho(options)) return false;
  try {
    const ScopedTimer timer(monitor, &Times::working_set);
    monitor.deadline.poll();
    if (!method_.solve(warm.solution, static_cast<Real>(options.feasibility_tolerance), monitor)) return false;
  } catch (const OutOfBudget& stop) {
    monitor.deadline.expire(stop.status);
    return false;
  }
  const std::optional<Residuals> residuals = refine_and_check(options, monitor);
  if (!residuals) return false;
  warm.solution = method_.iterate();
  warm.is_point_alone = false;
  write(problem, options, result);
  result.residuals = *residuals;
  monitor.note_feasible(model_, result.x);
  monitor.sum_up(result);
  return true;
}

std::optional<Residuals> SmallSolve::refine_and_check(const Options& options, Monitor& monitor) {
  const ScopedTimer timer(monitor, &Times::check);
  const Iterate& point = method_.iterate();
  Residuals residuals;
  for (int count = 0;; ++count) {
    evaluation_.evaluate(model_, point.x, point.u);
    residuals = optimality_residuals(model_, point.x, evaluation_);
    if (residuals.worst() <= rounding_residual || count == max_refinements) break;
    method_.refine(evaluation_);
    ++monitor.counts.refinements;
  }
  const bool holds = std::isfinite(evaluation_.objective + evaluation_.imbalance.sum() + evaluation_.values.sum()) &&
                     residuals.worst() <= std::min<double>(acceptable_residual, options.check_tolerance) &&
                     (residuals.primal == 0 || primal_residual(model_, evaluation_.values, evaluation_.reach,
                                                               rounding_reach_share) <= options.check_tolerance);
  return holds ? std::optional(residuals) : std::nullopt;
}

/// Field by field, so that the result keeps its memory.
void SmallSolve::write(const Problem& problem, const Options& options, Result& result) const {
  const Iterate& point = method_.iterate();
  const int n = model_.n();
  result.status = Status::optimal;
  result.message = global_solution;
  result.mode = options.mode;
  result.method = Method::penalty;
  result.precision = Precision::double_precision;
  result.tolerance = options.check_tolerance;
  result.rho = reported_rho(model_.sufficient_rho(point.u), options);
  result.x = point.x;
  result.y = model_.sense * point.u.tail(model_.m());
  result.z = model_.sense * point.u.head(n);
  result.column_state.assign(point.states.begin(), point.states.begin() + n);
  result.row_state.assign(point.states.begin() + n, point.states.end());
  result.superbasics.clear();
  result.minimizer.reset();
  result.bounding_rho.reset();
  result.least_violation = false;
  result.ray.reset();
  result.certificate.reset();
  measure_point(result, problem, model_, evaluation_.objective, evaluation_.values, evaluation_.reach);
}

}  // namespace l1qp::L1QP_PRECISION
