#include <l1qp/analysis.hpp>

#include "analysis/conflicts.hpp"
#include "analysis/deletion_filter.hpp"
#include "analysis/margin.hpp"
#include "model/constraints.hpp"
#include "model/validate.hpp"
#include "relaxation/crossed_limits.hpp"
#include "solver/subsolver.hpp"

namespace l1qp {
namespace {

/// Moving each violated limit to the best point's value is the least change: any repair admits some point, and must
/// be at least as large as that point's violation.
std::vector<BoundChange> changes_that_admit(const Problem& problem, const Result& result, bool only_hard_sides) {
  const Model model = make_model(problem, Mode::qp, {});
  const Sides limits = limits_of(problem);
  const Vector values = model.values(result.x);
  // Even a violation too small for the summary must be repaired: where multipliers are huge, it would still tell.
  const Array excess = excess_over(limits, values);
  const Vector shortfall =
      (excess.abs() > noise::solve + noise::sum * model.magnitude(result.x).array()).select(-excess, 0);
  std::vector<BoundChange> changes;
  for (const Constraint& constraint : support(shortfall, model.n())) {
    const int term = term_of(constraint, model.n());
    const Real weight = model.measure[constraint.side][term];
    if (only_hard_sides && weight < infinity) continue;
    changes.push_back({.constraint = constraint, .from = limit_of(problem, constraint), .to = values[term]});
  }
  return changes;
}

void find_repair(const Problem& problem, Measure measure, const SharedLimit& limit, Explanation& explanation) {
  const Result& result = explanation.result;
  if (result.least_violation || result.relaxation) {
    explanation.repair = changes_that_admit(problem, result, false);
    return;
  }
  // The hard constraints conflict, so they give way first, and as little as they can.
  std::vector<BoundChange> changes = changes_that_admit(problem, result, true);
  const Problem loosened = repaired(problem, changes);
  Options by_measure = limit.quiet_options();
  by_measure.measure = measure;
  Solver solver(loosened, by_measure);
  const Result rest = limit.solve_next(solver);
  if (!is_claim(rest.status)) {
    explanation.cut_short_by = rest.status;
    return;
  }
  for (const BoundChange& change : changes_that_admit(loosened, rest, false)) changes.push_back(change);
  explanation.repair = std::move(changes);
}

Explanation explain_posed(const Problem& problem, const Options& options, const ExplainOptions& explain_options) {
  if (options.elastic.mode || options.elastic.objective || options.elastic.weight) {
    throw InputError("explain needs the point of least violation, so the elastic options and Min sum must be unset");
  }
  if (options.mode != Mode::qp) throw InputError("explain is about the constraints themselves, so the mode must be qp");
  if (explain_options.max_conflicts < 0) throw InputError("the number of conflicts must be zero or more");
  const SharedLimit limit(options, make_subsolver);
  Explanation explanation;
  explanation.result = solve(problem, options);
  const Status status = explanation.result.status;
  if (status == Status::infeasible) {
    find_repair(problem, options.measure, limit, explanation);
    find_conflicts(problem, explain_options.max_conflicts, limit, explanation);
  } else if (is_solved(status)) {
    find_margin(problem, limit, explanation);
  } else if (!is_claim(status)) {
    explanation.cut_short_by = status;
  }
  explanation.seconds = limit.elapsed();
  return explanation;
}

Explanation explain_crossed(const Problem& problem, const Options& options, const ExplainOptions& explain_options) {
  const SplitProblem split(problem);
  Explanation explanation = explain_posed(split.problem(), options, explain_options);
  explanation.result = split.joined(std::move(explanation.result));
  for (Conflict& conflict : explanation.conflicts) {
    for (Constraint& member : conflict.members) member = split.joined(member);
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
  const Problem as_posed = posed(problem, admitting_crossed_limits(options, problem));
  return (has_crossed_limits(as_posed) ? explain_crossed : explain_posed)(as_posed, without_posing(options),
                                                                          explain_options);
}

}  // namespace l1qp
