#include "dual/row_generation.hpp"
#include "engines/engines.hpp"

namespace l1qp::L1QP_PRECISION {

bool DenseDualEngine::factorize(const Model& model, Monitor& monitor) {
  if (method_ && !is_stale_) return method_->is_usable();
  const ScopedTimer timer(monitor, &Times::working_set);
  const Seconds began = monitor.deadline.now();
  method_ ? method_->factorize(model) : static_cast<void>(method_.emplace(model));
  is_stale_ = false;
  if (!method_->is_usable()) return false;
  monitor.count_factorization({.entries = model.n() * (model.n() + 1) / 2.0, .analysis = {}}, began);
  ++monitor.counts.major_iterations;
  return true;
}

void DenseDualEngine::forget_matrices() {
  is_stale_ = true;
  levels_.forget_matrices();
}

End DenseDualEngine::run_levels(const Model& model, const Ranking& ranking, const Iterate* start, Evaluator& evaluator,
                                const Options& options, Monitor& monitor) {
  const ScopedTimer timer(monitor, &Times::working_set);
  return levels_.solve(*method_, model, ranking, start, evaluator, options, monitor);
}

bool DenseDualEngine::can_take(const Task& task) {
  return has_many_rows(task.model.n(), task.model.m()) || factorize(task.model, task.monitor);
}

void DenseDualEngine::run(const Task& task, Outcome& outcome) {
  Monitor& monitor = task.monitor;
  const ScopedTimer timer(monitor, &Times::working_set);
  if (has_many_rows(task.model.n(), task.model.m())) {
    solve_by_row_generation(task.model, task.start, task.options, monitor, outcome);
  } else {
    runs_to_end(outcome, [&] { outcome.end = method_->solve(task.model, task.start, task.options, monitor); });
    if (outcome.end == End::solved && !method_->refine(task.evaluator, monitor))
      outcome.set(End::near, "refinement left more than rounding errors");
    if (outcome.end == End::stopped) {
      outcome.iterate = method_->current_iterate();
    } else {
      outcome.iterate = method_->iterate();
    }
  }
  if (outcome.end == End::conflict) outcome.cause = "a violated constraint depends on others that cannot give way";
  if (outcome.end == End::gave_up && outcome.cause.empty()) outcome.cause = "the steps do not end";
  if (outcome.end == End::solved) runs_to_end(outcome, [&] { monitor.note_feasible(task.model, outcome.iterate.x); });
}

}  // namespace l1qp::L1QP_PRECISION
