#pragma once

#include "preprocess/postsolve_stack.hpp"

namespace l1qp::L1QP_PRECISION {

/// A model under presolve, with the steps that change it. They keep its numbering: a row that has left is free, and a
/// variable that has left is fixed at zero, both without entries. H must be explicit, and never changes.
class ShrinkingModel {
 public:
  /// The range of a row's value within the hard bounds.
  struct Activity {
    std::array<Real, 2> sum{};       ///< By side, of the finite parts.
    std::array<int, 2> unbounded{};  ///< The number of the others.
    Real magnitude = 0;
    Real largest_entry = 0;

    [[nodiscard]] Real extreme(Side side) const {
      return unbounded.at(slot(side)) > 0 ? -inward(side) * infinity : sum.at(slot(side));
    }
  };

  /// `model` has no A while this works on it, and gets the new one from `finish`.
  ShrinkingModel(const SparseMatrix& A, Model& model, PostsolveStack& steps);
  void finish() { matrix_.compressed().swap(model_.A); }

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const DynamicMatrix& matrix() const { return matrix_; }
  [[nodiscard]] int terms() const { return length(has_left_); }
  [[nodiscard]] int removed() const { return removed_; }
  [[nodiscard]] bool has_left(int term) const { return has_left_[term] != 0; }
  /// Whether its line, or a term that crosses it, has changed since the last call.
  bool take_change(int term) { return std::exchange(has_changed_[term], 0) != 0 && !has_left(term); }

  /// Infinite if the side may be violated.
  [[nodiscard]] Real hard_limit(int term, Side side) const {
    return model_.weight[side][term] == infinity ? model_.limit[side][term] : -inward(side) * infinity;
  }
  const Activity& activity(int row);
  /// Whether `activity` would have to pass over the row.
  [[nodiscard]] bool is_stale(int row) const { return is_stale_[row - model_.n()] != 0; }
  /// The size of the figures that have been summed into a term's limits.
  [[nodiscard]] Real magnitude(int term) const { return magnitude_[term]; }

  void drop_side(int term, Side side);
  void remove_row(int row);
  /// Makes the term an equality on this side. A variable then leaves.
  void tighten(int term, Side side);
  void remove_fixed(int column);
  /// Puts each variable of the row on the bound that takes it furthest from violating this side.
  void force(int row, Side side);
  /// The row must be `factor` times the other term. Returns whether their limits could be merged.
  bool merge(int row, int kept, Real factor);
  /// Both variables must be outside H.
  void merge(const ParallelColumns& pair);
  void turn_into_weights(const SharedSlack& slack);
  /// Whether `substitute` would create at most so many entries, and leave none that is all but cancelled. Such an entry
  /// may be only the rounding of dependent rows, which must stay recognisable.
  [[nodiscard]] bool may_substitute(int row, int column, int most_created) const;
  /// Eliminates a variable that is not in H, by a hard equation.
  void substitute(int row, int column);

 private:
  void touch(int term);
  void touch_crossing(int term);
  void shift_limits(int row, Real amount, Real size);
  void remove_column(int column);

  Model& model_;
  PostsolveStack& steps_;
  DynamicMatrix matrix_;
  Flags has_left_;
  Flags has_changed_;
  Flags is_stale_;
  std::vector<Activity> activities_;
  Vector magnitude_;
  int removed_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
