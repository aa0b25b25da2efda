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

/// A by rows and by columns, so that entries can come and go. Lines are known by their terms: j for a column and n + i
/// for a row. Each is contiguous, since a presolve spends most of its time on passing over them.
class DynamicMatrix {
 public:
  explicit DynamicMatrix(const SparseMatrix& A);

  [[nodiscard]] int count(int term) const { return count_[term]; }
  /// How many entries have been passed over so far.
  [[nodiscard]] std::int64_t work() const { return work_; }

  /// Calls visit(term, value) for each entry of a line. That may remove entries, but not add any.
  template <class Visit>
  void for_each(int term, Visit visit) const {
    const Extent line = lines_[term];
    work_ += line.size;
    for (int at = line.first; at < line.first + line.size; ++at) {
      if (is_present(slots_[at])) visit(slots_[at].term, slots_[at].value);
    }
  }
  void append_to(Line& line, int term) const {
    for_each(term, [&](int other, Real value) { line.push_back({other, value}); });
  }

  /// The place of an entry, or -1. It holds until an entry is added.
  [[nodiscard]] int find(int row, int column) const;
  [[nodiscard]] Real value(int place) const { return place < 0 ? 0 : slots_[place].value; }
  /// Zero unless the first line is a multiple of the second, but for where one other line crosses them both.
  [[nodiscard]] Real factor_between(int term, int kept, int ignored = -1) const;
  /// `place` is what `find` gave. A zero removes the entry.
  void set(int place, int row, int column, Real value);
  /// For good.
  void clear(int term);

  [[nodiscard]] SparseMatrix compressed() const;

 private:
  /// An entry has one in its row and one in its column. A removed entry keeps them until its line needs the room.
  struct Slot {
    int term;  // the line that crosses here
    int twin;
    Real value;
  };
  struct Extent {
    int first = 0;
    int size = 0;
    int capacity = 0;
  };

  [[nodiscard]] bool is_present(const Slot& slot) const { return slot.value != 0 && is_cleared_[slot.term] == 0; }
  void insert(int row, int column, Real value);
  void make_room(int term);

  int columns_;
  std::vector<Slot> slots_;
  std::vector<Extent> lines_;
  std::vector<int> count_;
  Flags is_cleared_;
  mutable Vector spread_;  // zero between calls
  mutable std::int64_t work_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
