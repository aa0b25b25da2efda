#include "engines/engines.hpp"
#include "recovery/proximal_method.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

Iterate best_start(const Task& task, const Grader& errors_of) {
  // A step finds the multipliers of a good point far sooner than the reverse.
  const auto error_of = [&](const Iterate& point) {
    const Residuals errors = errors_of(point);
    return errors.worst() + errors.primal / noise::estimate;
  };
  Iterate best = task.model.first_iterate();
  double least = error_of(best);
  const auto consider = [&](const Iterate& point) {
    Iterate candidate = task.presolver.reduce(point);
    // Multipliers that only cancel one another would spoil the next steps too.
    if (has_chased_rounding(task.model, candidate)) candidate.u.setZero();
    const double error = error_of(candidate);
    if (!(error < least)) return;
    least = error;
    best = std::move(candidate);
  };
  std::ranges::for_each(task.grade.points(), consider);
  if (task.outset.feasible != nullptr) consider(*task.outset.feasible);
  return best;
}

}  // namespace

bool ProximalEngine::can_take(const Task& task) {
  // It needs the entries of H, which must leave most of the memory to the factors.
  const bool has_room = std::pow(task.model.n(), 2) <= static_cast<double>(task.options.max_factor_entries) / 10;
  return (task.model.H.is_explicit() || has_room) && task.grade.is_feasible();
}

void ProximalEngine::run(const Task& task, Outcome& outcome) {
  Model model = task.model;
  if (!model.H.is_explicit()) model.H = model.H.formed();
  const Grader errors_of = [&](const Iterate& point) { return task.grade.errors(task.presolver.restore(point)); };
  outcome = recover(model, task.is_convex, best_start(task, errors_of), errors_of, task.options, task.monitor);
}

}  // namespace l1qp::L1QP_PRECISION
