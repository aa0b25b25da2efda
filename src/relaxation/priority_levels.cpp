#include "relaxation/priority_levels.hpp"

#include <map>

#include "check/goal_models.hpp"

namespace l1qp {

PriorityLevels::PriorityLevels(const Problem& problem)
    : problem_(problem),
      given_(make_model(constraints_of(problem), Mode::qp, {})),
      soft_(all_constraints(given_)),
      limit_(given_.limit),
      weight_(given_.measure) {
  std::erase_if(soft_, [&](const Constraint& side) { return weight_of(side) == infinity; });
  for (const Constraint& side : soft_) priorities_.push_back(priority_of(problem, side));
  std::ranges::sort(priorities_, std::greater());
  priorities_.erase(std::unique(priorities_.begin(), priorities_.end()), priorities_.end());
}

std::vector<Relaxation::Level> PriorityLevels::levels_at(const Vector& x, Measure measure,
                                                         const std::vector<Constraint>& broken) const {
  const Vector outside = excess(x);
  std::map<int, Real> totals;
  for (const Constraint& side : measure == Measure::count ? broken : soft_) {
    const Real violation = std::max((side.side == Side::lower ? -1 : 1) * outside[term_of(side, given_.n())], 0.0);
    const Real size = measure == Measure::count ? 1 : measure == Measure::squares ? violation * violation : violation;
    totals[priority_of(problem_, side)] += weight_of(side) * size;
  }
  std::vector<Relaxation::Level> levels;
  for (const int priority : priorities_) levels.push_back({priority, totals[priority]});
  return levels;
}

Sides PriorityLevels::weights_without(const std::vector<Constraint>& dropped) const {
  Sides weight = weight_;
  for (const Constraint& side : dropped) weight[side.side][term_of(side, given_.n())] = 0;
  return weight;
}

Problem PriorityLevels::violation_problem(int priority) const {
  std::vector<Constraint> later = soft_;
  std::erase_if(later, [&](const Constraint& side) {
    return priority_of(problem_, side) >= priority || weight_[side.side][term_of(side, given_.n())] == infinity;
  });
  Problem stage = constraints_of(problem_);
  set_terms(stage, limit_, weights_without(later));
  return stage;
}

void PriorityLevels::keep_least_sum(int priority, const Vector& certificate) {
  const Model stage = make_model(violation_problem(priority), Mode::qp, {});
  const Model face = least_objective_model(stage, least_violation_model(stage), certificate);
  for (int term = 0; term < stage.terms(); ++term) {
    if (certificate[term] == 0 || std::isinf(stage.limit.pressed(term, certificate[term]))) continue;
    for (const Side side : {Side::lower, Side::upper}) {
      limit_[side][term] = face.limit[side][term];
      weight_[side][term] = infinity;
    }
  }
  harden(priority);
}

void PriorityLevels::keep_violations(int priority, const Vector& x) {
  const Vector values = given_.values(x);
  for (const Constraint& side : soft_) {
    if (priority_of(problem_, side) != priority) continue;
    const int term = term_of(side, given_.n());
    Real& limit = limit_[side.side][term];
    limit = side.side == Side::lower ? std::min(limit, values[term]) : std::max(limit, values[term]);
  }
  harden(priority);
}

void PriorityLevels::harden(int priority) {
  for (const Constraint& side : soft_) {
    if (priority_of(problem_, side) == priority) weight_[side.side][term_of(side, given_.n())] = infinity;
  }
}

Problem PriorityLevels::objective_problem(const std::vector<Constraint>& dropped) const {
  Problem last = problem_;
  set_terms(last, limit_, weights_without(dropped));
  return last;
}

}  // namespace l1qp
