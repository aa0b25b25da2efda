#include "analysis/propagation.hpp"

#include <set>

#include "model/constraints.hpp"

namespace l1qp {
namespace {

class Propagation {
 public:
  Propagation(const Problem& problem, const std::vector<Constraint>& constraints)
      : problem_(problem), rows_(problem.A.transpose()), history_(2 * std::size_t(problem.columns())) {
    for (const Constraint& one : constraints) {
      if (one.kind == Constraint::Kind::row) {
        inequalities_.push_back(one);
      } else {
        record(one.index, one.side, limit_of(problem, one), one);
      }
    }
  }

  /// A round reads only the bounds of those before it, so the shortest chains of reasons come first.
  std::vector<std::vector<Constraint>> run() {
    constexpr int most_rounds = 12;
    constexpr std::size_t most_found = 200;
    for (int round = 0, known = -1; round < most_rounds && known < length(bounds_); ++round) {
      known = length(bounds_);
      std::erase_if(inequalities_,
                    [&](const Constraint& row) { return found_.size() >= most_found || !propagate(row, known); });
    }
    return found_;
  }

 private:
  struct Bound {
    Real value;
    Constraint reason;
    int variable;
    int known;  // the number of bounds that its reason could use
  };

  static Real sign_of(Side side) { return side == Side::lower ? 1 : -1; }
  static std::size_t slot(int variable, Side side) { return 2 * std::size_t(variable) + (side == Side::lower ? 0 : 1); }

  void record(int variable, Side side, Real value, const Constraint& reason, int known = 0) {
    history_[slot(variable, side)].push_back(length(bounds_));
    bounds_.push_back({value, reason, variable, known});
  }

  /// The tightest among the first `known`, or -1.
  [[nodiscard]] int bound_of(int variable, Side side, int known) const {
    const std::vector<int>& all = history_[slot(variable, side)];
    const auto later = std::ranges::lower_bound(all, known);
    return later == all.begin() ? -1 : *(later - 1);
  }

  /// Calls visit(variable, entry, bound) for each term of the row written as a'x >= b, with the bound that helps most.
  template <class Visit>
  void for_each_term(const Constraint& row, int known, Visit visit) const {
    for (Entry entry(rows_, row.index); entry; ++entry) {
      const Real value = sign_of(row.side) * entry.value();
      if (value != 0)
        visit(entry.index(), value, bound_of(entry.index(), value > 0 ? Side::upper : Side::lower, known));
    }
  }

  /// Returns false if the row cannot hold.
  bool propagate(const Constraint& row, int known) {
    constexpr Real least_gain = 1e-3;
    Real room = -sign_of(row.side) * limit_of(problem_, row);
    Real size = 1 + std::abs(room);
    int unbounded = 0;
    for_each_term(row, known, [&](int, Real value, int bound) {
      unbounded += bound < 0 ? 1 : 0;
      room += bound < 0 ? 0 : value * bounds_[bound].value;
      size += bound < 0 ? 0 : std::abs(value * bounds_[bound].value);
    });
    if (unbounded == 0 && room < -noise::update * size) {
      found_.push_back(reasons(row, known));
      return false;
    }
    if (unbounded > 1) return true;
    for_each_term(row, known, [&](int variable, Real value, int bound) {
      if (unbounded == 1 && bound >= 0) return;
      const Side side = value > 0 ? Side::lower : Side::upper;
      const Real implied = (bound < 0 ? 0 : bounds_[bound].value) - room / value;
      const int old = bound_of(variable, side, length(bounds_));
      if (old < 0 || sign_of(side) * (implied - bounds_[old].value) > least_gain * (least_gain + std::abs(implied)))
        record(variable, side, implied, row, known);
    });
    return true;
  }

  [[nodiscard]] std::vector<Constraint> reasons(const Constraint& row, int known) const {
    std::set<Constraint> members;
    std::set<int> seen;
    for (std::vector<Bound> pending{{0, row, -1, known}}; !pending.empty();) {
      const Bound next = pending.back();
      pending.pop_back();
      members.insert(next.reason);
      if (next.reason.kind == Constraint::Kind::bound) continue;
      for_each_term(next.reason, next.known, [&](int variable, Real, int bound) {
        if (variable != next.variable && seen.insert(bound).second) pending.push_back(bounds_[bound]);
      });
    }
    return {members.begin(), members.end()};
  }

  const Problem& problem_;
  SparseMatrix rows_;
  std::vector<Constraint> inequalities_;
  std::vector<Bound> bounds_;
  std::vector<std::vector<int>> history_;  // of each side of each variable, ever tighter
  std::vector<std::vector<Constraint>> found_;
};

}  // namespace

std::vector<std::vector<Constraint>> propagate_conflicts(const Problem& problem,
                                                         const std::vector<Constraint>& constraints) {
  return Propagation(problem, constraints).run();
}

}  // namespace l1qp
