#include "solver/pipeline.hpp"

#include "precond/curvature.hpp"
#include "solver/bounding_rho.hpp"
#include "solver/check.hpp"
#include "solver/iteration_log.hpp"
#include "solver/result_builder.hpp"
#include "solver/rounded_solve.hpp"
#include "solver/warm_start.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Nothing, unless the user has given their word.
std::optional<bool> promised_convexity(const Problem& problem) {
  return problem.H_product && problem.H_product->is_convex ? std::optional(true) : std::nullopt;
}

}  // namespace

Result Pipeline::solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor) {
  const std::optional<Problem> wider = without_far_limits(problem, options);
  const Problem& posed = wider ? *wider : problem;
  prepare_model(posed, options, monitor);
  if constexpr (!is_single) {
    if (options.precision == Precision::single_precision) {
      return solve_rounded(posed, *model_, promised_convexity(posed), options, warm, monitor);
    }
  }
  if (options.print.level > 0) monitor.log = IterationLog(options.print);
  Result result = search_and_check(posed, options, warm, monitor);
  monitor.sum_up(result);
  if (options.print.level > 0) IterationLog(options.print).conclude(result);
  return result;
}

void Pipeline::prepare_model(const Problem& problem, const Options& options, Monitor& monitor) {
  if (model_) {
    set_vectors(*model_, problem, options.mode, fixed_rho(options));
  } else {
    Model model = make_model(problem, options.mode, fixed_rho(options));
    if (options.penalty.preconditioner == Preconditioner::exact && !model.H.is_explicit()) model.H = model.H.formed();
    model_ = std::move(model);
  }
  monitor.add_time(&Times::preprocess, monitor.deadline.now());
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
  const auto give_up = [&](Status status, const char* cause) {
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
    if (!search_) {
      const ScopedTimer timer(monitor, &Times::preprocess);
      search_.emplace(model,
                      promised_convexity(problem) || is_convex(model.H, options.max_factor_entries, monitor.deadline));
    }
    finding = search_->find(warm, options, monitor);
    conclude();
  } catch (const OutOfBudget& stop) {
    give_up(stop.status, "");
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
