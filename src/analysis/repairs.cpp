#include "analysis/repairs.hpp"

#include "model/constraints.hpp"
#include "report/families.hpp"

namespace l1qp {
namespace {

/// Moving each violated limit to the best point's value is the least change: any repair admits some point, and must
/// be at least as large as that point's violation.
std::vector<BoundChange> changes_that_admit(const Problem& problem, const Result& result, bool only_hard_sides) {
  const Model model = make_model(problem, Mode::qp, {}, true);
  const Sides limits = limits_of(problem);
  const Vector values = model.values(result.x);
  const Array excess = excess_over(limits, values);
  const Array errors = noise::update * model.units().term.array().min(max_abs(excess)) +
                       noise::solve * model.magnitude(result.x).array();
  const Vector shortfall = (excess.abs() > errors).select(-excess, 0);
  std::vector<BoundChange> changes;
  for (const Constraint& constraint : support(shortfall, model.n())) {
    const int term = term_of(constraint, model.n());
    const Real weight = model.measure[constraint.side][term];
    if (only_hard_sides && weight < infinity) continue;
    changes.push_back({.constraint = constraint, .from = limit_of(problem, constraint), .to = values[term]});
  }
  return changes;
}

/// These sides keep their weights, and all others are hard.
Problem with_only_soft(Problem problem, const std::vector<Constraint>& soft) {
  const Model model = make_model(constraints_of(problem), Mode::qp, {});
  Sides weights{Vector::Constant(model.terms(), infinity), Vector::Constant(model.terms(), infinity)};
  for (const Constraint& one : soft) {
    const int term = term_of(one, model.n());
    weights[one.side][term] = model.measure[one.side][term];
  }
  set_terms(problem, model.limit, weights);
  return problem;
}

/// The sides of each family that has a soft member in every conflict; no other can mend them all. Signs and balances
/// come last, and otherwise those of the suspects first, and then the rarest in the conflicts.
std::vector<std::pair<std::string, std::vector<Constraint>>> movable_families(const Problem& problem,
                                                                              const std::vector<Conflict>& conflicts) {
  struct Presence {
    int conflicts = 0;
    int last_conflict = -1;
    int members = 0;
    bool is_structure = true;
    int suspicion = 0;  // the lower, the likelier
  };
  const Model model = make_model(constraints_of(problem), Mode::qp, {});
  const Inequalities inequalities(problem);
  ModelFamilies families(problem, inequalities);
  std::vector<std::pair<const ModelFamily*, Presence>> tallies;
  for (int k = 0; k < length(conflicts); ++k) {
    for (const Constraint& one : conflicts[k].members) {
      if (model.measure[one.side][term_of(one, model.n())] == infinity) continue;
      const ModelFamily* const family = &families.of(one);
      auto found = std::ranges::find(tallies, family, &decltype(tallies)::value_type::first);
      Presence& tally = (found != tallies.end() ? *found : tallies.emplace_back(family, Presence())).second;
      tally.conflicts += std::exchange(tally.last_conflict, k) != k ? 1 : 0;
      ++tally.members;
      const std::vector<Suspect>& suspects = conflicts[k].suspects;
      const auto rank = std::ranges::find_if(suspects, [&](const Suspect& suspect) {
        return suspect.name == family->label || suspect.name == inequalities.name(one.kind, one.index);
      });
      tally.suspicion = std::min(tally.suspicion, static_cast<int>(rank - suspects.end()));
      tally.is_structure = tally.is_structure && is_structure(problem, one);
    }
  }
  std::ranges::stable_sort(tallies, {}, [](const auto& one) {
    return std::tuple(one.second.is_structure, one.second.suspicion, one.second.members);
  });
  std::vector<std::pair<std::string, std::vector<Constraint>>> movable;
  for (const auto& [family, tally] : tallies) {
    if (tally.conflicts == length(conflicts)) movable.emplace_back(family->label, family->members);
  }
  return movable;
}

}  // namespace

void find_repair(const Problem& problem, Measure measure, const SharedLimit& limit, Explanation& explanation) {
  const Result& result = explanation.result;
  if (result.relaxation && measure == Measure::count) {
    // The best point breaks its few constraints however badly; they need move only until the others can hold.
    const Result least = limit.solve(with_only_soft(problem, result.relaxation->broken));
    explanation.repair = changes_that_admit(problem, least.status == Status::infeasible ? least : result, false);
    return;
  }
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

void find_alternatives(const Problem& problem, int most, const SharedLimit& limit, Explanation& explanation) {
  // Each try is a solve, and a family that cannot mend the problem alone shows it only then.
  std::int64_t tries = 2 * std::int64_t{most} + 2;
  for (const auto& [label, sides] : movable_families(problem, explanation.conflicts)) {
    if (length(explanation.alternatives) >= most || tries-- == 0) return;
    const Result result = limit.solve(with_only_soft(problem, sides));
    if (!is_claim(result.status) && result.status != Status::numerical_failure) {
      explanation.cut_short_by = result.status;
      return;
    }
    if (!result.least_violation) continue;
    Alternative alternative{label, changes_that_admit(problem, result, false), 0, std::nullopt};
    std::vector<Constraint> sorted = sides;
    std::sort(sorted.begin(), sorted.end());
    std::erase_if(alternative.changes, [&](const BoundChange& change) {
      return !std::binary_search(sorted.begin(), sorted.end(), change.constraint);
    });
    for (const BoundChange& change : alternative.changes) alternative.total += std::abs(change.to - change.from);
    if (result.rho.g > 0) alternative.objective = result.objective;
    explanation.alternatives.push_back(std::move(alternative));
  }
}

}  // namespace l1qp
