// A solve from start to end, in the order in which it happens:
//
//   Solver::solve -> answer          what the options put around the method
//                 -> Driver::solve   the model, the result and its check
//                 -> pursue_goals    the optimum; failing that, the least violation and the best point (goals.cpp)
//                 -> walk            for each goal: plan, presolve, run engines until one is accepted (walk.cpp)

#include <l1qp/io.hpp>

#include "check/check.hpp"
#include "check/goal_models.hpp"
#include "check/result_builder.hpp"
#include "check/safe_point.hpp"
#include "log/iteration_log.hpp"
#include "model/transform.hpp"
#include "model/validate.hpp"
#include "precond/curvature.hpp"
#include "precond/rounded_convexity.hpp"
#include "relaxation/crossed_limits.hpp"
#include "relaxation/relax.hpp"
#include "solver/bounding_rho.hpp"
#include "solver/elastic_mode.hpp"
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

/// A limit on the objective is about the very point that has passed it.
bool is_cut_short(const Outcome& outcome) {
  return outcome.end == End::stopped && outcome.stop != Status::objective_limit;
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
    if (warm.solution && !context.shape.is_definite) {
      pull_in(*warm.solution, model);
      if (warm.least_violation) pull_in(*warm.least_violation, model);
    }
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

void Driver::write_levels([[maybe_unused]] Result& result, [[maybe_unused]] const Options& options) const {
#ifndef L1QP_SINGLE
  const Model& model = *model_;
  write_relaxation(result, model, ranking_, options.measure, workspaces_.front()->engines.dense_dual.levels().proofs(),
                   outcome_.iterate.u);
#endif
}

Driver::Workspace& Driver::workspace(Goal goal) {
  std::unique_ptr<Workspace>& kept = workspaces_.at(static_cast<std::size_t>(goal));
  if (!kept) kept = std::make_unique<Workspace>();
  return *kept;
}

}  // namespace l1qp::L1QP_PRECISION
