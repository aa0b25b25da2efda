#pragma once

#include <array>
#include <cstdint>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// An entry of a row or a column: the term that crosses it there, and its value.
struct Coefficient {
  int term;
  Real value;
};
using Line = std::vector<Coefficient>;

/// A, as linked lists by row and by column, so that entries can come and go. Lines are known by their terms: j for a
/// column and n + i for a row.
class LinkedMatrix {
 public:
  explicit LinkedMatrix(const SparseMatrix& A);

  [[nodiscard]] int count(int term) const { return count_[term]; }
  /// How many links have been followed so far.
  [[nodiscard]] std::int64_t work() const { return work_; }

  /// Calls visit(term, value) for each entry of a line. That may remove entries, but not add any.
  template <class Visit>
  void for_each(int term, Visit visit) const {
    const int way = way_of(term);
    for (int at = first_[term]; at >= 0; at = links_[at].next[way], ++work_) {
      if (links_[at].value != 0) visit(links_[at].term[1 - way], links_[at].value);
    }
  }
  void append_to(Line& line, int term) const {
    for_each(term, [&](int other, Real value) { line.push_back({other, value}); });
  }

  /// The place of an entry, or -1.
  [[nodiscard]] int find(int row, int column) const;
  [[nodiscard]] Real value(int place) const { return place < 0 ? 0 : links_[place].value; }
  /// `place` is what `find` gave. A zero removes the entry.
  void set(int place, int row, int column, Real value);
  void clear(int term);

  [[nodiscard]] SparseMatrix compressed() const;

 private:
  /// By column, then by row. A removed entry stays in its lists, as a zero.
  struct Link {
    std::array<int, 2> term;
    std::array<int, 2> next;
    Real value;
  };

  [[nodiscard]] int way_of(int term) const { return term < columns_ ? 0 : 1; }
  void insert(int row, int column, Real value);
  void remove(Link& link);

  int columns_;
  std::vector<Link> links_;
  std::vector<int> first_;
  std::vector<int> count_;
  mutable std::int64_t work_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
