#pragma once

#include <span>
#include <vector>

#include "linalg/factorization.hpp"
#include "linalg/ldl/packed_triangle.hpp"
#include "linalg/ldl/pivot_test.hpp"

namespace l1qp::L1QP_PRECISION {

/// A run of the pivots of K = L D L', with their part of L as sparse columns and dense panels. D is made of 1-by-1 and
/// 2-by-2 pivots. Every index is a node of K, so no permutation is needed.
class LdlPart {
 public:
  /// `inverse`, which all parts share, gets the inverses of the 1-by-1 pivots, and 1 under a 2-by-2 pivot. Large panels
  /// may use `threads`.
  void reset(Real* inverse, int threads);
  [[nodiscard]] int threads() const { return threads_; }

  void set_pivot(int node, Real pivot);
  void set_pivot(int first, int second, const PivotPair& pivot);
  void set_null(int node) { summary_.null.push_back(node); }
  void count_correction() { ++summary_.corrected; }
  void count_work(double work) { summary_.work += work; }

  /// The next column of L: any number of `append`s, then `end_column` with its pivot.
  void append(int node, Real value) {
    nodes_.push_back(node);
    values_.push_back(value);
  }
  void append(std::span<const int> nodes, const Real* values, Real factor);
  void end_column(int pivot);

  /// The next `width` columns of L, from the strict lower triangle of a column-major array with a row for each node.
  void append_panel(std::span<const int> nodes, int width, const Real* columns);

  /// Calls each node below a pivot by another name.
  void rename(const std::vector<int>& name);
  void add_to(FactorSummary& summary, int variables) const;

  void forward(Real* v) const;
  /// Applies the inverses of the 2-by-2 pivots.
  void couple(Real* v) const;
  void backward(Real* v) const;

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
  void backward_panel(const Block& block, const int* nodes, const Real* values, Real* v) const;
  static std::size_t value_count(const Block& block);

  std::vector<Block> blocks_;
  std::vector<int> nodes_;
  Buffer values_;
  std::size_t closed_nodes_ = 0;
  Real* inverse_ = nullptr;
  int threads_ = 1;
  std::vector<Coupling> couplings_;
  FactorSummary summary_;
  mutable std::vector<Real> gathered_;
};

}  // namespace l1qp::L1QP_PRECISION
