#include "preprocess/dynamic_matrix.hpp"

#include <numeric>

namespace l1qp::L1QP_PRECISION {

DynamicMatrix::DynamicMatrix(const SparseMatrix& A)
    : columns_(static_cast<int>(A.cols())),
      lines_(A.cols() + A.rows()),
      count_(lines_.size()),
      is_cleared_(lines_.size()) {
  for (int j = 0; j < columns_; ++j) {
    for (Entry entry(A, j); entry; ++entry) ++lines_[columns_ + entry.index()].capacity;
    lines_[j].capacity = static_cast<int>(A.innerVector(j).nonZeros());
  }
  int used = 0;
  for (Extent& line : lines_) line.first = std::exchange(used, used + line.capacity);
  slots_.reserve(used + used / 2);
  slots_.resize(used);
  for (int j = 0; j < columns_; ++j) {
    for (Entry entry(A, j); entry; ++entry) {
      if (entry.value() != 0) insert(columns_ + entry.index(), j, entry.value());
    }
  }
}

void DynamicMatrix::insert(int row, int column, Real value) {
  const int in_row = lines_[row].first + lines_[row].size++;
  const int in_column = lines_[column].first + lines_[column].size++;
  slots_[in_row] = {column, in_column, value};
  slots_[in_column] = {row, in_row, value};
  ++count_[column];
  ++count_[row];
}

/// A line that is nearly full of present entries moves to the end, and gets half as much room again.
void DynamicMatrix::make_room(int term) {
  const Extent old = lines_[term];
  if (old.size < old.capacity) return;
  Extent& line = lines_[term];
  line.size = 0;
  if (8 * count_[term] >= 7 * old.capacity) {
    line = {length(slots_), 0, count_[term] + count_[term] / 2 + 2};
    slots_.resize(slots_.size() + line.capacity);
  }
  for (int at = old.first; at < old.first + old.size; ++at) {
    const Slot slot = slots_[at];
    if (!is_present(slot)) continue;
    slots_[slot.twin].twin = line.first + line.size;
    slots_[line.first + line.size++] = slot;
  }
}

int DynamicMatrix::find(int row, int column) const {
  const auto [own, other] = lines_[column].size <= lines_[row].size ? std::pair(column, row) : std::pair(row, column);
  const Extent line = lines_[own];
  work_ += line.size;
  for (int at = line.first; at < line.first + line.size; ++at) {
    if (slots_[at].term == other && is_present(slots_[at])) return at;
  }
  return -1;
}

Real DynamicMatrix::factor_between(int term, int kept, int ignored) const {
  if (count_[term] != count_[kept]) return 0;
  if (spread_.size() == 0) spread_.setZero(length(lines_));
  for_each(term, [&](int other, Real value) { spread_[other] = value; });
  Real factor = 0;
  bool agree = true;
  for_each(kept, [&](int other, Real value) {
    if (other == ignored) return;
    const Real own = spread_[other];
    if (factor == 0) factor = own / value;
    agree = agree && own != 0 && std::abs(own - factor * value) <= 4 * epsilon * std::abs(own);
  });
  for_each(term, [&](int other, Real) { spread_[other] = 0; });
  return agree ? factor : 0;
}

void DynamicMatrix::set(int place, int row, int column, Real value) {
  if (place >= 0) {
    slots_[place].value = slots_[slots_[place].twin].value = value;
    for (const int term : {row, column}) count_[term] -= value == 0 ? 1 : 0;
  } else if (value != 0) {
    make_room(row);
    make_room(column);
    insert(row, column, value);
  }
}

void DynamicMatrix::clear(int term) {
  for_each(term, [&](int other, Real) { --count_[other]; });
  lines_[term] = {};
  count_[term] = 0;
  is_cleared_[term] = 1;
}

/// Row by row, so that each column comes out sorted.
SparseMatrix DynamicMatrix::compressed() const {
  SparseMatrix A(length(lines_) - columns_, columns_);
  std::partial_sum(count_.begin(), count_.begin() + columns_, A.outerIndexPtr() + 1);
  A.resizeNonZeros(A.outerIndexPtr()[columns_]);
  std::vector<int> next(A.outerIndexPtr(), A.outerIndexPtr() + columns_);
  for (int row = columns_; row < length(lines_); ++row) {
    for_each(row, [&](int column, Real value) {
      A.innerIndexPtr()[next[column]] = row - columns_;
      A.valuePtr()[next[column]++] = value;
    });
  }
  return A;
}

}  // namespace l1qp::L1QP_PRECISION
