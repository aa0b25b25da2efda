#pragma once

#include <vector>

#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

struct Element {
  int index;
  Real value;
};
using Elements = std::vector<Element>;

/// Sparse vectors, each tied to a pivot, one after another.
struct Etas {
  std::vector<int> pivot;
  std::vector<int> start{0};
  Elements elements;

  void clear();
  /// Ends the vector whose elements have been appended; an empty one is left out.
  void close(int pivot_row);
};

/// Gaussian elimination on some columns of [A -I], in the order of Markowitz's rule among the pivots that are large
/// enough. There may be more columns than rows, or fewer, and they may be dependent.
class LuElimination {
 public:
  struct Pivot {
    int row;
    int column;  ///< Among those given.
    Real value;
  };

  /// A must outlive this.
  explicit LuElimination(const SparseMatrix& A);

  /// The columns are named by their terms.
  void run(const std::vector<int>& terms, const LuOptions& options, const Deadline& deadline);

  std::vector<Pivot> pivots;
  Etas lower;                   ///< The columns of L.
  std::vector<Elements> upper;  ///< By column given: its entries in the rows of earlier pivots.
  double work = 0;

 private:
  /// Rows or columns by their number of entries, in doubly linked lists.
  class CountLists {
   public:
    void reset(int size, int most);
    void file(int index, int count);
    void erase(int index);
    [[nodiscard]] int first(int count) const { return after(size_ + count); }
    /// -1 at the end.
    [[nodiscard]] int after(int index) const { return next_[index] < size_ ? next_[index] : -1; }

   private:
    std::vector<int> next_;
    std::vector<int> previous_;
    int size_ = 0;
  };
  struct Choice {
    int row = -1;
    int column = -1;
    Real size = 0;
    double cost = l1qp::infinity;
  };

  void load(const std::vector<int>& terms);
  [[nodiscard]] Real entry(int row, int column) const;
  Real largest_in_column(int column);
  void consider(int row, int column, Real size, Choice& best);
  Choice search();
  void eliminate(int row, int column);
  void update_column(int column, Real factor, const Elements& multipliers);
  void finish_densely(const Deadline& deadline);

  const SparseMatrix& A_;
  LuOptions options_;
  Real tiny_ = 0;
  Real largest_ = 0;  // of all entries, for complete pivoting
  std::vector<Elements> columns_;
  std::vector<std::vector<int>> rows_;
  std::vector<Real> column_size_;  // negative while not known
  CountLists by_column_;
  CountLists by_row_;
  int candidates_ = 0;
  std::int64_t entries_ = 0;
  int columns_left_ = 0;
  std::vector<int> slot_;  // of each row among the multipliers, or -1
  Flags is_updated_;
};

}  // namespace l1qp::L1QP_PRECISION
