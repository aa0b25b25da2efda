#pragma once

#include "model/constraints.hpp"

namespace l1qp {

/// The problems of a lexicographic relaxation. The violation of each priority is minimised in turn, and the points at
/// which it is least then become hard limits for the rest. The solve and its check both pass through these.
class PriorityLevels {
 public:
  /// It must outlive this.
  explicit PriorityLevels(const Problem& problem);

  /// Those of the sides that may be violated, the highest first.
  [[nodiscard]] const std::vector<int>& priorities() const { return priorities_; }
  [[nodiscard]] const std::vector<Constraint>& soft_sides() const { return soft_; }
  [[nodiscard]] Real weight_of(const Constraint& side) const {
    return given_.measure[side.side][term_of(side, given_.n())];
  }
  /// By how much x misses each term's limits.
  [[nodiscard]] Vector excess(const Vector& x) const { return given_.excess(given_.values(x)); }
  /// With the measure `count`, `broken` takes the place of x.
  [[nodiscard]] std::vector<Relaxation::Level> levels_at(const Vector& x, Measure measure,
                                                         const std::vector<Constraint>& broken) const;

  /// It has no objective. The sides of lower priorities are dropped.
  [[nodiscard]] Problem violation_problem(int priority) const;
  /// Keeps to the points at which the sum is least, which its certificate describes by complementarity.
  void keep_least_sum(int priority, const Vector& certificate);
  /// Keeps to the points that violate no side of this priority by more than x does.
  void keep_violations(int priority, const Vector& x);

  /// The user's objective, with every limit hard but these, which are dropped.
  [[nodiscard]] Problem objective_problem(const std::vector<Constraint>& dropped = {}) const;
  /// The weights by term, with zeros for these.
  [[nodiscard]] Sides weights_without(const std::vector<Constraint>& dropped) const;

 private:
  void harden(int priority);

  const Problem& problem_;
  Model given_;
  std::vector<Constraint> soft_;
  std::vector<int> priorities_;
  Sides limit_;
  Sides weight_;
};

}  // namespace l1qp
