#pragma once

#include <functional>
#include <vector>

namespace l1qp {

/// Branch and bound for the cheapest set of items that meets every conflict, where the conflicts come to light only as
/// sets are tried: the implicit hitting set method.
class HittingSets {
 public:
  /// Level 0 counts first, and no gain at a later level makes up for it.
  struct Item {
    int level;
    double weight;
  };
  using Set = std::vector<int>;
  using Cost = std::vector<double>;

  HittingSets(std::vector<Item> items, int levels);

  void add_conflict(Set conflict);
  [[nodiscard]] Cost cost_of(const Set& set) const;
  /// Negative if the first is cheaper, and zero if they differ only by rounding.
  static int compare(const Cost& a, const Cost& b);

  /// Calls `attempt` on each set that meets all the conflicts so far and costs less than `best`, or no more if it
  /// `takes_ties`. The attempt may add conflicts and lower `best`; it returns false to end the search. Returns whether
  /// the search was complete.
  bool search(const Cost& best, bool takes_ties, const std::function<bool(const Set&)>& attempt);

 private:
  /// The lower bound from disjoint conflicts that are not yet met, and the open items of the smallest of those.
  struct Outlook {
    Cost bound;
    Set choices;
    bool is_dead_end = false;
  };
  enum class Mark : char { open, chosen, barred };

  Outlook look_ahead();
  bool branch();
  [[nodiscard]] bool is_cheaper(int a, int b) const;

  std::vector<Item> items_;
  int levels_;
  std::vector<Set> conflicts_;  // the smallest first
  std::vector<int> memberships_;
  std::vector<Mark> marks_;
  Set chosen_;
  double steps_left_ = 0;
  const Cost* best_ = nullptr;
  bool takes_ties_ = false;
  const std::function<bool(const Set&)>* attempt_ = nullptr;
};

}  // namespace l1qp
