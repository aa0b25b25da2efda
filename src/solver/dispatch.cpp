#include "solver/dispatch.hpp"

#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "model/validate.hpp"
#include "precond/curvature.hpp"
#include "relaxation/crossed_limits.hpp"
#include "relaxation/relax.hpp"
#include "report/iteration_log.hpp"
#include "solver/single_precision.hpp"
#include "solver/transform.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

void refuse_files(const FileOptions& files) {
  FileOptions none;
  none.save_frequency = files.save_frequency;
  none.appends_logs = files.appends_logs;
  if (files != none) {
    throw InputError("the options name files to read or write, which only `l1qp solve` and solve_with_files do");
  }
}

/// e04nqf's elastic mode: after a proof of infeasibility, or from the start, it minimises q + weight * violation.
void solve_elastic(Drivers& drivers, const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor,
                   Result& result) {
  Options composite = options;
  composite.elastic = {};
  composite.mode = Mode::l1;
  composite.rho_g = composite.rho_b = options.elastic.objective == 0 ? 0 : options.elastic.weight.value_or(1);
  if (options.elastic.mode == 2) return drivers.composite.solve(problem, composite, warm, monitor, result);

  drivers.main.solve(problem, options, warm, monitor, result);
  if (result.status != Status::infeasible) return;
  WarmStart start{.solution = warm.solution};
  Result elastic;
  drivers.composite.solve(problem, composite, start, monitor, elastic);
  if (!is_solved(elastic.status)) {
    result.message += fmt::format(". In elastic mode the solve ended as {}", to_string(elastic.status));
    return;
  }
  elastic.status = Status::infeasible;
  elastic.mode = Mode::qp;
  elastic.message = "no point is feasible; x minimises the composite objective of elastic mode";
  elastic.minimizer.reset();
  elastic.certificate = std::move(result.certificate);
  elastic.residuals.proof = result.residuals.proof;
  result = std::move(elastic);
}

bool needs_dense_method(const Problem& problem, const Options& options) {
  if (options.method != Method::two_phase_sparse || !options.sparse.is_dense_if_nonconvex) return false;
  return !is_promised_convex(problem) &&
         !is_convex(make_model(problem, Mode::qp, {}).H, options.max_factor_entries, Deadline());
}

void solve_plainly(Drivers& drivers, const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor,
                   Result& result) {
  if (needs_dense_method(problem, options)) {
    Options dense = options;
    dense.method = Method::two_phase_dense;
    return solve_plainly(drivers, problem, dense, warm, monitor, result);
  }
  IterationLog log(options.print, options.method, problem.columns());
  monitor.log = log.is_on() ? &log : nullptr;
  if (log.is_on())
    monitor.consult(&PrintOptions::first_iteration, &PrintOptions::last_iteration, &PrintOptions::frequency);
  if (log.is_on() && options.method != Method::penalty) monitor.consult(&PrintOptions::has_long_lines);
  if (log.is_on() && options.print.write_summary) monitor.consult(&PrintOptions::summary_frequency);
  if (wanted_depth(options) == Infeasibility::Depth::first_proof && options.elastic.mode != 0) {
    solve_elastic(drivers, problem, options, warm, monitor, result);
  } else {
    drivers.main.solve(problem, options, warm, monitor, result);
  }
  monitor.log = nullptr;
  monitor.sum_up(result);
#ifndef L1QP_SINGLE
  if (log.wants_solution()) log.print(to_solution_table(result, problem));
#endif
  if (log.is_on()) log.conclude(result);
}

}  // namespace

void dispatch(Drivers& drivers, const Problem& given, const Options& options, WarmStart& warm, Monitor& monitor,
              Result& result) {
  refuse_files(options.files);
  std::optional<Problem> changed;
  if (options.elastic.mode == 2 && options.elastic.objective == 2) {
    Options violation_alone = options;
    violation_alone.problem_type = ProblemType::fp;
    changed = transformed(given, violation_alone);
  } else if (changes_problem(options)) {
    changed = transformed(given, options);
  }
  const Problem& problem = changed ? *changed : given;
  const bool is_crossed = options.crossed_bounds == CrossedBounds::conflict && has_crossed_limits(problem);
  const bool relaxes = options.measure != Measure::sum || has_priorities(problem);
  if (relaxes && (options.mode != Mode::qp || options.elastic != ElasticOptions()))
    throw InputError(
        "priorities need mode qp, without the elastic options: those trade every violation against the objective");
#ifdef L1QP_SINGLE
  if (is_crossed || relaxes) {
    result = solve_as_double(problem, without_posing(options));
    return;
  }
  solve_plainly(drivers, problem, options, warm, monitor, result);
#else
  if (is_crossed) {
    result = solve_crossed(problem, without_posing(options));
    return;
  }
  if (options.precision == Precision::single_precision) {
    solve_in_single_precision(problem, options, warm, monitor, result);
  } else {
    solve_plainly(drivers, problem, options, warm, monitor, result);
  }
  if (relaxes && result.status == Status::infeasible && result.least_violation)
    relax(problem, without_posing(options), result);
#endif
}

}  // namespace l1qp::L1QP_PRECISION
