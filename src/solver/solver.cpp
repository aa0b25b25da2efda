#include <fmt/core.h>

#include <l1qp/solver.hpp>

#include "model/residuals.hpp"
#include "precond/curvature.hpp"
#include "preprocess/reduction.hpp"
#include "preprocess/scaling.hpp"
#include "solver/check.hpp"
#include "solver/result_builder.hpp"
#include "solver/stage_models.hpp"
#include "solver/stages.hpp"

namespace l1qp {
namespace {

/// A model reduced and scaled, with the way there and back.
class Preprocessed {
 public:
  Preprocessed(const Model& original, bool keep_fixed)
      : original_(original), reduction_(original, keep_fixed), model_(reduction_.reduced_model()), scaling_(model_) {}

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] Iterate transform(const Iterate& iterate) const { return scaling_.scale(reduction_.reduce(iterate)); }

  [[nodiscard]] Finding restore(Finding finding) const {
    Answer& answer = finding.answer;
    answer.iterate = reduction_.restore(scaling_.unscale(std::move(answer.iterate)));
    if (answer.outcome == Outcome::unbounded) answer.ray = reduction_.restore_ray(scaling_.unscale_ray(answer.ray));
    if (finding.certificate) {
      finding.certificate = reduction_.restore_certificate(scaling_.unscale_certificate(*finding.certificate));
    }
    return finding;
  }

  /// Whether some removed variable would rather leave its value: its multiplier has reached its weight, in the model
  /// that the finding solves.
  [[nodiscard]] bool misses_fixed_variables(const Finding& restored, Mode mode) const {
    if (reduction_.removed_variables().empty()) return false;
    if (!restored.certificate) {
      const Outcome outcome = restored.answer.outcome;
      return (outcome == Outcome::minimizer || outcome == Outcome::dead_point) &&
             reaches_weight(original_, restored.answer.iterate.u);
    }
    const Model soft = mode == Mode::qp ? least_violation_model(original_) : original_;
    return reaches_weight(restored.is_hard_conflict ? hard_violation_model(soft) : soft, *restored.certificate);
  }

 private:
  [[nodiscard]] bool reaches_weight(const Model& model, const Vector& u) const {
    return std::ranges::any_of(reduction_.removed_variables(), [&](int j) {
      return !model.is_equality(j) ||
             std::abs(u[j]) >= (1 - digits(9)) * (u[j] > 0 ? model.weight.lower : model.weight.upper)[j];
    });
  }

  const Model& original_;
  Reduction reduction_;
  Model model_;
  Scaling scaling_;
};

Finding find(const Model& model, bool is_convex, const Iterate* warm_start, const Options& options, Monitor& monitor) {
  Stages stages(is_convex, options, monitor);
  for (bool keep_fixed = false;; keep_fixed = true) {
    const Stopwatch watch;
    const Preprocessed preprocessed(model, keep_fixed);
    const Iterate start = warm_start != nullptr ? preprocessed.transform(*warm_start) : Iterate{};
    monitor.times.preprocess += watch.seconds();

    Finding finding = stages.solve(preprocessed.model(), warm_start != nullptr ? &start : nullptr);
    Finding restored = preprocessed.restore(finding);
    if (preprocessed.misses_fixed_variables(restored, options.mode)) continue;
    if (!finding.certificate || finding.is_hard_conflict) return restored;
    return preprocessed.restore(stages.find_least_objective(preprocessed.model(), std::move(finding)));
  }
}

Iterate as_iterate(const Result& result, const Model& model) {
  Iterate iterate{.x = result.x, .u = model.sense * stack(result.z, result.y), .states = result.column_state};
  iterate.states.insert(iterate.states.end(), result.row_state.begin(), result.row_state.end());
  iterate.states.resize(model.terms(), State::between);
  return iterate;
}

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

Result solve_valid(const Problem& problem, const Options& options, const Result* earlier, Monitor& monitor) {
  const Model model = make_model(problem, options.mode, fixed_rho(options));
  const Iterate start =
      earlier != nullptr ? as_iterate(*earlier, model) : Iterate{model.origin(), Vector::Zero(model.terms()), {}};
  Finding finding;
  finding.answer.iterate = start;
  Result result;
  bool convex = false;
  try {
    convex = is_convex(model.H, options.max_factor_entries, monitor.deadline);
    monitor.times.preprocess = monitor.deadline.elapsed();
    finding = find(model, convex, earlier != nullptr ? &start : nullptr, options, monitor);
    result = build_result(problem, model, options, finding, convex);
    check(result, model, convex, options, monitor);
  } catch (const OutOfBudget& stop) {
    finding.answer.outcome = Outcome::stopped;
    finding.answer.stop = stop.status;
    result = build_result(problem, model, options, finding, convex);
    check(result, model, convex, options, monitor);
  }
  result.iterations = monitor.iterations();
  result.counts = monitor.counts;
  result.times = monitor.times;
  result.seconds = monitor.deadline.elapsed();
  return result;
}

}  // namespace

Result solve(const Problem& problem, const Options& options) {
  Monitor monitor(options);
  validate(options);
  validate(problem);
  return solve_valid(problem, options, nullptr, monitor);
}

Solver::Solver(Problem problem, Options options) : problem_(std::move(problem)), options_(std::move(options)) {
  validate(options_);
  validate(problem_);
}

Result Solver::solve() {
  Monitor monitor(options_);
  previous_ = solve_valid(problem_, options_, previous_ ? &*previous_ : nullptr, monitor);
  return *previous_;
}

void Solver::warm_start(Result earlier) {
  const int n = problem_.columns();
  const int m = problem_.rows();
  if (earlier.y.size() == 0) earlier.y.setZero(m);
  if (earlier.z.size() == 0) earlier.z.setZero(n);
  if (earlier.column_state.empty()) earlier.column_state.assign(n, State::between);
  if (earlier.row_state.empty()) earlier.row_state.assign(m, State::between);
  if (length(earlier.x) != n || length(earlier.z) != n || length(earlier.column_state) != n || length(earlier.y) != m ||
      length(earlier.row_state) != m) {
    throw InputError(fmt::format("the warm start has {} variables and {} rows, but the problem has {} and {}",
                                 earlier.x.size(), earlier.y.size(), n, m));
  }
  if (!earlier.x.allFinite() || !earlier.y.allFinite() || !earlier.z.allFinite()) {
    throw InputError("the warm start's x, y or z is not finite");
  }
  previous_ = std::move(earlier);
}

}  // namespace l1qp
