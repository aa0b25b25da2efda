// One goal: the steps of its plan, until the grade accepts a point.

#include "solver/driver.hpp"
#include "solver/hand_over.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Postsolves an engine's outcome, and turns a claim that the grade does not accept into a start for the next engine.
void judge(Outcome& outcome, const Task& task, Grade& grade) {
  if (outcome.end == End::near && hides_slopes(task.model, outcome.iterate.x)) {
    outcome.is_rough = false;
    outcome.set(End::gave_up, "x has run away along a flat direction");
  }
  if (HandOver::is_prediction(outcome)) return;
  const Level level = task.presolver.level();
  const bool is_suspect =
      outcome.end == End::solved && level >= Level::scaled && has_chased_rounding(task.model, outcome.iterate);
  if (level == Level::full && (outcome.ray.size() > 0 || outcome.is_rough || is_suspect)) {
    task.presolver.abandon_full_level();
    return outcome.set(End::gave_up, "what it found proves nothing about the model before the presolve");
  }
  // A pivoting engine that has failed leaves nothing of use.
  if (level < Level::scaled && (outcome.end == End::gave_up || outcome.end == End::conflict)) return;
  if (outcome.end == End::solved) outcome.iterate.needs_crossover = false;
  task.presolver.restore(outcome);
  if (outcome.end == End::solved && outcome.iterate.needs_crossover)
    return outcome.set(End::near, "the postsolve may have left the working set dependent");
  if (outcome.satisfies_hard_sides()) {
    const ScopedTimer timer(task.monitor, &Times::check);
    if (!is_suspect && grade.accepts(outcome)) return;
  }
  if (level == Level::scaled && outcome.end != End::stopped) {
    grade.keep(outcome, is_suspect);
    if (task.start != nullptr) grade.keep(task.presolver.restore(*task.start));
  }
  if (!outcome.satisfies_hard_sides()) return;
  outcome.is_rough = is_suspect;
  const bool is_far = grade.is_too_far(outcome.iterate);
  if (is_far && level == Level::full) task.presolver.abandon_full_level();
  outcome.set(is_far ? End::gave_up : End::near,
              is_suspect ? "the multipliers are huge, and only cancel one another" : grade.fault(outcome));
}

}  // namespace

void Driver::walk(Goal goal, const Model& model, const Outset& outset, Context& context, Outcome& outcome) {
  const Options& options = context.options;
  Monitor& monitor = context.monitor;
  auto& [presolver, engines, start, kept_analysis] = workspace(goal);
  const History history{.has_point = outset.guess != nullptr,
                        .has_working_set = outset.guess != nullptr && !outset.guess->states.empty(),
                        .knows_feasible = outset.feasible != nullptr,
                        .was_infeasible = context.is_warm && context.warm.least_violation,
                        .conflict_has_moved = context.conflict_has_moved,
                        .dense_dual_has_factors = engines.dense_dual.has_factors(),
                        .loop_has_factors = engines.working_set.has_factors(),
                        .is_ranked = context.problem != nullptr && is_ranked(*context.problem, options)};
  const Plan plan = make_plan(goal, context.shape, history, options);
  presolver.begin(model, plan.presolves);
  Grade grade(model, outset, evaluator_, options);
  HandOver hand_over(outset, context.is_in_doubt, start);
  // Only a sequence of solves pays for the memory of keeping it.
  std::unique_ptr<RegularizedKkt> brief_analysis;
  const bool is_in_sequence = context.is_warm && context.shape.is_convex;
  auto& analysis = is_in_sequence ? kept_analysis : brief_analysis;
  outcome.clear();

  for (const PlanStep& step : plan) {
    if (!hand_over.suits(step)) continue;
    if (step.through == PlanStep::Through::levels) {
      if (context.problem != nullptr && try_levels(model, outset.guess, context, outcome)) return;
      continue;
    }
    if (step.through == PlanStep::Through::large_penalty) {
      if (try_large_penalty(model, context, outcome)) return;
      context.is_in_doubt = history.was_infeasible;
      continue;
    }
    if (step.level >= Level::singletons && context.shape.is_convex) monitor.consult(&Options::presolve);
    const Presolver::Finding finding = presolver.prepare(step.level, options, monitor);
    if (finding == Presolver::Finding::conflict && !history.knows_feasible) {
      outcome = {.end = End::conflict, .iterate = model.first_iterate(), .is_provisional = true};
      return;
    }
    if (finding != Presolver::Finding::ready) continue;

    const Task task{presolver.model(),
                    hand_over.start(presolver),
                    context.shape.is_convex || !model.has_objective,
                    outset,
                    presolver,
                    grade,
                    evaluator_,
                    analysis,
                    is_in_sequence,
                    step.simplex,
                    hand_over.simplex_work(),
                    options,
                    monitor};
    if (!engines[step.engine].can_take(task)) continue;
    monitor.strategy = strategy_after(monitor.strategy, step, context.is_warm);
    monitor.begin_step(step.engine, goal, step.patience);
    outcome.clear();
    presolver.lend_memory(outcome.iterate);
    engines[step.engine].run(task, outcome);
    judge(outcome, task, grade);
    monitor.end_step(outcome.end, outcome.cause);

    // A conflict is for the violation goal to settle, once an engine that can cope with dependent rows has met it.
    const bool is_conflict = outcome.end == End::conflict && step.level >= Level::scaled && !grade.was_feasible();
    if (outcome.satisfies_hard_sides() || is_conflict) return;
    if (outcome.end == End::stopped) break;
    hand_over.take(outcome, step, presolver);
  }
  grade.take_best(outcome);
  // The last solve's conflict stands until the violation goal has looked at it.
  if (goal == Goal::optimum && history.was_infeasible && !history.knows_feasible && outcome.end != End::stopped)
    outcome.set(End::conflict);
}

/// The dense dual engine goes on through the conflict. Returns whether the outcome ends the solve.
bool Driver::try_levels(const Model& model, const Iterate* guess, Context& context, Outcome& outcome) {
  const Options& options = context.options;
  Monitor& monitor = context.monitor;
  DenseDualEngine& engine = workspace(Goal::optimum).engines.dense_dual;
  const DenseLevels& levels = engine.levels();
  // The measure `count` starts from the least sum.
  if (options.measure == Measure::count && has_priorities(*context.problem)) return false;
  ranking_.set(*context.problem, model);
  monitor.strategy = Strategy::dense_dual;
  monitor.report_through(nullptr);
  monitor.begin_step(SolveStep::Engine::dense_dual, Goal::best_point, no_limit);
  outcome.clear();
  runs_to_end(outcome, [&] { outcome.end = engine.run_levels(model, ranking_, guess, evaluator_, options, monitor); });
  outcome.iterate = levels.best();
  if (outcome.end == End::solved) {
    const ScopedTimer timer(monitor, &Times::check);
    const bool is_feasible = levels.first_violated() == ranking_.levels();
    const bool is_accepted = is_feasible ? Grade(model, {}, evaluator_, options).accepts(outcome)
                                         : level_check_.adopt_proof(model, ranking_, levels.proofs(),
                                                                    evaluator_.evaluation(), options, outcome);
    if (!is_accepted) outcome.set(End::gave_up, "more than rounding errors are left");
    if (is_accepted && is_feasible) runs_to_end(outcome, [&] { monitor.note_feasible(model, outcome.iterate.x); });
  }
  monitor.end_step(outcome.end, outcome.cause);
  return outcome.end == End::solved || outcome.end == End::stopped;
}

/// Returns whether the outcome ends the solve: a solution, a proof with its best point, or a limit.
bool Driver::try_large_penalty(const Model& model, Context& context, Outcome& outcome) {
  std::optional<Iterate> guess = context.warm.solution;
  Real rho = LargePenalty::first_rho(model, guess ? guess->x : model.origin());
  for (int raises = 0; raises <= LargePenalty::most_raises; ++raises, rho *= LargePenalty::rho_factor) {
    context.monitor.counts.penalty_increases += raises > 0 ? 1 : 0;
    walk(Goal::penalty, large_penalty_.penalized(model, rho), {.guess = or_null(guess)}, context, outcome);
    if (outcome.end != End::solved) return outcome.end == End::stopped;
    if (std::ranges::none_of(outcome.iterate.states, is_violated))
      return Grade(model, {}, evaluator_, context.options).accepts(outcome);
    if (LargePenalty::has_slight_violation(model, outcome.iterate, context.options)) return false;
    if (auto proved = large_penalty_.prove_infeasible(model, outcome.iterate, context.options, context.monitor)) {
      outcome = std::move(*proved);
      return true;
    }
    guess = outcome.iterate;
  }
  return false;
}

}  // namespace l1qp::L1QP_PRECISION
