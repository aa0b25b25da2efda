#include "solver/pipeline.hpp"

#include <fmt/core.h>

#include "model/residuals.hpp"
#include "precond/curvature.hpp"
#include "solver/bounding_rho.hpp"
#include "solver/check.hpp"
#include "solver/preprocessed.hpp"
#include "solver/result_builder.hpp"

namespace l1qp {
namespace {

/// A claim that fails the check is withdrawn.
void check(Result& result, const Model& model, bool is_convex, const Options& options, Monitor& monitor) {
  const ScopedTimer timer(monitor.times.check);
  if (is_claim(result.status)) {
    const Verdict verdict = check_claim(
        model, result, {options.check_tolerance, options.max_factor_entries, is_convex, digits(4)}, monitor.deadline);
    result.residuals = verdict.residuals;
    if (verdict.holds) return;
    result.message = fmt::format("the method ended as {}, but {}", to_string(result.status), verdict.fault);
    result.status = Status::numerical_failure;
    result.ray.reset();
    result.certificate.reset();
    result.least_violation = false;
  }
  result.residuals = optimality_residuals(model, result.x, model.sense * stack(result.z, result.y));
  if (result.status == Status::numerical_failure) {
    result.message += ". Try another start, or units in which the data and x are nearer to 1";
  }
}

WarmStart where_it_ended(const Finding& finding) {
  const Iterate& iterate = finding.answer.iterate;
  // The start of a ray may lie far out, where rounding errors would swamp the next solve.
  if (finding.answer.outcome == Outcome::unbounded && !finding.certificate) return {};
  if (iterate.states.empty() || !iterate.x.allFinite() || !iterate.u.allFinite()) return {};
  return {.solution = iterate, .least_violation = finding.least_violation};
}

}  // namespace

Finding find(const Model& model, bool is_convex, WarmStart warm, const Options& options, Monitor& monitor) {
  Stages stages(is_convex, options, monitor);
  const auto has_moved = [&](const std::optional<Iterate>& iterate) {
    if (!iterate) return false;
    for (int j = 0; j < model.n(); ++j) {
      if (model.is_equality(j) && !is_on_limit(iterate->states[j])) return true;
    }
    return false;
  };
  for (bool keep_fixed = has_moved(warm.solution) || has_moved(warm.least_violation);; keep_fixed = true) {
    const Stopwatch watch;
    const Preprocessed preprocessed(model, keep_fixed);
    const WarmStart start = preprocessed.transform(warm);
    monitor.times.preprocess += watch.seconds();

    Finding finding = stages.solve(preprocessed.model(), start);
    Finding restored = preprocessed.restore(finding);
    if (preprocessed.misses_fixed_variables(restored, options.mode)) {
      if (restored.certificate) {
        warm.least_violation = std::move(restored.least_violation);
      } else {
        warm.solution = std::move(restored.answer.iterate);
      }
      continue;
    }
    if (!finding.certificate || finding.is_hard_conflict) return restored;
    return preprocessed.restore(stages.find_least_objective(preprocessed.model(), std::move(finding), start));
  }
}

Result solve_and_check(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor) {
  const Model model = make_model(problem, options.mode, fixed_rho(options));
  Finding finding;
  finding.answer.iterate = warm.solution.value_or(Iterate{model.origin(), Vector::Zero(model.terms()), {}});
  finding.least_violation = warm.least_violation;
  Result result;
  bool convex = false;
  const auto conclude = [&] {
    result = build_result(problem, model, options, finding, convex);
    check(result, model, convex, options, monitor);
  };
  const auto give_up = [&](Status status, const char* cause) {
    finding.answer.outcome = Outcome::stopped;
    finding.answer.stop = status;
    finding.answer.cause = cause;
    conclude();
  };
  try {
    convex = is_convex(model.H, options.max_factor_entries, monitor.deadline);
    monitor.times.preprocess = monitor.deadline.elapsed();
    finding = find(model, convex, warm, options, monitor);
    conclude();
  } catch (const OutOfBudget& stop) {
    give_up(stop.status, "");
  } catch (const NumericalFailure& failure) {
    give_up(Status::numerical_failure, failure.what());
  }
  warm = where_it_ended(finding);
  if (result.status == Status::unbounded && options.mode != Mode::qp) {
    advise_on_rho(result, problem, convex, options, monitor.deadline);
  }
  result.iterations = monitor.iterations();
  result.counts = monitor.counts;
  result.times = monitor.times;
  result.seconds = monitor.deadline.elapsed();
  return result;
}

}  // namespace l1qp
