#include "dual/crossover.hpp"
#include "engines/engines.hpp"
#include "penalty/first_working_set.hpp"
#include "penalty/rising_penalties.hpp"
#include "two_phase/dense/dense_method.hpp"
#include "two_phase/sparse/sparse_method.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// x is a solution already, so a crossover finishes it without factors that involve H.
void cross_over(const Task& task, Outcome& outcome) {
  const Iterate& solution = *task.start;
  const ScopedTimer timer(task.monitor, &Times::working_set);
  const SparseMatrix rows = task.model.A.transpose();
  Terms terms(task.model);
  Point point(task.model, rows);
  Tolerances tolerances(task.model, task.options);
  terms.keep_hard_sides_satisfied();
  adopt_guess(solution, terms, point);
  tolerances.update(solution.x, solution.u);
  outcome.iterate = {solution.x, solution.u, solution.states};
  runs_to_end(outcome, [&] {
    const bool is_independent = Crossover(rows, terms, point, tolerances, task.monitor).run();
    task.monitor.note_feasible(task.model, solution.x);
    if (!is_independent) return outcome.set(End::gave_up, "the crossover's factors are too poor");
    outcome = {End::solved, {solution.x, point.multipliers(), terms.states()}};
    clip(task.model, task.model.weight, outcome.iterate.u);
  });
}

}  // namespace

void WorkingSetEngine::run(const Task& task, Outcome& outcome) {
  task.analysis.reset();  // for the memory
  if (task.start != nullptr && task.start->is_optimal && task.start->is_interior) return cross_over(task, outcome);
  Presolver& presolver = task.presolver;
  if (task.start == nullptr || !task.start->is_interior) {
    const ScopedTimer timer(task.monitor, &Times::preprocess);
    presolver.set_aside_dependent_equations(task.monitor);
  }
  if (std::exchange(version_, presolver.version()) != presolver.version()) preconditioning_.reset();

  outcome = minimize(task, task.start != nullptr ? *task.start : task.model.first_iterate());
  while (outcome.satisfies_hard_sides() && presolver.take_back_missed_equations(outcome, Accuracy(task.options))) {
    // The start of a ray may lie far out.
    const Iterate* const feasible = task.outset.feasible;
    if (outcome.end == End::ray)
      outcome.iterate = feasible != nullptr ? presolver.reduce(*feasible) : task.model.first_iterate();
    outcome = minimize(task, outcome.iterate);
  }
  if (outcome.end == End::conflict) outcome.cause = "the violation no longer falls";
  if (presolver.level() == Level::full || outcome.end == End::gave_up) preconditioning_.reset();
}

Outcome WorkingSetEngine::minimize(const Task& task, const Iterate& start) {
  const Options& options = task.options;
  if (options.method == Method::two_phase_dense)
    return solve_by_dense_two_phase(task.model, task.is_convex, start, options, task.monitor);
  if (options.method == Method::two_phase_sparse)
    return solve_by_sparse_two_phase(task.model, task.is_convex, start, options, task.monitor);
  if (!preconditioning_) preconditioning_.emplace(task.model.A, options);
  return solve_by_penalties(task.model, task.is_convex, start, *preconditioning_, options, task.monitor);
}

}  // namespace l1qp::L1QP_PRECISION
