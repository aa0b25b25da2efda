#include "engines/engines.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

bool is_prediction(const Iterate* start) { return start != nullptr && start->is_interior; }

std::string_view reason_for(End end, const Iterate& iterate) {
  if (end == End::gave_up) return "the contradictions stopped thinning out";
  if (end != End::near) return "";
  return iterate.needs_crossover ? "the solution's working set is dependent"
                                 : "what is left is quicker by single steps";
}

/// Where many short inequalities are all that couples the variables, as in an ordering or a limit on curvature, a step
/// passes the news only from each to its neighbours. From a cold start the steps then all but always give up.
bool has_chains_of_inequalities(const Model& model) {
  constexpr int short_line = 16;
  constexpr int variables_per_inequality = 4;
  int inequalities = 0;
  for (int term = model.n(); term < model.terms(); ++term)
    inequalities += is_free(model, term) || model.is_equality(term) ? 0 : 1;
  return variables_per_inequality * inequalities > model.n() &&
         model.A.nonZeros() < std::int64_t{short_line} * model.m() &&
         model.H.entries().nonZeros() < std::int64_t{short_line} * model.n();
}

}  // namespace

bool BlockEngine::can_take(const Task& task) {
  const Model& model = task.model;
  if (task.start == nullptr && task.options.first_engine == FirstEngine::automatic && has_chains_of_inequalities(model))
    return false;
  if (!is_prediction(task.start)) return BlockPivoting::suits(model);
  // A linear program's solution should be a vertex. A violation problem's need not, and the basis that would complete
  // it is often far worse conditioned than the working set.
  if (!task.analysis || !model.H.is_explicit() || (model.has_objective && model.H.is_zero())) return false;
  // With more members than variables, few terms stay free, and the loop's factors are the cheaper. Curvature lets the
  // steps shed a few.
  const double most_members = (BlockPivoting::suits(model) ? 1.1 : 1) * model.n();
  return static_cast<double>(std::ranges::count_if(task.start->states, is_on_limit)) <= most_members;
}

void BlockEngine::run(const Task& task, Outcome& outcome) {
  const ScopedTimer timer(task.monitor, &Times::working_set);
  // A prediction is of a scaled model, whose factors are of no use to the next solve.
  const bool is_polishing = is_prediction(task.start);
  if (is_polishing && polisher_) polisher_->adopt(task.model, std::move(task.analysis));
  if (is_polishing && !polisher_) polisher_.emplace(task.model, std::move(task.analysis));
  if (!is_polishing && std::exchange(is_stale_, false) && method_) method_->renew(task.model);
  if (!is_polishing && !method_) method_.emplace(task.model);
  BlockPivoting& method = is_polishing ? *polisher_ : *method_;
  const bool is_presolved = &task.model != &task.grade.model();
  Evaluator& evaluator = is_presolved ? evaluators_.at(is_polishing ? 1 : 0) : task.evaluator;
  if (is_presolved) evaluator.forget();
  try {
    runs_to_end(outcome, [&] {
      const End end = method.solve(task.model, task.start, evaluator, task.options, task.monitor);
      // A prediction is still the better start, unless the steps have reached a solution.
      const bool has_gained = !is_polishing || end != End::near || method.iterate().needs_crossover;
      outcome.set(has_gained ? end : End::gave_up, reason_for(end, method.iterate()));
      if (end == End::solved) task.monitor.note_feasible(task.model, method.iterate().x);
    });
  } catch (const TooMuchFill&) {
    outcome.set(End::gave_up, "the factors would not fit");
  }
  outcome.iterate = method.iterate();
  outcome.iterate.is_interior = is_polishing && outcome.end == End::near;
  if (is_polishing) task.analysis = polisher_->release_matrix();
  if (!task.is_in_sequence) {
    polisher_.reset();
    evaluators_ = {};
  }
  if (task.start == nullptr && outcome.end != End::solved) method_.reset();  // for the memory
}

}  // namespace l1qp::L1QP_PRECISION
