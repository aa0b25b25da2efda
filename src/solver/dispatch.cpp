#include "solver/dispatch.hpp"

#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "report/iteration_log.hpp"
#include "solver/single_precision.hpp"
#include "solver/transform.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

void refuse_files(const FileOptions& files) {
  FileOptions none;
  none.save_frequency = files.save_frequency;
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
#ifndef L1QP_SINGLE
  if (options.precision == Precision::single_precision)
    return solve_in_single_precision(problem, options, warm, monitor, result);
#endif

  IterationLog log(options.print, options.method, problem.columns());
  monitor.log = log.is_on() ? &log : nullptr;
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

}  // namespace l1qp::L1QP_PRECISION
