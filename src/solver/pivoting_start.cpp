#include "solver/pivoting_start.hpp"

#include "dual/crossover.hpp"
#include "dual/row_generation.hpp"
#include "model/residuals.hpp"
#include "penalty/first_working_set.hpp"
#include "solver/strategy.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

PivotingStart::Attempt pivot_in_blocks(BlockPivoting& method, const Model& model, const std::optional<Iterate>& warm,
                                       const SolveContext& context) {
  using End = BlockPivoting::End;
  const ScopedTimer timer(context.monitor, &Times::working_set);
  Outcome outcome;
  End end = End::solved;
  const bool has_ended = runs_to_end(outcome, [&] {
    end = method.solve(model, warm, context.options, context.monitor);
    if (end != End::solved) return;
    context.monitor.note_feasible(model, method.iterate().x);
    outcome.termination = Termination::minimizer;
  });
  if (has_ended ? end == End::lost : outcome.stop == Status::numerical_failure) return {.is_lost = true};
  if (end != End::solved) return {.guess = method.iterate(), .is_degenerate = end == End::degenerate};
  outcome.iterate = method.iterate();
  return {std::move(outcome)};
}

/// x is a solution already, so a crossover finishes it without factors that involve H.
std::optional<Outcome> make_independent(const Model& model, const Iterate& solution, const SolveContext& context) {
  Monitor& monitor = context.monitor;
  const ScopedTimer timer(monitor, &Times::working_set);
  const SparseMatrix rows = model.A.transpose();
  Terms terms(model);
  Point point(model, rows);
  Tolerances tolerances(model, context.options);
  terms.keep_hard_sides_satisfied();
  adopt_guess(solution, terms, point);
  tolerances.update(solution.x, solution.u);
  Outcome outcome{.iterate = solution};
  bool is_independent = false;
  const bool has_ended = runs_to_end(outcome, [&] {
    is_independent = Crossover(rows, terms, point, tolerances, monitor).run();
    monitor.note_feasible(model, solution.x);
  });
  if (!has_ended) return outcome;
  if (!is_independent) return std::nullopt;
  const Evaluation at_x(model, solution.x, point.multipliers());
  if (!(error_ratios(model, solution.x, at_x, Accuracy(context.options)).worst() <= Accuracy::wide_margin))
    return std::nullopt;
  return Outcome{Termination::minimizer, {solution.x, at_x.multipliers, terms.states()}};
}

PivotingStart::Attempt generate_rows(const Model& model, const std::optional<Iterate>& warm,
                                     const SolveContext& context) {
  const ScopedTimer timer(context.monitor, &Times::working_set);
  std::optional<Outcome> outcome = solve_by_row_generation(model, warm, context.options, context.monitor);
  if (!outcome) return {.is_lost = true};
  context.monitor.change_strategy(Strategy::dense_dual);
  return {std::move(outcome)};
}

}  // namespace

PivotingStart::Attempt PivotingStart::solve(const Model& model, const std::optional<Iterate>& warm,
                                            const SolveContext& context) {
  if (suits_row_generation(model, context.is_convex, context.options)) return generate_rows(model, warm, context);
  if (context.suits_dense_dual || (dense_dual_ && dense_dual_->is_usable()))
    return take_dual_steps(model, warm, context);
  if (warm ? !suits_block_pivoting(model, context.is_convex, context.options)
           : context.strategy != Strategy::block_pivoting)
    return {};
  if (!block_pivoting_) block_pivoting_.emplace(model);
  Attempt attempt = pivot_in_blocks(*block_pivoting_, model, warm, context);
  if (attempt.outcome || warm) return attempt;
  block_pivoting_.reset();  // for the memory
  return attempt.is_lost && may_follow_block_pivoting(model) ? take_dual_steps(model, warm, context) : attempt;
}

PivotingStart::Attempt PivotingStart::take_dual_steps(const Model& model, const std::optional<Iterate>& warm,
                                                      const SolveContext& context) {
  Monitor& monitor = context.monitor;
  Outcome outcome;
  {
    const ScopedTimer timer(monitor, &Times::working_set);
    if (!dense_dual_ || &dense_dual_->model() != &model) dense_dual_.emplace(model);
    if (!dense_dual_->is_usable()) return {.is_lost = true};
    runs_to_end(outcome, [&] {
      const bool has_solved = dense_dual_->solve(warm, context.options, monitor);
      if (has_solved) monitor.note_feasible(model, dense_dual_->iterate().x);
      outcome.termination = has_solved ? Termination::minimizer : Termination::seems_infeasible;
    });
  }
  if (outcome.leaves_violation()) return {.is_lost = true};
  if (outcome.termination == Termination::stopped) {
    outcome.iterate = dense_dual_->current_iterate();
    return {std::move(outcome)};
  }
  if (Evaluation at_x; !dense_dual_->refine(at_x, context.options, monitor)) return {.guess = dense_dual_->iterate()};
  monitor.change_strategy(Strategy::dense_dual);
  outcome.iterate = dense_dual_->iterate();
  return {std::move(outcome)};
}

std::optional<Outcome> PivotingStart::polish(const Model& model, const Iterate& prediction,
                                             std::unique_ptr<RegularizedKkt> analysed, const SolveContext& context) {
  // A linear program's solution should be a vertex. A violation problem's need not, and the basis that would complete
  // it is
  // often far worse conditioned than the working set.
  const bool suits = !model.has_objective || (context.is_convex && !model.H.is_zero());
  if (is_single || !analysed || !suits || steers_the_method(context.options)) return std::nullopt;
  // With far more members than variables, few terms stay free, and the primal method's factors are the cheaper.
  constexpr double most_members_per_variable = 1.1;
  const auto members = static_cast<double>(std::ranges::count_if(prediction.states, is_on_limit));
  if (members > (BlockPivoting::suits(model) ? most_members_per_variable : 1) * model.n()) return std::nullopt;
  BlockPivoting method(model, std::move(analysed));
  Attempt attempt = pivot_in_blocks(method, model, prediction, context);
  return attempt.is_degenerate ? make_independent(model, *attempt.guess, context) : std::move(attempt.outcome);
}

}  // namespace l1qp::L1QP_PRECISION
