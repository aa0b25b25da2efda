#include "relaxation/hitting_sets.hpp"

#include <algorithm>

#include "support/numeric.hpp"

namespace l1qp {

HittingSets::HittingSets(std::vector<Item> items, int levels)
    : items_(std::move(items)), levels_(levels), memberships_(items_.size()) {}

void HittingSets::add_conflict(Set conflict) {
  for (const int item : conflict) ++memberships_[item];
  const auto place = std::ranges::upper_bound(conflicts_, conflict.size(), {}, &Set::size);
  conflicts_.insert(place, std::move(conflict));
}

HittingSets::Cost HittingSets::cost_of(const Set& set) const {
  Cost cost(levels_);
  for (const int item : set) cost[items_[item].level] += items_[item].weight;
  return cost;
}

int HittingSets::compare(const Cost& a, const Cost& b) {
  for (std::size_t level = 0; level < a.size(); ++level) {
    if (std::abs(a[level] - b[level]) > noise::solve * (a[level] + b[level])) return a[level] < b[level] ? -1 : 1;
  }
  return 0;
}

bool HittingSets::is_cheaper(int a, int b) const {
  const auto rank = [&](int item) {
    return std::tuple(-items_[item].level, items_[item].weight, -memberships_[item], item);
  };
  return rank(a) < rank(b);
}

bool HittingSets::search(const Cost& best, bool takes_ties, const std::function<bool(const Set&)>& attempt) {
  constexpr double most_steps = 2e8;
  marks_.assign(items_.size(), Mark::open);
  chosen_.clear();
  steps_left_ = most_steps;
  best_ = &best;
  takes_ties_ = takes_ties;
  attempt_ = &attempt;
  return branch();
}

HittingSets::Outlook HittingSets::look_ahead() {
  constexpr double steps_per_node = 500;
  Outlook outlook{cost_of(chosen_), {}};
  Flags is_counted(items_.size(), 0);
  Set open;
  steps_left_ -= steps_per_node + length(items_) / 16.0;
  for (const Set& conflict : conflicts_) {
    steps_left_ -= length(conflict);
    if (std::ranges::any_of(conflict, [&](int item) { return marks_[item] == Mark::chosen; })) continue;
    open.clear();
    std::ranges::copy_if(conflict, std::back_inserter(open), [&](int item) { return marks_[item] == Mark::open; });
    if (open.empty()) return {{}, {}, true};
    if (outlook.choices.empty() || open.size() < outlook.choices.size()) outlook.choices = open;
    if (std::ranges::any_of(open, [&](int item) { return is_counted[item] != 0; })) continue;
    for (const int item : open) is_counted[item] = 1;
    const Item& cheapest = items_[*std::ranges::min_element(open, [&](int a, int b) { return is_cheaper(a, b); })];
    outlook.bound[cheapest.level] += cheapest.weight;
  }
  return outlook;
}

bool HittingSets::branch() {
  Set barred;
  bool is_complete = true;
  // Each turn looks again, since the one before may have brought new conflicts.
  while (is_complete) {
    const Outlook outlook = look_ahead();
    if (outlook.is_dead_end || compare(outlook.bound, *best_) >= (takes_ties_ ? 1 : 0)) break;
    if (outlook.choices.empty()) {
      const std::size_t known = conflicts_.size();
      is_complete = (*attempt_)(chosen_);
      if (conflicts_.size() == known || look_ahead().choices.empty()) break;
      continue;
    }
    const int item = *std::ranges::min_element(outlook.choices, [&](int a, int b) { return is_cheaper(a, b); });
    marks_[item] = Mark::chosen;
    chosen_.push_back(item);
    is_complete = steps_left_ > 0 && branch();
    chosen_.pop_back();
    marks_[item] = Mark::barred;
    barred.push_back(item);
  }
  for (const int item : barred) marks_[item] = Mark::open;
  return is_complete;
}

}  // namespace l1qp
