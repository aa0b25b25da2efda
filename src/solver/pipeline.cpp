#include "solver/pipeline.hpp"

#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "precond/curvature.hpp"
#include "solver/bounding_rho.hpp"
#include "solver/check.hpp"
#include "solver/iteration_log.hpp"
#include "solver/posing.hpp"
#include "solver/result_builder.hpp"
#include "solver/rounded_solve.hpp"
#include "solver/warm_start.hpp"
#include "two_phase/dense/dense_method.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Nothing, unless the user has given their word.
std::optional<bool> promised_convexity(const Problem& problem) {
  return problem.H_product && problem.H_product->is_convex ? std::optional(true) : std::nullopt;
}

void require_room(const Model& model, const Options& options) {
  const double entries = dense_entries(model.n(), model.m());
  if (options.method != Method::two_phase_dense || entries <= static_cast<double>(options.max_factor_entries)) return;
  const auto mebibytes = [](double count) { return std::ceil(count * sizeof(Real) / (1 << 20)); };
  throw OutOfBudget(
      Status::unsupported,
      fmt::format("the dense method would need {} MiB, and max-factor-entries allows {}; use the method penalty or, "
                  "for a convex problem, two-phase-sparse",
                  mebibytes(entries), mebibytes(static_cast<double>(options.max_factor_entries))));
}

void refuse_files(const FileOptions& files) {
  FileOptions none;
  none.save_frequency = files.save_frequency;
  if (files != none) {
    throw InputError("the options name files to read or write, which only `l1qp solve` and solve_with_files do");
  }
}

/// Those that minimise the composite objective of elastic mode.
Options composite_options(Options options) {
  const ElasticOptions elastic = std::exchange(options.elastic, {});
  options.mode = Mode::l1;
  options.rho_g = options.rho_b = elastic.objective == 0 ? 0 : elastic.weight.value_or(1);
  return options;
}

}  // namespace

void Pipeline::solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor,
                     Result& result) {
  if (!model_) refuse_files(options.files);
  if (!solve_small(problem, options, warm, monitor, result)) result = pose_and_solve(problem, options, warm, monitor);
}

bool Pipeline::solve_small(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor,
                           Result& result) {
  if (small_ ? !small_->is_usable() : !SmallSolve::suits(problem, options)) return false;
  prepare_model(problem, options, monitor);
  if (!small_) small_.emplace(*model_, monitor);
  return small_->is_usable() && small_->solve(problem, options, warm, monitor, result);
}

Result Pipeline::pose_and_solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor) {
  monitor.deadline.start_processor_clock();
  const bool is_violation_alone = options.elastic.mode == 2 && options.elastic.objective == 2;
  if (!changes_problem(options) && !is_violation_alone) return solve_posed(problem, options, warm, monitor);
  Options posing = options;
  if (is_violation_alone) posing.problem_type = ProblemType::fp;
  return solve_posed(pose(problem, posing), options, warm, monitor);
}

Result Pipeline::solve_posed(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor) {
  prepare_model(problem, options, monitor);
  if constexpr (!is_single) {
    if (options.precision == Precision::single_precision) {
      return solve_rounded(problem, *model_, promised_convexity(problem), options, warm, monitor);
    }
  }
  IterationLog log(options.print, options.method, problem.columns());
  monitor.log = log.is_on() ? &log : nullptr;
  Result result = solve_elastic(problem, options, warm, monitor);
  monitor.log = nullptr;
  monitor.sum_up(result);
#ifndef L1QP_SINGLE
  if (log.wants_solution()) log.print(to_solution_table(result, problem));
#endif
  if (log.is_on()) log.conclude(result);
  return result;
}

Result Pipeline::solve_elastic(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor) {
  const auto minimize_composite = [&](WarmStart& start) {
    const Options composite = composite_options(options);
    if (!composite_) composite_ = std::make_unique<Pipeline>();
    composite_->prepare_model(problem, composite, monitor);
    return composite_->search_and_check(problem, composite, start, monitor);
  };
  const bool has_composite = wanted_depth(options) == Finding::Depth::first_proof && options.elastic.mode != 0;
  if (has_composite && options.elastic.mode == 2) return minimize_composite(warm);
  Result proof = search_and_check(problem, options, warm, monitor);
  if (!has_composite || proof.status != Status::infeasible) return proof;

  WarmStart start{.solution = warm.solution, .least_violation = std::nullopt};
  Result result = minimize_composite(start);
  if (!is_solved(result.status)) {
    proof.message += fmt::format(". In elastic mode the solve ended as {}", to_string(result.status));
    return proof;
  }
  result.status = Status::infeasible;
  result.mode = Mode::qp;
  result.message = "no point is feasible; x minimises the composite objective of elastic mode";
  result.minimizer.reset();
  result.certificate = std::move(proof.certificate);
  result.residuals.proof = proof.residuals.proof;
  return result;
}

void Pipeline::prepare_model(const Problem& problem, const Options& options, Monitor& monitor) {
  const ScopedTimer timer(monitor, &Times::preprocess);
  if (model_) {
    set_vectors(*model_, problem, options.mode, fixed_rho(options));
  } else {
    std::unique_ptr<Model> model(new Model(make_model(problem, options.mode, fixed_rho(options))));  // built in place
    if (options.penalty.preconditioner == Preconditioner::exact && !model->H.is_explicit())
      model->H = model->H.formed();
    model_ = std::move(model);
  }
}

Result Pipeline::search_and_check(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor) {
  const Model& model = *model_;
  std::optional<Finding> finding;
  Result result;
  const auto conclude = [&] {
    const bool convex = search_ && search_->is_convex();
    result = build_result(problem, model, options, *finding, convex);
    confirm(result, model, convex, options, monitor);
  };
  const auto give_up = [&](Status status, const std::string& cause) {
    if (!finding) {
      finding.emplace().least_violation = warm.least_violation;
      finding->answer.iterate = warm.solution.value_or(Iterate{model.origin(), Vector::Zero(model.terms()), {}});
    }
    finding->answer.outcome = Outcome::stopped;
    finding->answer.stop = status;
    finding->answer.cause = cause;
    conclude();
  };
  try {
    require_room(model, options);
    if (!search_) {
      const ScopedTimer timer(monitor, &Times::preprocess);
      search_.emplace(model, promised_convexity(problem) || (small_ && small_->is_usable()) ||
                                 is_convex(model.H, options.max_factor_entries, monitor.deadline));
    }
    finding = search_->find(warm, options, monitor);
    conclude();
  } catch (const OutOfBudget& stop) {
    give_up(stop.status, stop.cause);
  } catch (const NumericalFailure& failure) {
    give_up(Status::numerical_failure, failure.what());
  }
  warm = where_it_ended(std::move(*finding));
  if (result.status == Status::unbounded && options.mode != Mode::qp) {
    advise_on_rho(result, problem, search_->is_convex(), options, monitor.deadline);
  }
  return result;
}

}  // namespace l1qp::L1QP_PRECISION
