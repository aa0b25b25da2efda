#include "relaxation/fewest_broken.hpp"

#include <map>

#include "relaxation/hitting_sets.hpp"
#include "relaxation/tightening.hpp"

namespace l1qp {
namespace {

/// Finding the least number is NP-hard. Reweighted sums give a good first choice, and a search of bounded work then
/// improves on it or proves it least.
class FewestBroken {
 public:
  using Set = HittingSets::Set;  // of positions among the soft sides

  struct Choice {
    Set broken;
    std::vector<std::vector<Multiplier>> proofs;
    Vector x;
    Result best;
  };

  FewestBroken(const Problem& problem, const PriorityLevels& levels, const SharedLimit& limit)
      : problem_(problem),
        levels_(levels),
        sides_(levels.soft_sides()),
        limit_(limit),
        tightening_(problem, limit),
        solver_(limit.solver_for(constraints_of(levels.objective_problem({})))),
        sets_(items(), length(levels.priorities())) {
    for (int item = 0; item < length(sides_); ++item) item_of_[sides_[item]] = item;
  }

  /// Returns whether the choice is proved least.
  bool choose() {
    constexpr double search_work = 2e8;
    adopt(first_choice());
    const auto within = [&](double work) {
      return [this, end = limit_.work() + work](const Set& set) {
        if (limit_.work() > end) return false;
        attempt(set);
        return true;
      };
    };
    bool is_least = false;
    try {
      is_least = sets_.search(cost_, false, within(search_work));
      const bool has_objective = !problem_.is_linear() || max_abs(problem_.g) > 0;
      if (is_least && has_objective) sets_.search(cost_, true, within(search_work / 2));
    } catch (const OutOfBudget& stop) {
      if (stop.status == Status::interrupted) throw;
    }
    return is_least;
  }

  [[nodiscard]] const Choice& choice() const { return choice_; }
  [[nodiscard]] std::vector<Constraint> sides_in(const Set& set) const {
    std::vector<Constraint> sides;
    for (const int item : set) sides.push_back(sides_[item]);
    return sides;
  }

 private:
  [[nodiscard]] int level_of(int item) const {
    const std::vector<int>& priorities = levels_.priorities();
    return static_cast<int>(std::ranges::lower_bound(priorities, priority_of(problem_, sides_[item]), std::greater()) -
                            priorities.begin());
  }

  [[nodiscard]] std::vector<HittingSets::Item> items() const {
    std::vector<HittingSets::Item> all;
    for (int item = 0; item < length(sides_); ++item) all.push_back({level_of(item), levels_.weight_of(sides_[item])});
    return all;
  }

  Result solve_with(const Sides& weights) {
    const int n = problem_.columns();
    const int m = problem_.rows();
    solver_->update({.row_weights = Weights{weights.lower.tail(m), weights.upper.tail(m)},
                     .bound_weights = Weights{weights.lower.head(n), weights.upper.head(n)}});
    Result result = limit_.solve_next(*solver_);
    if (!is_claim(result.status)) throw OutOfBudget(result.status);
    return result;
  }

  [[nodiscard]] Set items_in(const std::vector<Constraint>& constraints) const {
    Set set;
    for (const Constraint& one : constraints) {
      if (const auto found = item_of_.find(one); found != item_of_.end()) set.push_back(found->second);
    }
    return set;
  }

  /// Whether the other constraints can hold. If not, the search learns a conflict.
  Result test(const Set& dropped) {
    Result result = solve_with(levels_.weights_without(sides_in(dropped)));
    if (!result.certificate) return result;
    std::vector<Constraint> conflict = support(stack(result.certificate->z, result.certificate->y), problem_.columns());
    if (result.violated_rows + result.violated_bounds > 1) {
      const Tightening::Outcome smaller = tightening_.most(conflict);
      if (smaller.status == Status::optimal && smaller.margin.size < -result.tolerance)
        conflict = smaller.margin.tightest;
    }
    sets_.add_conflict(items_in(conflict));
    return result;
  }

  /// Dividing each weight by its last violation makes the sum ever more like the count.
  Set violated_after_reweighting(int level, Sides weights) {
    constexpr int rounds = 4;
    std::optional<Set> fewest;
    for (int round = 0; round < rounds; ++round) {
      const Result result = solve_with(weights);
      const Array missed = levels_.excess(result.x);
      const Real offset = max_abs(missed) * std::pow(Real(0.2), round + 1);
      const std::vector<State> states = states_by_term(result);
      Set violated;
      for (int item = 0; item < length(sides_) && result.status == Status::infeasible; ++item) {
        if (level_of(item) != level) continue;
        const auto [term, side] = std::pair(term_of(sides_[item], problem_.columns()), sides_[item].side);
        const bool is_violated = states[term] == (side == Side::lower ? State::below : State::above);
        if (is_violated) violated.push_back(item);
        weights[side][term] =
            levels_.weight_of(sides_[item]) * offset / (offset + (is_violated ? std::abs(missed[term]) : 0));
      }
      if (!fewest || HittingSets::compare(sets_.cost_of(violated), sets_.cost_of(*fewest)) < 0) fewest = violated;
      if (violated.size() <= 1) break;
    }
    return *fewest;
  }

  Set first_choice() {
    Set broken;
    for (int level = 0; level < length(levels_.priorities()); ++level) {
      Set dropped = broken;
      for (int item = 0; item < length(sides_); ++item) {
        if (level_of(item) > level) dropped.push_back(item);
      }
      Sides weights = levels_.weights_without(sides_in(dropped));
      for (int item = 0; item < length(sides_); ++item) {
        Real& weight = weights[sides_[item].side][term_of(sides_[item], problem_.columns())];
        if (level_of(item) < level && weight > 0) weight = infinity;
      }
      Set violated = violated_after_reweighting(level, weights);
      if (level + 1 < length(levels_.priorities())) violated = restore(violated, dropped).broken;
      broken.insert(broken.end(), violated.begin(), violated.end());
    }
    return broken;
  }

  /// Takes back each of the candidates that can hold, the dearest first.
  Choice restore(Set candidates, const Set& also_dropped) {
    std::ranges::stable_sort(candidates, {},
                             [&](int item) { return std::pair(-level_of(item), levels_.weight_of(sides_[item])); });
    Choice choice;
    while (!candidates.empty()) {
      const int item = candidates.back();
      candidates.pop_back();
      Set dropped = also_dropped;
      for (const Set* part : {&candidates, &choice.broken}) dropped.insert(dropped.end(), part->begin(), part->end());
      const Result result = test(dropped);
      if (!result.certificate) continue;
      choice.broken.push_back(item);
      choice.proofs.push_back(
          sparse_multipliers(stack(result.certificate->z, result.certificate->y), problem_.columns()));
    }
    return choice;
  }

  void adopt(const Set& broken) {
    Choice choice = restore(broken, {});
    const Result feasible = test(choice.broken);
    if (feasible.certificate) throw OutOfBudget(Status::numerical_failure);
    choice.x = feasible.x;
    choice.best = limit_.solve(levels_.objective_problem(sides_in(choice.broken)));
    if (!is_claim(choice.best.status) && choice.best.status != Status::numerical_failure)
      throw OutOfBudget(choice.best.status);
    choice_ = std::move(choice);
    cost_ = sets_.cost_of(choice_.broken);
  }

  void attempt(const Set& set) {
    if (test(set).certificate) return;
    if (HittingSets::compare(sets_.cost_of(set), cost_) == 0) {
      const Result tied = limit_.solve(levels_.objective_problem(sides_in(set)));
      const Real gain = (problem_.sense == Sense::maximize ? 1 : -1) * (tied.objective - choice_.best.objective);
      if (!is_solved(tied.status) ||
          (is_solved(choice_.best.status) && gain <= noise::update * (1 + std::abs(tied.objective))))
        return;
    }
    adopt(set);
  }

  const Problem& problem_;
  const PriorityLevels& levels_;
  const std::vector<Constraint>& sides_;
  const SharedLimit& limit_;
  Tightening tightening_;
  std::unique_ptr<Subsolver> solver_;
  HittingSets sets_;
  std::map<Constraint, int> item_of_;
  Choice choice_;
  HittingSets::Cost cost_;
};

}  // namespace

Result break_fewest(const Problem& problem, const PriorityLevels& levels, const SharedLimit& limit,
                    Relaxation& relaxation, Result& result) {
  FewestBroken search(problem, levels, limit);
  result.least_violation = search.choose();
  result.x = search.choice().x;
  relaxation.broken = search.sides_in(search.choice().broken);
  relaxation.proofs = search.choice().proofs;
  return search.choice().best;
}

}  // namespace l1qp
