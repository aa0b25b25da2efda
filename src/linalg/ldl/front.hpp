#pragma once

#include <span>
#include <vector>

#include "linalg/ldl/ldl_part.hpp"
#include "linalg/ldl/pivot_test.hpp"

namespace l1qp::L1QP_PRECISION {

/// A dense symmetric matrix, of which the lower triangle is used, whose first nodes are fully summed and so may be
/// pivots. Elimination is by panels: within one a column is brought up to date only when it is tried as a pivot, and
/// after it the rest is updated by one matrix product.
class Front {
 public:
  /// A zero matrix on these nodes. If it is large, work on it uses `threads`.
  void reset(std::span<const int> nodes, int summed, int threads);

  [[nodiscard]] int size() const { return length(nodes_); }
  [[nodiscard]] Real* column(int j) { return entries_.data() + static_cast<std::size_t>(j) * nodes_.size(); }
  [[nodiscard]] const std::vector<int>& nodes() const { return nodes_; }
  /// For each position, the sum of the sizes of all that has been added to its diagonal entry.
  [[nodiscard]] Real* magnitudes() { return magnitude_.data(); }

  /// Eliminates what it stably can, trying position `first` first, and returns how many nodes that is. The others
  /// then follow them, with their Schur complement. If all nodes are fully summed, none is left.
  int eliminate(Pivoting pivoting, int first, const PivotTest& test, LdlPart& factors, const Deadline& deadline);

 private:
  using Square = Eigen::Map<Matrix>;

  /// What is known of an updated column.
  struct Candidate {
    Real diagonal = 0;
    Real largest = 0;  // off the diagonal
    int partner = -1;  // the fully summed position with the largest entry
  };

  Square square() { return {entries_.data(), size(), size()}; }
  /// Column `slot` of L D, counted from the panel's start.
  Eigen::Map<Vector> scaled(int slot) { return {scaled_.data() + static_cast<std::size_t>(slot) * size(), size()}; }
  [[nodiscard]] int next_slot() const { return done_ - panel_start_; }

  void load(int position, int slot, int first_slot = 0);
  Candidate examine(int position, int slot, const PivotTest& test);
  bool try_pivot(int position, const PivotTest& test, LdlPart& factors);
  bool fill_panel(int& position, const PivotTest& test, LdlPart& factors);
  void fill_panel_in_order(const PivotTest& test, LdlPart& factors);
  void take_single(Real pivot, LdlPart& factors);
  void take_pair(const PivotPair& pivot, LdlPart& factors);
  void take_null(LdlPart& factors);
  void swap_positions(int a, int b);
  void update_columns(int count);
  void update_rest();

  std::vector<int> nodes_;
  Buffer entries_;
  std::vector<Real> scaled_;
  std::vector<Real> magnitude_;
  int threads_ = 1;
  int summed_ = 0;
  int done_ = 0;
  int panel_start_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
