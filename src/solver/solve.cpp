// A solve from start to end, in the order in which it happens:
//
//   Solver::solve -> answer          what the options put around the method
//                 -> Driver::solve   the model, the result and its check
//                 -> pursue_goals    the optimum; failing that, the least violation and the best point
//                 -> walk            for each goal: plan, presolve, run engines until the grade accepts a point

#include <l1qp/io.hpp>

#include "check/check.hpp"
#include "check/goal_models.hpp"
#include "check/ray_models.hpp"
#include "check/result_builder.hpp"
#include "check/safe_point.hpp"
#include "log/iteration_log.hpp"
#include "model/transform.hpp"
#include "model/validate.hpp"
#include "precond/curvature.hpp"
#include "precond/rounded_convexity.hpp"
#include "preprocess/submodel.hpp"
#include "relaxation/crossed_limits.hpp"
#include "relaxation/relax.hpp"
#include "solver/bounding_rho.hpp"
#include "solver/elastic_mode.hpp"
#include "solver/hand_over.hpp"
#include "solver/memory.hpp"
#include "solver/single_precision.hpp"
#include "solver/subsolver.hpp"
#include "two_phase/dense/dense_method.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

void answer(Drivers& drivers, const Problem& given, const Options& options, WarmStart& warm, Monitor& monitor,
            Result& result);

Result solve_once(const Problem& problem, const Options& options, WarmStart warm) {
  Monitor monitor(options);
  validate(options);
  validate_transformed(problem, options);
  Result result;
  Drivers drivers;
  answer(drivers, problem, options, warm, monitor, result);
  return result;
}

}  // namespace
}  // namespace l1qp::L1QP_PRECISION

namespace l1qp {

template <>
const own::Result& BasicSolver<own::Real>::solve() & {
  own::Monitor monitor(options());
  own::Result& result = memory_->result;
  monitor.steps = std::move(result.steps);  // for their memory
  monitor.steps.clear();
  if (memory_->is_current) {
    monitor.sum_up(result);
    return result;
  }
  if (!memory_->drivers) memory_->drivers.emplace();
  try {
    own::answer(*memory_->drivers, problem(), options(), memory_->warm, monitor, result);
  } catch (...) {
    memory_->drivers.reset();  // a callback may have thrown in the middle of anything
    throw;
  }
  memory_->is_current = is_claim(result.status);
  return result;
}

own::Result solve(const own::Problem& problem, const Options& options) { return own::solve_once(problem, options, {}); }

#ifndef L1QP_SINGLE
Result solve_from_proof(const Problem& problem, const Options& options, const Result& proof) {
  return solve_once(problem, options, start_from_proof(proof, problem));
}
#endif

}  // namespace l1qp

namespace l1qp::L1QP_PRECISION {
namespace {

using Depth = Infeasibility::Depth;

void refuse_files(const FileOptions& files) {
  FileOptions none;
  none.save_frequency = files.save_frequency;
  none.appends_logs = files.appends_logs;
  if (files != none) {
    throw InputError("the options name files to read or write, which only `l1qp solve` and solve_with_files do");
  }
}

bool needs_dense_method(const Problem& problem, const Options& options) {
  if (options.method != Method::two_phase_sparse || !options.sparse.is_dense_if_nonconvex) return false;
  return !is_promised_convex(problem) &&
         !is_convex(make_model(problem, Mode::qp, {}).H, options.max_factor_entries, Deadline());
}

void solve_with_log(Drivers& drivers, const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor,
                    Result& result) {
  if (needs_dense_method(problem, options)) {
    Options dense = options;
    dense.method = Method::two_phase_dense;
    return solve_with_log(drivers, problem, dense, warm, monitor, result);
  }
  IterationLog log(options.print, options.method, problem.columns());
  monitor.log = log.is_on() ? &log : nullptr;
  if (log.is_on())
    monitor.consult(&PrintOptions::first_iteration, &PrintOptions::last_iteration, &PrintOptions::frequency);
  if (log.is_on() && options.method != Method::penalty) monitor.consult(&PrintOptions::has_long_lines);
  if (log.is_on() && options.print.write_summary) monitor.consult(&PrintOptions::summary_frequency);
  if (wanted_depth(options) == Infeasibility::Depth::first_proof && options.elastic.mode != 0) {
    solve_elastic(drivers, problem, options, warm, monitor, result);
  } else {
    drivers.main.solve(problem, options, warm, monitor, result);
  }
  monitor.log = nullptr;
  monitor.sum_up(result);
#ifndef L1QP_SINGLE
  if (log.wants_solution()) log.print(to_solution_table(result, problem));
#endif
  if (log.is_on()) log.conclude(result);
}

/// Crossed limits, priorities and measures are sequences of ordinary solves, each of which comes through here again.
void answer(Drivers& drivers, const Problem& given, const Options& options, WarmStart& warm, Monitor& monitor,
            Result& result) {
  refuse_files(options.files);
  const std::optional<Problem> changed = changed_problem(given, options);
  const Problem& problem = changed ? *changed : given;
  const bool is_crossed = options.crossed_bounds == CrossedBounds::conflict && has_crossed_limits(problem);
  const bool relaxes = options.measure != Measure::sum || has_priorities(problem);
  if (relaxes && (options.mode != Mode::qp || options.elastic != ElasticOptions()))
    throw InputError(
        "priorities need mode qp, without the elastic options: those trade every violation against the objective");
#ifdef L1QP_SINGLE
  if (is_crossed || relaxes) {
    result = solve_as_double(problem, without_posing(options));
    return;
  }
  solve_with_log(drivers, problem, options, warm, monitor, result);
#else
  if (is_crossed) {
    result = solve_crossed(problem, without_posing(options), make_subsolver);
    return;
  }
  if (options.precision == Precision::single_precision) {
#ifdef L1QP_CORE
    throw InputError("l1qp::core has only double precision; link l1qp::l1qp for single");
#else
    solve_in_single_precision(problem, options, warm, monitor, result);
#endif
  } else {
    solve_with_log(drivers, problem, options, warm, monitor, result);
  }
  if (relaxes && result.status == Status::infeasible && result.least_violation && !result.relaxation)
    relax(problem, without_posing(options), make_subsolver, result);
#endif
}

bool is_ranked(const Problem& problem, const Options& options) {
  return options.measure == Measure::squares || (options.measure == Measure::sum && has_priorities(problem));
}

/// A limit on the objective is about the very point that has passed it.
bool is_cut_short(const Outcome& outcome) {
  return outcome.end == End::stopped && outcome.stop != Status::objective_limit;
}

const Iterate* or_null(const std::optional<Iterate>& point) { return point ? &*point : nullptr; }

bool has_found_feasible_point(const Outcome& least) { return least.end == End::solved && !least.infeasibility; }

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
  if (outcome.end == End::solved) outcome.iterate.is_optimal = false;
  task.presolver.restore(outcome);
  if (outcome.end == End::solved && outcome.iterate.is_optimal)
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
  const bool is_far = hides_slopes(grade.model(), outcome.iterate.x);
  outcome.set(is_far ? End::gave_up : End::near,
              is_suspect ? "the multipliers are huge, and only cancel one another" : grade.fault(outcome));
}

}  // namespace

void Driver::solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor, Result& result) {
  const Model& model = build_model(problem, options, monitor);
  monitor.begin_solve(model);
  if (options.mode != Mode::qp) monitor.consult(&Options::rho_g);
  if (options.mode == Mode::l1) monitor.consult(&Options::rho_b);
  bool is_global = false;
  Vector reached;  // by a solve that was cut short
  const auto conclude = [&] {
    if (is_cut_short(outcome_) && reached.size() == 0) {
      const Vector start = warm.returned.size() > 0 ? warm.returned : warm.solution ? warm.solution->x : model.origin();
      reached = std::exchange(outcome_.iterate.x, safe_point(model, start, outcome_.iterate.x));
    }
    write_result(result, problem, model, options, outcome_, is_global, evaluator_);
    if (!outcome_.infeasibility || !outcome_.infeasibility->residuals)
      return confirm(result, problem, model, is_global, options, evaluator_, monitor);
    result.residuals = *outcome_.infeasibility->residuals;
    result.tolerance = Accuracy(options).optimality;
    if (is_ranked(problem, options)) write_levels(result, options);
  };

  bool has_point = false;
  const bool has_ended = runs_to_end(outcome_, [&] {
    const bool is_warm = warm.solution && !only_x_is_taken(warm, options);
    Context context{options, monitor, warm, find_shape(problem, is_warm, options, monitor), is_warm, false, &problem};
    // With a definite H there is no flat direction to be far along.
    if (warm.solution && !context.shape.is_definite) pull_in(warm, model);
    pursue_goals(model, context, outcome_);
    has_point = true;
    is_global = *is_convex_ || (outcome_.end == End::solved && !outcome_.infeasibility &&
                                is_convex_on_equations(model, options.max_factor_entries, monitor.deadline));
    outcome_.is_dead_point = outcome_.is_dead_point && !is_global;
    conclude();
  });
  if (!has_ended) {
    if (!has_point) {
      outcome_ = {.end = outcome_.end,
                  .iterate = warm.solution.value_or(model.first_iterate()),
                  .stop = outcome_.stop,
                  .cause = outcome_.cause};
      evaluator_.forget();
    }
    conclude();
  }
  if (result.status == Status::optimal && !*is_convex_)
    result.message += "; H is convex but for rounding, and is convex where the equations hold";
  if (raise_) note_raised_diagonal(result, model, *raise_);
  // The next solve goes on from where the engine was.
  if (reached.size() > 0) outcome_.iterate.x = reached;
  remember(warm, outcome_);
  if (reached.size() > 0) warm.returned = result.x;
  has_new_matrices_ = false;
  if (result.status != Status::unbounded || options.mode == Mode::qp) return;
  advise_on_rho(result, problem, *is_convex_, options, monitor.deadline,
                [](const Model& lp, const Options& quiet, Monitor& own_monitor) {
                  const WarmStart none;
                  Context context{quiet, own_monitor, none, ProblemShape(lp)};
                  context.shape.is_convex = true;
                  Outcome outcome;
                  runs_to_end(outcome, [&] { Driver().pursue_goals(lp, context, outcome); });
                  return outcome;
                });
}

void Driver::forget_matrices() {
  has_new_matrices_ = true;
  is_convex_.reset();
  raise_.reset();
  large_penalty_.forget_matrices();
  evaluator_.forget();
  for (const std::unique_ptr<Workspace>& kept : workspaces_) {
    if (!kept) continue;
    kept->presolver.forget_matrices();
    for (const auto name :
         {SolveStep::Engine::dense_dual, SolveStep::Engine::block_pivoting, SolveStep::Engine::working_set})
      kept->engines[name].forget_matrices();
  }
}

const Model& Driver::build_model(const Problem& problem, const Options& options, Monitor& monitor) {
  const ScopedTimer timer(monitor, &Times::preprocess);
  // A transformed or converted problem lasts only for this solve.
  const bool outlives = !is_single && !changes_problem(options) && options.elastic == ElasticOptions();
  if (model_) {
    if (has_new_matrices_) set_matrices(*model_, problem, outlives);
    set_vectors(*model_, problem, options.mode, fixed_rho(options));
    return *model_;
  }
  model_.reset(new Model(make_model(problem, options.mode, fixed_rho(options), outlives)));  // built in place
  model_->known_units.reserve(model_->n(), model_->m());
  if (options.penalty.preconditioner == Preconditioner::exact && !model_->H.is_explicit())
    model_->H = model_->H.formed();
  return *model_;
}

ProblemShape Driver::find_shape(const Problem& problem, bool is_warm, const Options& options, Monitor& monitor) {
  if (options.method == Method::two_phase_dense) require_room_for_dense_method(*model_, options);
  if (has_choice_of_engines(options)) monitor.consult(&Options::first_engine);
  ProblemShape shape(*model_);
  shape.matrices_change = has_new_matrices_;
  // The Cholesky factors of H, which that engine needs anyway, are the quickest proof of convexity.
  shape.is_definite = prefers_dense_dual(shape, is_warm, options) &&
                      workspace(Goal::optimum).engines.dense_dual.factorize(*model_, monitor);
  if (shape.is_definite) is_convex_ = true;
  if (!is_convex_) {
    const ScopedTimer timer(monitor, &Times::preprocess);
    is_convex_ = is_promised_convex(problem) || is_convex(model_->H, options.max_factor_entries, monitor.deadline);
    if (!*is_convex_) raise_ = rounding_that_convexifies(*model_, options.max_factor_entries, monitor.deadline);
  }
  if (raise_ && !*is_convex_) {
    model_->H = raised(model_->H, *raise_);
    is_convex_ = true;
    return find_shape(problem, is_warm, options, monitor);
  }
  shape.is_convex = *is_convex_;
  return shape;
}

/// A large penalty never proves that a model is infeasible. So if hard sides stay violated, the violation alone is
/// minimised. That gives a feasible point to go on from, or a certificate that describes the points of least violation.
void Driver::pursue_goals(const Model& model, Context& context, Outcome& outcome) {
  const Options& options = context.options;
  const WarmStart& warm = context.warm;
  std::optional<Iterate> x_alone;
  if (warm.solution && !context.is_warm) x_alone = {warm.solution->x, warm.solution->u, {}};
  if (!std::exchange(has_solved_, true) && context.is_warm && !warm.is_point_alone && !warm.least_violation &&
      prefers_grading_the_start(context.shape, options)) {
    outcome = {End::solved, *warm.solution};
    context.monitor.strategy = Strategy::warm;
    if (Grade(model, {}, evaluator_, options).recognises(outcome))
      return context.monitor.note_feasible(model, outcome.iterate.x);
  }
  const bool knows_least = warm.least_violation && !warm.solution;
  const bool tries_parts = !knows_least && prefers_parts(context.shape, context.is_warm, options);
  std::optional<ConflictSite> site;
  if (tries_parts) site.emplace(model, warm.certificate, context.monitor);
  if (knows_least || (site && !site->is_empty())) {
    outcome = {.end = End::conflict, .iterate = model.first_iterate(), .is_provisional = true};
  } else {
    site.reset();  // for the memory
    walk(Goal::optimum, model, {.guess = or_null(context.is_warm ? warm.solution : x_alone)}, context, outcome);
  }
  if (outcome.end == End::gave_up && options.mode != Mode::qp && context.shape.is_convex && !model.has_squares())
    return try_exact_penalty(model, context, outcome);
  if (outcome.end != End::conflict) return;

  // The multipliers that end a feasibility phase are a certificate. The penalty method has no such phase.
  if (wanted_depth(options) == Depth::first_proof && options.method != Method::penalty &&
      !outcome.iterate.states.empty() && proves_violation(model, outcome.iterate, options)) {
    outcome.set(End::solved);
    outcome.infeasibility = {outcome.iterate, options.mode != Mode::qp, Depth::first_proof};
    return;
  }

  const bool was_infeasible = knows_least || (context.is_warm && warm.least_violation);
  if (was_infeasible) outcome.is_provisional = false;
  const Model violation = options.mode == Mode::qp ? least_violation_model(model) : hard_violation_model(model);
  if (tries_parts && !site) site.emplace(model, outcome.iterate.u, context.monitor);
  if (site && try_parts(model, violation, *site, context, outcome)) return;
  site.reset();
  Outcome least = minimize_violation(
      violation, was_infeasible ? warm.least_violation : as_start(outcome.iterate, model, violation), context);
  if (has_found_feasible_point(least)) {
    outcome = resume(Goal::optimum, model, outcome, *as_start(least.iterate, violation, model), context);
    if (outcome.end != End::gave_up) return;
    // A conflict within the tolerance is still one, if no solution keeps within it.
    Options strict = options;
    strict.feasibility_tolerance = 0;
    least = with_proof(std::move(least), violation, options.mode != Mode::qp, strict);
    if (!least.infeasibility) return;
  }
  const bool goes_on = least.infeasibility && !least.infeasibility->is_among_hard_sides &&
                       wanted_depth(options) == Depth::least_objective;
  outcome = goes_on ? find_best_point(model, violation, std::move(least), context) : std::move(least);
}

/// The least violation of a part is a lower bound for the whole. If the points that its certificate describes satisfy
/// all the other constraints, that bound is met, and one solve has found the best point. Otherwise that solve shows
/// where the part must grow. Returns whether the outcome ends the solve.
bool Driver::try_parts(const Model& model, const Model& violation, ConflictSite& site, Context& context,
                       Outcome& outcome) {
  const Options& options = context.options;
  const bool wants_any_proof = wanted_depth(options) == Depth::first_proof;
  if (wanted_depth(options) == Depth::least_violation) return false;
  while (site.is_worth_a_try(wants_any_proof)) {
    Outcome least;
    do {
      least = minimize_violation_of_part(violation, site.rows(), context);
    } while (least.end == End::solved && !(wants_any_proof && least.infeasibility) && site.grow(violation, least));
    if (least.end == End::stopped) return outcome = std::move(least), true;
    if (!least.infeasibility || !is_certificate(violation, least.infeasibility->least.u, options)) return false;
    if (wants_any_proof) {
      least.infeasibility->depth = Depth::first_proof;
      return outcome = std::move(least), true;
    }

    Vector& certificate = least.infeasibility->least.u;
    const Model face = least_objective_model(model, violation, certificate);
    if (site.take_conflicts(face, context.monitor)) continue;
    Outcome best;
    walk(Goal::best_point, face, {.spare_violation = spare_violation(violation, certificate, least.iterate.x, options)},
         context, best);
    if (best.end == End::conflict && site.take_failure(best.iterate.u)) continue;
    if (best.end == End::stopped) return outcome = std::move(best), true;
    if (best.end != End::solved) return false;
    trim_rounding(face, best.iterate);
    least.iterate = least_violation_at(best.iterate, face, violation, std::move(certificate));
    if (!Grade(violation, {}, evaluator_, options).accepts(least) ||
        !proves_violation(violation, least.iterate, options))
      return false;
    best.iterate = carried_over(std::move(best.iterate), face, model);
    best.infeasibility = {std::move(least.iterate), false, Depth::least_objective};
    return outcome = std::move(best), true;
  }
  return false;
}

/// The outcome is in the terms of the whole.
Outcome Driver::minimize_violation_of_part(const Model& violation, const Flags& has_row, Context& context) {
  const Submodel part(violation, has_row, Submodel::Variables::of_the_rows);
  Outcome least;
  if (part.model().n() == 0) return least;
  const ReportsOfSubmodel reports(part, context.monitor);
  const WarmStart none;
  Context own{context.options, context.monitor, none, ProblemShape(part.model())};
  own.shape.is_convex = true;
  Driver().walk(Goal::part, part.model(), {}, own, least);
  least = with_proof(std::move(least), part.model(), false, context.options);
  least.iterate = part.extend(least.iterate);
  if (least.infeasibility) least.infeasibility->least = part.extend(least.infeasibility->least);
  return least;
}

/// In mode qp the violation problem has hard sides of its own: those that the user made so.
Outcome Driver::minimize_violation(const Model& violation, const std::optional<Iterate>& guess, Context& context) {
  // A certificate does not depend on the objective, so the last solve's may still stand.
  Outcome least{End::solved, guess.value_or(Iterate())};
  const bool stands = guess && max_abs(guess->u) > 0 &&
                      Grade(violation, {}, evaluator_, context.options).accepts(least) &&
                      (evaluator_.is_exact() || !context.warm.solution);
  if (!stands) walk(Goal::violation, violation, {.guess = or_null(guess)}, context, least);
  if (least.end == End::conflict) {
    const Model hard = hard_violation_model(violation);
    const std::optional<Iterate> start = as_start(least.iterate, violation, hard);
    Outcome nearest;
    walk(Goal::hard_violation, hard, {.guess = or_null(start)}, context, nearest);
    nearest = with_proof(std::move(nearest), hard, true, context.options);
    if (!has_found_feasible_point(nearest)) return nearest;
    least = resume(Goal::violation, violation, least, *as_start(nearest.iterate, hard, violation), context);
  }
  return with_proof(std::move(least), violation, context.options.mode != Mode::qp, context.options);
}

/// Goes on with a goal whose first attempt left hard sides violated, now that a feasible point is known.
Outcome Driver::resume(Goal goal, const Model& model, const Outcome& attempt, const Iterate& feasible,
                       Context& context) {
  Outcome outcome{End::ray, feasible, attempt.ray};
  const auto has_ray = [&] {
    return outcome.ray.size() > 0 && Grade(model, {}, evaluator_, context.options).accepts(outcome);
  };
  if (has_ray()) return outcome;
  const bool has_diverged = !attempt.is_provisional && attempt.iterate.states.empty();
  if (has_diverged && goal == Goal::optimum && prefers_ray_goal(context.shape, context.options)) {
    outcome.ray = find_ray(model, context);
    if (has_ray()) return outcome;
  }
  walk(goal, model, {.guess = attempt.is_provisional ? nullptr : &feasible, .feasible = &feasible}, context, outcome);
  return outcome;
}

/// The loop would meet the constraints along the way one at a time. The result is empty if it has found none.
Vector Driver::find_ray(const Model& model, Context& context) {
  if (max_abs(model.g) == 0) return {};
  Model cone = worst_ray_model(recession_model(model));
  cone.has_objective = false;
  const Silence silence(context.monitor);  // its points are not the model's
  const WarmStart none;
  Context own{context.options, context.monitor, none, ProblemShape(cone)};
  own.shape.is_convex = true;
  Outcome found;
  Driver().walk(Goal::ray, cone, {}, own, found);
  return found.end == End::solved ? found.iterate.x : Vector();
}

Outcome Driver::find_best_point(const Model& model, const Model& violation, Outcome least, Context& context) {
  least.infeasibility->depth = Depth::least_objective;
  if (model.H.is_zero() && max_abs(model.g) == 0) {
    least.iterate.u.setZero();
    return least;
  }
  drop_idle_entries(violation, least.iterate.x, context.options, least.infeasibility->least.u);
  const Model face = least_objective_model(model, violation, least.infeasibility->least.u);
  const std::optional<Iterate> feasible = as_start(least.iterate, violation, face);
  std::optional<Iterate> guess;
  if (context.warm.solution) guess = carried_over(*context.warm.solution, model, face);

  Outcome best;
  walk(Goal::best_point, face,
       {or_null(guess), or_null(feasible),
        spare_violation(violation, least.infeasibility->least.u, least.iterate.x, context.options)},
       context, best);
  if (best.end == End::gave_up) {
    least.infeasibility->depth = Depth::least_violation;
    least.cause = "rounding errors kept the method from the best objective among such points";
    return least;
  }
  if (best.end == End::solved) trim_rounding(face, best.iterate);
  best.iterate =
      best.end == End::solved ? carried_over(std::move(best.iterate), face, model) : std::move(least.iterate);
  best.infeasibility = std::move(least.infeasibility);
  return best;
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

void Driver::write_levels([[maybe_unused]] Result& result, [[maybe_unused]] const Options& options) const {
#ifndef L1QP_SINGLE
  const Model& model = *model_;
  write_relaxation(result, model, ranking_, options.measure, workspaces_.front()->engines.dense_dual.levels().proofs(),
                   outcome_.iterate.u);
#endif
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

/// Penalties can be so large that q is lost in their rounding errors. They are then usually exact, so the other goals,
/// which keep the two apart, find the working set.
void Driver::try_exact_penalty(const Model& model, Context& context, Outcome& outcome) {
  const auto rho = static_cast<Real>(std::max(fixed_rho(context.options).g, fixed_rho(context.options).b));
  Options as_qp = context.options;
  as_qp.mode = Mode::qp;
  const Model hard = hardened_model(model, rho);
  const WarmStart none;
  Context afresh{as_qp, context.monitor, none, context.shape};
  Outcome exact;
  Driver().pursue_goals(hard, afresh, exact);
  context.monitor.report_through(nullptr);
  if (exact.end == End::stopped)
    outcome = {.end = End::stopped, .iterate = std::move(outcome.iterate), .stop = exact.stop};
  if (exact.end != End::solved) return;
  if (exact.infeasibility) exact.iterate.u += rho * exact.infeasibility->least.u;
  Outcome finished;
  walk(Goal::optimum, model, {.guess = &exact.iterate, .feasible = &exact.iterate}, context, finished);
  if (finished.end != End::gave_up) outcome = std::move(finished);
}

void Driver::walk(Goal goal, const Model& model, const Outset& outset, Context& context, Outcome& outcome) {
  const Options& options = context.options;
  Monitor& monitor = context.monitor;
  auto& [presolver, engines, start, kept_analysis] = workspace(goal);
  const History history{.has_point = outset.guess != nullptr,
                        .has_working_set = outset.guess != nullptr && !outset.guess->states.empty(),
                        .knows_feasible = outset.feasible != nullptr,
                        .was_infeasible = context.is_warm && context.warm.least_violation,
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
                    step.is_trial,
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
    hand_over.take(outcome, step);
  }
  grade.take_best(outcome);
  // The last solve's conflict stands until the violation goal has looked at it.
  if (goal == Goal::optimum && history.was_infeasible && !history.knows_feasible && outcome.end != End::stopped)
    outcome.set(End::conflict);
}

Driver::Workspace& Driver::workspace(Goal goal) {
  std::unique_ptr<Workspace>& kept = workspaces_.at(static_cast<std::size_t>(goal));
  if (!kept) kept = std::make_unique<Workspace>();
  return *kept;
}

}  // namespace l1qp::L1QP_PRECISION
