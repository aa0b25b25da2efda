#include "dual/crossover.hpp"
#include "dual/dual_simplex.hpp"
#include "engines/engines.hpp"
#include "penalty/first_working_set.hpp"
#include "penalty/rising_penalties.hpp"
#include "two_phase/dense/dense_method.hpp"
#include "two_phase/sparse/sparse_method.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

Outcome solve_by_dual_simplex(const Task& task) {
  const ScopedTimer timer(task.monitor, &Times::working_set);
  DualSimplex method(task.model, task.options, task.monitor);
  Outcome outcome;
  runs_to_end(outcome, [&] {
    outcome.end = method.minimize(task.simplex_work);
    if (outcome.end == End::gave_up) outcome.cause = "the dual simplex method would take too long";
  });
  outcome.iterate = method.iterate();
  if (outcome.end == End::solved)
    runs_to_end(outcome, [&] { task.monitor.note_feasible(task.model, outcome.iterate.x); });
  if (outcome.end != End::conflict) return outcome;
  outcome.cause = "no term can take the place of one that is beyond its limit";
  outcome.is_provisional = true;
  outcome.iterate = {task.model.origin(), method.dual_ray() / noise::update, {}};
  return outcome;
}

}  // namespace

Outcome cross_over(const Model& model, const Iterate& solution, const Options& options, Monitor& monitor) {
  const ScopedTimer timer(monitor, &Times::working_set);
  const SparseMatrix rows = model.A.transpose();
  Terms terms(model);
  Point point(model, rows);
  Tolerances tolerances(model, options);
  terms.keep_hard_sides_satisfied();
  adopt_guess(solution, terms, point);
  tolerances.update(solution.x, solution.u);
  Outcome outcome{.iterate = {solution.x, solution.u, solution.states}};
  runs_to_end(outcome, [&] {
    const bool is_independent = Crossover(rows, terms, point, tolerances, monitor).run();
    monitor.note_feasible(model, solution.x);
    if (!is_independent) return outcome.set(End::gave_up, "the crossover's factors are too poor");
    outcome = {End::solved, {solution.x, point.multipliers(), terms.states()}};
    clip(model, model.weight, outcome.iterate.u);
  });
  return outcome;
}

void WorkingSetEngine::run(const Task& task, Outcome& outcome) {
  task.analysis.reset();  // for the memory
  if (task.start != nullptr && task.start->needs_crossover && task.start->is_interior) {
    outcome = cross_over(task.model, *task.start, task.options, task.monitor);
    return;
  }
  std::optional<Iterate> vertex;
  if (task.simplex == Simplex::runs) {
    outcome = solve_by_dual_simplex(task);
    if (outcome.end != End::near) return;
    vertex = std::move(outcome.iterate);
  }
  const Iterate* const start = vertex ? &*vertex : task.start;
  Presolver& presolver = task.presolver;
  if (!vertex && (start == nullptr || !start->is_interior)) {
    const ScopedTimer timer(task.monitor, &Times::preprocess);
    presolver.set_aside_dependent_equations(task.monitor);
  }
  if (std::exchange(version_, presolver.version()) != presolver.version()) preconditioning_.reset();

  outcome = minimize(task, start != nullptr ? *start : task.model.first_iterate());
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
