#include "solver/search.hpp"

namespace l1qp::L1QP_PRECISION {

bool Search::has_moved_fixed_variable(const std::optional<Iterate>& iterate) const {
  if (!iterate) return false;
  for (int j = 0; j < model_.n(); ++j) {
    if (model_.is_equality(j) && !is_on_limit(iterate->states[j])) return true;
  }
  return false;
}

WarmStart Search::preprocess(const WarmStart& warm, bool keep_fixed, const Options& options, Monitor& monitor) {
  const ScopedTimer timer(monitor, &Times::preprocess);
  monitor.deadline.poll();
  if (!preprocessed_ || !preprocessed_->refresh(keep_fixed)) preprocessed_.emplace(model_, keep_fixed, options);
  monitor.watch(*preprocessed_);
  if (monitor.wants(Listener::Topic::scales))
    monitor.remark("scales of the variables and rows kept", preprocessed_->model().scale);
  return preprocessed_->transform(warm);
}

Finding Search::find(WarmStart warm, const Options& options, Monitor& monitor) {
  bool keep_fixed = has_moved_fixed_variable(warm.solution) || has_moved_fixed_variable(warm.least_violation);
  for (;; keep_fixed = true) {
    const WarmStart start = preprocess(warm, keep_fixed, options, monitor);
    Stages stages(is_convex_, preprocessed_->memory(), options, monitor);
    Finding finding = stages.solve(preprocessed_->model(), start);
    Finding restored = preprocessed_->restore(finding);
    if (!preprocessed_->misses_fixed_variables(restored, options.mode)) {
      const bool goes_on =
          finding.certificate && !finding.is_hard_conflict && wanted_depth(options) == Finding::Depth::least_objective;
      if (!goes_on) return restored;
      return preprocessed_->restore(stages.find_least_objective(preprocessed_->model(), std::move(finding), start));
    }
    if (restored.certificate) {
      warm.least_violation = std::move(restored.least_violation);
    } else {
      warm.solution = std::move(restored.answer.iterate);
    }
  }
}

}  // namespace l1qp::L1QP_PRECISION
