#include "solver/plan.hpp"

#include "block/block_pivoting.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

using Name = SolveStep::Engine;

/// From a cold start the loop takes two or three iterations for each variable. Up to here those cost less than the
/// interior engine's analysis and its fifteen factorizations, with the crossover.
constexpr int most_variables_without_interior = 60;
/// Without convexity the interior steps are some ten times as many, and the loop must still follow negative curvature.
constexpr int most_nonconvex_variables_without_interior = 2000;
/// Up to here a block step is mostly overhead, and a definite problem goes to the dense dual engine anyway.
constexpr int most_variables_without_blocks = 60;
/// Up to here the presolve saves microseconds, and a user who reads the log expects to see the problem's own terms.
constexpr int most_variables_without_presolve = 60;
/// The dense dual engine keeps three or four full matrices. With more entries each, they would take over 60 megabytes.
constexpr std::int64_t most_dual_entries = 2'000'000;
/// With fewer rows, a part that is cheap beside the whole is too small for the least violation to settle within it.
constexpr int least_rows_for_parts = 2000;
/// For each term. With more in A, every row is near every other. With more in H, the violation problem is the cheap
/// one.
constexpr int most_entries_for_parts = 10;

FirstEngine first_engine(const Options& options) {
  return has_choice_of_engines(options) ? options.first_engine : FirstEngine::automatic;
}

/// The two pivoting engines belong to the penalty method, choose their own first working set, and take no model from
/// the full presolve. Their tests of independence need double precision.
bool admits_pivoting(const ProblemShape& shape, const Options& options) {
  return !is_single && has_choice_of_engines(options) && options.first_engine < FirstEngine::interior &&
         options.presolve != Presolving::always && shape.is_explicit && shape.cost.in_h > 0;
}

/// It has dense factors of its own, so it cannot use MUMPS.
bool admits_dense_dual(const ProblemShape& shape, double rows, const Options& options) {
  const auto room = static_cast<double>(std::min(options.max_factor_entries, most_dual_entries));
  return admits_pivoting(shape, options) && options.back_end != BackEnd::mumps && shape.cost.in_h >= shape.cost.n &&
         shape.cost.dual_entries(rows) <= room;
}

bool prefers_row_generation(const ProblemShape& shape, const Options& options) {
  const CostModel& cost = shape.cost;
  const bool is_first = options.first_engine == FirstEngine::automatic
                            ? cost.row_generation() <= cost.factorizing_engines()
                            : options.first_engine == FirstEngine::dense_dual;
  return shape.is_convex && cost.has_many_rows() && is_first &&
         admits_dense_dual(shape, cost.generated_rows(), options);
}

bool admits_blocks(const ProblemShape& shape, const Options& options) {
  return shape.is_convex &&
         (shape.cost.n > most_variables_without_blocks || options.first_engine == FirstEngine::block_pivoting) &&
         admits_pivoting(shape, options);
}

bool prefers_interior(const ProblemShape& shape, const Options& options) {
  if (options.start != Start::automatic) return options.start == Start::interior;
  if (options.method != Method::penalty) return false;
  if (options.first_engine >= FirstEngine::interior) return options.first_engine == FirstEngine::interior;
  if (prefers_row_generation(shape, options) || (admits_blocks(shape, options) && shape.has_curvature)) return true;
  const bool is_large = shape.is_convex
                            ? shape.free_variables > most_variables_without_interior
                            : shape.free_variables > most_nonconvex_variables_without_interior && shape.is_explicit;
  return shape.has_inequality && is_large;
}

bool wants_presolve(const ProblemShape& shape, const Options& options) {
  if (!shape.is_convex || options.presolve == Presolving::never) return false;
  return options.presolve == Presolving::always ||
         (options.method == Method::penalty && options.start <= Start::interior &&
          shape.cost.n > most_variables_without_presolve);
}

/// The engines that may solve a convex model outright, without a scaled copy of it.
void add_pivoting(Plan& plan, Level level, const ProblemShape& shape, const History& history, const Options& options) {
  if (history.has_point && !history.has_working_set) return;
  const bool is_warm = history.has_working_set;
  const Level dual_level = shape.has_squares ? Level::none : level;  // it takes square weights as they are
  if (shape.is_definite && prefers_dense_dual(shape, is_warm, options))
    return plan.add({Name::dense_dual, Level::none, from_lost | from_near});
  if (is_warm && history.loop_has_factors && options.first_engine == FirstEngine::automatic) return;
  if (prefers_row_generation(shape, options) ||
      (history.dense_dual_has_factors && !shape.matrices_change && options.first_engine != FirstEngine::block_pivoting))
    return plan.add({Name::dense_dual, dual_level, from_lost | from_near});
  // Slack variables have no curvature, but the presolve may remove them. A warm start makes that worth a try.
  const bool may_curve =
      shape.has_curvature || (is_warm && level != Level::none) || options.first_engine == FirstEngine::block_pivoting;
  if (!admits_blocks(shape, options) || !may_curve) return;
  plan.add({Name::block_pivoting, level, from_lost | from_near});
  const CostModel& cost = shape.cost;
  if (!is_warm && cost.is_small_and_dense() && !cost.has_many_rows() && admits_dense_dual(shape, cost.m, options))
    plan.add({Name::dense_dual, dual_level, from_lost});
}

/// It is for re-solves, in which a few pivots suffice, and for dense models, whose interior steps are dear.
bool prefers_large_penalty(const Plan& so_far, const ProblemShape& shape, const History& history,
                           const Options& options) {
  if (options.mode != Mode::qp || options.elastic != ElasticOptions()) return false;
  if (!shape.is_definite && !shape.has_curvature) return false;
  if (history.has_working_set) return history.was_infeasible ? admits_pivoting(shape, options) : !so_far.empty();
  return !so_far.empty() && (so_far.end() - 1)->engine == Name::dense_dual && prefers_interior(shape, options);
}

/// The interior engine, and those that finish from its prediction.
void add_interior(Plan& plan, Level level, bool polishes, Name loop, bool is_first, bool has_rival) {
  plan.add({.engine = Name::interior,
            .level = level,
            .footings = is_first ? from_lost | from_near : unsigned{from_lost},
            .simplex = has_rival ? Simplex::may_go_first : Simplex::unused});
  if (has_rival) plan.add({.engine = loop, .level = level, .footings = from_deferred, .simplex = Simplex::runs});
  if (has_rival) plan.add({Name::interior, level, from_deferred});
  if (polishes) plan.add({Name::block_pivoting, level, from_predicted});
  if (polishes) plan.add({loop, level, from_degenerate});
}

/// A warm start from which a shortcut has failed still goes to the loop first, for about as many iterations as the
/// interior engine would cost. So a good start is never lost, and a bad one at worst doubles the time.
void add_warm_loop(Plan& plan, Name loop, const ProblemShape& shape, const History& history, const Options& options) {
  constexpr double iterations_per_interior_solve = 100;
  constexpr double terms_per_iteration = 20;  // larger factors make an interior step dearer, beside an iteration
  const double iterations = iterations_per_interior_solve + (shape.cost.n + shape.cost.m) / terms_per_iteration;
  if (!shape.has_curvature || shape.cost.is_small_and_dense() || !admits_blocks(shape, options))
    return plan.add({loop, Level::scaled, from_lost, static_cast<std::int64_t>(iterations)});
  // With curvature the interior steps are fewer, and need no crossover. They cost little more than the loop takes to
  // begin on new matrices, and a conflict that has moved takes the loop hundreds of iterations.
  constexpr double share_with_curvature = 0.2;
  const bool outlasts_failure = !history.conflict_has_moved && !shape.matrices_change;
  plan.add({loop, Level::scaled, outlasts_failure ? from_lost | from_near : unsigned{from_near},
            static_cast<std::int64_t>(share_with_curvature * iterations)});
}

}  // namespace

ProblemShape::ProblemShape(const Model& model)
    : cost{static_cast<double>(model.n()), static_cast<double>(model.m()),
           static_cast<double>(model.H.entries().nonZeros()), static_cast<double>(model.A.nonZeros())},
      is_explicit(model.H.is_explicit()),
      has_squares(model.has_squares()) {
  // No decision about a small model depends on the rest, which its re-solves would feel.
  if (model.n() <= std::min(most_variables_without_interior, most_variables_without_blocks) && !cost.has_many_rows())
    return;
  has_curvature = BlockPivoting::suits(model);
  for (int term = 0; term < model.terms(); ++term) {
    equations += model.is_hard_equality(term) ? 1 : 0;
    if (model.is_hard_equality(term)) continue;
    free_variables += term < model.n() ? 1 : 0;
    has_inequality = has_inequality || !is_free(model, term);
  }
}

bool prefers_dense_dual(const ProblemShape& shape, bool is_warm, const Options& options) {
  const CostModel& cost = shape.cost;
  const bool has_rival = cost.n > most_variables_without_blocks && shape.has_curvature;
  const bool is_quickest = is_warm && shape.matrices_change && has_rival
                               ? cost.renewed_dense_dual(shape.equations) <= cost.renewed_block_pivoting()
                               : cost.dense_dual() <= cost.factorizing_engines() ||
                                     (is_warm && cost.warm_dense_dual() <= cost.warm_block_pivoting());
  const bool is_first =
      options.first_engine == FirstEngine::automatic ? is_quickest : options.first_engine == FirstEngine::dense_dual;
  return is_first && !cost.has_many_rows() && admits_dense_dual(shape, cost.m, options);
}

bool prefers_parts(const ProblemShape& shape, bool is_warm, const Options& options) {
  const CostModel& cost = shape.cost;
  return !is_single && !is_warm && options.mode == Mode::qp && options.method == Method::penalty &&
         wants_presolve(shape, options) && prefers_interior(shape, options) && cost.m >= least_rows_for_parts &&
         cost.in_a + cost.in_h <= most_entries_for_parts * (cost.n + cost.m);
}

bool prefers_ray_goal(const ProblemShape& shape, const Options& options) {
  return shape.is_convex && shape.is_explicit && options.mode == Mode::qp && options.method == Method::penalty &&
         shape.free_variables > most_variables_without_interior;
}

bool prefers_grading_the_start(const ProblemShape& shape, const Options& options) {
  return shape.is_convex && !shape.is_definite && shape.cost.n > most_variables_without_blocks &&
         has_choice_of_engines(options) && options.first_engine == FirstEngine::automatic;
}

Plan make_plan(Goal goal, const ProblemShape& shape, const History& history, const Options& options) {
  Plan plan;
  if (goal == Goal::penalty) {
    add_pivoting(plan, Level::none, shape, history, options);
    return plan;
  }
  plan.presolves = wants_presolve(shape, options);
  if (goal == Goal::optimum && !history.knows_feasible) {
    if (!history.was_infeasible) add_pivoting(plan, Level::singletons, shape, history, options);
    const unsigned footings = history.was_infeasible ? from_lost | from_near : from_lost;
    const bool has_large_penalty = prefers_large_penalty(plan, shape, history, options);
    // A small problem that is solved once is as quick by the loop, unless it has levels.
    const bool has_levels = has_large_penalty || history.is_ranked;
    if (shape.is_definite && options.mode == Mode::qp && options.elastic == ElasticOptions() && has_levels)
      plan.add({.engine = Name::dense_dual,
                .footings = history.is_ranked ? from_lost | from_near : footings,
                .through = PlanStep::Through::levels});
    if (has_large_penalty) plan.add({.footings = footings, .through = PlanStep::Through::large_penalty});
    if (history.was_infeasible) return plan;  // the violation goal is the quicker way to find out
  }

  const Name loop = options.method == Method::penalty           ? Name::working_set
                    : options.method == Method::two_phase_dense ? Name::two_phase_dense
                                                                : Name::two_phase_sparse;
  const bool is_linear =
      goal == Goal::violation || goal == Goal::hard_violation || goal == Goal::part || goal == Goal::ray;
  // Its LU factors cannot be held to a limit, since their size is known only afterwards.
  const bool has_simplex = !is_single && has_choice_of_engines(options) && shape.cost.m > 0 &&
                           (is_linear || (shape.is_explicit && shape.cost.in_h == 0)) &&
                           options.max_factor_entries >= Options().max_factor_entries;
  if (has_simplex && options.first_engine == FirstEngine::working_set && !history.has_working_set) {
    if (plan.presolves)
      plan.add({.engine = loop, .level = Level::full, .footings = from_lost, .simplex = Simplex::runs});
    plan.add({.engine = loop, .level = Level::scaled, .footings = from_lost, .simplex = Simplex::runs});
  }
  if (prefers_interior(shape, options)) {
    // A two-phase method does its own work from the prediction.
    const bool is_penalty = options.method == Method::penalty;
    const bool polishes = !is_single && is_penalty && (shape.is_convex || is_linear);
    const bool is_first = first_engine(options) == FirstEngine::interior;
    // In a violation problem every term can give way, which takes the simplex method many more iterations.
    const bool has_rival = has_simplex && !is_first && !is_linear;
    if (history.has_working_set && !is_first) add_warm_loop(plan, loop, shape, history, options);
    if (plan.presolves && is_penalty) {
      add_interior(plan, Level::full, polishes, loop, is_first, has_rival);
      plan.add({loop, Level::full, from_lost | from_predicted});
    }
    add_interior(plan, Level::scaled, polishes, loop, is_first, has_rival);
  }
  plan.add({loop, Level::scaled, from_lost | from_near | from_predicted});
  plan.add({Name::proximal, Level::scaled, from_lost | from_near | from_predicted | from_rough});
  return plan;
}

Strategy strategy_after(std::optional<Strategy> before, const PlanStep& step, bool is_warm) {
  if (step.engine == Name::dense_dual) return Strategy::dense_dual;
  if (step.engine == Name::interior) return Strategy::interior;
  if (before && before != Strategy::dense_dual) return *before;
  return is_warm ? Strategy::warm : step.engine == Name::block_pivoting ? Strategy::block_pivoting : Strategy::cold;
}

}  // namespace l1qp::L1QP_PRECISION
