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

void Monitor::report(Progress progress, const Model& stage, const VectorView& x) {
  const Model& model = watched_ != nullptr ? *watched_ : stage;
  const ByKind violation = model.violation(model.values(x));
  progress.iteration = progress.phase == Progress::Phase::interior ? counts.interior_iterations : iterations_;
  progress.objective = model.sense * model.objective(x) / model.cost_scale;
  progress.violation = violation.g + violation.b;
  if (options_.mode != Mode::qp) progress.rho.g = fixed_rho(options_).g;
  if (options_.mode == Mode::l1) progress.rho.b = fixed_rho(options_).b;
  progress.merit = progress.objective + model.sense * (progress.rho.g * violation.g + progress.rho.b * violation.b);
  if (!stage.has_objective) {
    progress.rho = {.g = infinity, .b = infinity};
    progress.merit = model.sense * infinity;
  }
  progress.seconds = last_report_ = deadline.elapsed();
  options_.on_progress(progress);
}

}  // namespace l1qp
