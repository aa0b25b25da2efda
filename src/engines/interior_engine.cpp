#include "engines/engines.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Without convexity the steps are some ten times as many. They pay only if their factors are small beside the
/// n (n + m) operations, or so, of a cold start: a hundred steps, at five passes over the factors each.
constexpr std::int64_t cold_operations_per_factor_entry = 500;

std::int64_t factor_limit(const Task& task) {
  if (task.options.start != Start::automatic) return no_limit;
  const std::int64_t worthwhile = std::int64_t{task.model.n()} * task.model.terms() / cold_operations_per_factor_entry;
  return std::min(task.options.max_factor_entries, task.is_convex ? no_limit : worthwhile);
}

/// From here on, the factorizations take most of the interior engine's time.
double operations_that_fill_in(const Model& model) {
  constexpr double least_for_each_entry = 1500;
  return least_for_each_entry * static_cast<double>(model.A.nonZeros() + model.terms());
}
/// Some 25 factorizations, at 25 operations in the time of one unit of the simplex method's work, and then the share
/// that a failure may waste.
constexpr double simplex_work_per_operation = 0.4;

}  // namespace

bool InteriorEngine::can_take(const Task& task) { return task.model.n() > 0; }

void InteriorEngine::run(const Task& task, Outcome& outcome) {
  const Iterate* const feasible = task.outset.feasible;
  const bool may_give_way = task.simplex == Simplex::may_go_first;
  // Beside these steps the search for dependent equations is costly, so it waits for a sign of them.
  const InteriorSettings settings{
      .is_convex = task.is_convex,
      .is_known_feasible = feasible != nullptr,
      .max_factor_entries = factor_limit(task),
      .max_operations = may_give_way ? operations_that_fill_in(task.model) : l1qp::infinity,
      .revise_equations = [&] { return task.presolver.set_aside_dependent_equations(task.monitor); },
      .leftover = &task.analysis};
  try {
    InteriorMemory brief_memory;
    predict_working_set(task.model, settings, task.is_in_sequence ? memory_ : brief_memory, task.monitor, outcome);
  } catch (const TooMuchFill& fill) {
    outcome = {.iterate = task.model.first_iterate(), .cause = "the factors would be too large"};
    if (!may_give_way) return;
    outcome.simplex_work = simplex_work_per_operation * fill.operations;
    outcome.cause = "the factors fill in, so the dual simplex method goes first";
  }
  if (outcome.end == End::near) {
    outcome.cause = outcome.is_rough ? "the constraints hold only up to the rounding of their data"
                                     : "the working set is predicted";
  }
  if (outcome.end != End::conflict) return;

  outcome.cause = outcome.is_provisional ? "the multipliers are growing into a certificate" : "the steps diverged";
  if (task.options.method != Method::penalty) outcome.ray.resize(0);  // a two-phase method finds its own
  if (feasible == nullptr && task.model.has_hard_side()) return;
  outcome.end = outcome.ray.size() > 0 ? End::ray : End::gave_up;
  outcome.iterate = feasible != nullptr ? task.presolver.reduce(*feasible) : task.model.first_iterate();
}

}  // namespace l1qp::L1QP_PRECISION
