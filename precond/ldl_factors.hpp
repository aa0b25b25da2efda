#pragma once

#include <span>
#include <vector>

#include "precond/factorization.hpp"
#include "precond/pivot_test.hpp"

namespace l1qp::L1QP_PRECISION {

/// K = L D L', with L kept as a sequence of sparse columns and dense panels, and D made of 1-by-1 and 2-by-2 pivots.
/// Every index is a node of K, so no permutation is needed.
class LdlFactors {
 public:
  void reset(int size);
  [[nodiscard]] int size() const { return length(inverse_); }

  void set_pivot(int node, Real pivot);
  void set_pivot(int first, int second, const PivotPair& pivot);
  void set_null(int node) { summary_.null.push_back(node); }
  void count_correction() { ++summary_.corrected; }
  void count_analysis(Seconds seconds) { summary_.analysis = seconds; }
  void count_work(double work) { summary_.work += work; }

  /// The next column of L: any number of `append`s, then `end_column` with its pivot.
  void append(int node, Real value) {
    nodes_.push_back(node);
    values_.push_back(value);
  }
  void end_column(int pivot);

  /// The next `width` columns of L, from the strict lower triangle of a column-major array with a row for each node.
  void append_panel(std::span<const int> nodes, int width, const Real* columns);

  [[nodiscard]] FactorSummary summary(int variables) const;

  void forward(Vector& v) const;
  void middle(Vector& v) const;
  void backward(Vector& v) const;

 private:
  /// With width 1, `pivot` and `size` nodes below it. Otherwise `size` nodes, the first `width` of them the pivots,
  /// and the columns packed one after another.
  struct Block {
    int pivot;
    int width;
    int size;
  };
  struct Coupling {
    int first;
    int second;
    PivotPair inverse;
  };

  void close_block(Block block);
  void forward_panel(const Block& block, const int* nodes, const Real* values, Real* v) const;
  void backward_panel(const Block& block, const int* nodes, const Real* values_end, Real* v) const;
  static std::size_t value_count(const Block& block);

  std::vector<Block> blocks_;
  std::vector<int> nodes_;
  std::vector<Real> values_;
  std::size_t closed_nodes_ = 0;
  Vector inverse_;  // of the 1-by-1 pivots; 1 under a 2-by-2 pivot, and 0 for a null node
  std::vector<Coupling> couplings_;
  FactorSummary summary_;
  mutable Vector gathered_;
};

}  // namespace l1qp::L1QP_PRECISION
