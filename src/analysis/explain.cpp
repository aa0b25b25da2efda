#include <l1qp/analysis.hpp>

#include "analysis/conflicts.hpp"
#include "analysis/deletion_filter.hpp"
#include "analysis/margin.hpp"
#include "analysis/repairs.hpp"
#include "check/check.hpp"
#include "check/result_builder.hpp"
#include "model/constraints.hpp"
#include "model/transform.hpp"
#include "model/validate.hpp"
#include "relaxation/crossed_limits.hpp"
#include "solver/subsolver.hpp"

namespace l1qp {
namespace {

/// Stops at the first proof that the problem is infeasible, and otherwise solves it.
Result first_proof(const Problem& problem, Options options) {
  options.elastic.mode = 0;
  options.measure = Measure::sum;
  if (!has_priorities(problem)) return solve(problem, options);
  Problem unranked = problem;
  unranked.row_priorities = unranked.bound_priorities = {};
  return solve(unranked, options);
}

/// A conflict is a proof of its own.
Result result_of(const Conflict& conflict, const Problem& problem, const Options& options) {
  const Model model = make_model(problem, Mode::qp, {}, true);
  Outcome outcome{.end = End::solved, .iterate = model.first_iterate()};
  outcome.infeasibility = {outcome.iterate, false, Infeasibility::Depth::first_proof};
  for (int k = 0; k < length(conflict.members); ++k)
    outcome.infeasibility->least.u[term_of(conflict.members[k], model.n())] += conflict.multipliers[k];
  Result result;
  Evaluator evaluator;
  write_result(result, problem, model, options, outcome, true, evaluator);
  Options unlimited = options;
  unlimited.time_limit = unlimited.cpu_time_limit = infinity;
  Monitor monitor(unlimited);
  confirm(result, problem, model, true, options, evaluator, monitor);
  return result;
}

/// The proof says where to look. If no best point is reached, the proof stays, and this returns false.
bool find_best_point(const Problem& problem, const Options& options, Explanation& explanation) {
  Result best = solve_from_proof(problem, options, explanation.result);
  Summary& proof = explanation.result;
  if (best.status != Status::infeasible) {
    explanation.cut_short_by = is_claim(best.status) ? Status::numerical_failure : best.status;
    return false;
  }
  best.steps.insert(best.steps.begin(), proof.steps.begin(), proof.steps.end());
  best.iterations += proof.iterations;
  best.counts.interior_iterations += proof.counts.interior_iterations;
  explanation.result = std::move(best);
  return true;
}

Explanation explain_posed(const Problem& problem, const Options& options, const ExplainOptions& explain_options) {
  if (options.elastic.mode || options.elastic.objective || options.elastic.weight) {
    throw InputError("explain needs the point of least violation, so the elastic options and Min sum must be unset");
  }
  if (options.mode != Mode::qp) throw InputError("explain is about the constraints themselves, so the mode must be qp");
  if (explain_options.max_conflicts < 0) throw InputError("the number of conflicts must be zero or more");
  if (explain_options.alternatives < 0) throw InputError("the number of alternatives must be zero or more");
  if (explain_options.conflicts_only && explain_options.alternatives > 0)
    throw InputError("alternatives are repairs, so they cannot be had with the conflicts only");
  const SharedLimit limit(options, make_subsolver);
  Explanation explanation;
  Result& result = explanation.result;
  std::optional<ConflictSearch> search(std::in_place, problem, explain_options, limit, explanation);
  search->propagate();
  if (!explanation.conflicts.empty()) result = result_of(explanation.conflicts.front(), problem, options);
  if (result.status != Status::infeasible) result = first_proof(problem, limit.within_limit(options));

  if (result.status == Status::infeasible) {
    search->take_proof(result);
    if (!explain_options.conflicts_only && find_best_point(problem, limit.within_limit(options), explanation))
      find_repair(problem, options.measure, limit, explanation);
    search->finish(result);
    if (explain_options.alternatives > 0 && explanation.repair)
      find_alternatives(problem, explain_options.alternatives, limit, explanation);
  } else if (!is_claim(result.status)) {
    explanation.cut_short_by = result.status;
  } else if (is_solved(result.status) && !explain_options.conflicts_only) {
    search.reset();  // for the memory
    find_margin(problem, limit, explanation);
  }
  explanation.seconds = limit.elapsed();
  return explanation;
}

Explanation explain_crossed(const Problem& problem, const Options& options, const ExplainOptions& explain_options) {
  const SplitProblem split(problem);
  const auto join = [&](Conflict& conflict) {
    for (Constraint& member : conflict.members) member = split.joined(member);
  };
  ExplainOptions joining = explain_options;
  joining.on_conflict = [&](Conflict conflict) {
    join(conflict);
    if (explain_options.on_conflict) explain_options.on_conflict(conflict);
  };
  Explanation explanation = explain_posed(split.problem(), options, joining);
  explanation.result = split.joined(std::move(explanation.result));
  std::ranges::for_each(explanation.conflicts, join);
  for (Alternative& alternative : explanation.alternatives) {
    for (BoundChange& change : alternative.changes) change.constraint = split.joined(change.constraint);
  }
  if (explanation.repair) {
    for (BoundChange& change : *explanation.repair) change.constraint = split.joined(change.constraint);
  }
  if (explanation.margin) {
    for (Constraint& one : explanation.margin->tightest) one = split.joined(one);
  }
  return explanation;
}

}  // namespace

Problem isolated(const Problem& problem, const Conflict& conflict) {
  validate(problem, CrossedBounds::conflict);
  for (const Constraint& member : conflict.members) require_constraint(problem, member);
  // Not every format can hold a row whose limits cross.
  const SplitProblem split(problem);
  const Problem& whole = split.problem();
  Constraints members = conflict.members;
  for (Constraint& member : members) member = member.kind == Constraint::Kind::row ? split.split(member) : member;
  std::vector<int> terms;
  Problem part = cut_out(whole, members, terms);
  part.name = problem.name;
  const int n = whole.columns();
  for (const int term : terms)
    term < n ? part.column_names.push_back(whole.column_name(term))
             : part.row_names.push_back(whole.row_name(term - n));
  for (const Constraint& member : members) {
    const auto term = static_cast<int>(std::ranges::lower_bound(terms, term_of(member, n)) - terms.begin());
    set_limit(part, constraint_of(term, member.side, part.columns()),
              limit_of(member.kind == Constraint::Kind::row ? whole : problem, member));
  }
  return part;
}

Problem repaired(Problem problem, const std::vector<BoundChange>& repair) {
  validate(problem, CrossedBounds::conflict);
  for (const BoundChange& change : repair) set_limit(problem, change.constraint, change.to);
  return problem;
}

Explanation explain(const Problem& problem, const Options& options, const ExplainOptions& explain_options) {
  const Options admitting = admitting_crossed_limits(options, problem);
  validate(admitting);
  validate_transformed(problem, admitting);
  const std::optional<Problem> changed = changed_problem(problem, admitting);
  const Problem& as_posed = changed ? *changed : problem;
  return (has_crossed_limits(as_posed) ? explain_crossed : explain_posed)(as_posed, without_posing(options),
                                                                          explain_options);
}

}  // namespace l1qp
