#include "model/monitor.hpp"

namespace l1qp {

void Deadline::poll() const {
  if (interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) throw OutOfBudget(Status::interrupted);
  if (std::isfinite(limit_) && elapsed() >= limit_) throw OutOfBudget(Status::time_limit);
}

void Monitor::begin_iteration() {
  deadline.poll();
  if (iterations_ >= options_.iteration_limit) throw OutOfBudget(Status::iteration_limit);
  ++iterations_;
}

bool Monitor::wants_report() const {
  return options_.on_progress && deadline.elapsed() >= last_report_ + options_.progress_interval;
}

void Monitor::report(Progress progress, const Model& model, const VectorView& x) {
  const ByKind violation = model.violation(model.values(x));
  progress.iteration = progress.phase == Progress::Phase::interior ? counts.interior_iterations : iterations_;
  progress.seeks_feasibility = !model.has_objective;
  progress.objective = model.sense * model.objective(x) / model.cost_scale;
  progress.violation = violation.g + violation.b;
  progress.seconds = last_report_ = deadline.elapsed();
  options_.on_progress(progress);
}

}  // namespace l1qp
