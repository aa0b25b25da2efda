#include "preprocess/linked_matrix.hpp"

#include <numeric>

namespace l1qp::L1QP_PRECISION {

LinkedMatrix::LinkedMatrix(const SparseMatrix& A)
    : columns_(static_cast<int>(A.cols())), first_(A.cols() + A.rows(), -1), count_(first_.size()) {
  links_.reserve(A.nonZeros() + A.nonZeros() / 4);
  for (int j = columns_ - 1; j >= 0; --j) {
    for (SparseMatrix::ReverseInnerIterator entry(A, j); entry; --entry) {
      if (entry.value() != 0) insert(columns_ + entry.index(), j, entry.value());
    }
  }
}

void LinkedMatrix::insert(int row, int column, Real value) {
  links_.push_back({{column, row}, {first_[column], first_[row]}, value});
  first_[column] = first_[row] = length(links_) - 1;
  ++count_[column];
  ++count_[row];
}

void LinkedMatrix::remove(Link& link) {
  if (std::exchange(link.value, 0) == 0) return;
  for (const int term : link.term) --count_[term];
}

int LinkedMatrix::find(int row, int column) const {
  const auto [own, other] = count_[column] <= count_[row] ? std::pair(column, row) : std::pair(row, column);
  const int way = way_of(own);
  for (int at = first_[own]; at >= 0; at = links_[at].next[way], ++work_) {
    if (links_[at].term[1 - way] == other && links_[at].value != 0) return at;
  }
  return -1;
}

void LinkedMatrix::set(int place, int row, int column, Real value) {
  if (place < 0) {
    if (value != 0) insert(row, column, value);
  } else if (value == 0) {
    remove(links_[place]);
  } else {
    links_[place].value = value;
  }
}

void LinkedMatrix::clear(int term) {
  for (int at = std::exchange(first_[term], -1); at >= 0; at = links_[at].next[way_of(term)]) remove(links_[at]);
}

/// Row by row, so that each column comes out sorted.
SparseMatrix LinkedMatrix::compressed() const {
  SparseMatrix A(length(first_) - columns_, columns_);
  std::partial_sum(count_.begin(), count_.begin() + columns_, A.outerIndexPtr() + 1);
  A.resizeNonZeros(A.outerIndexPtr()[columns_]);
  std::vector<int> next(A.outerIndexPtr(), A.outerIndexPtr() + columns_);
  for (int row = columns_; row < length(first_); ++row) {
    for_each(row, [&](int column, Real value) {
      A.innerIndexPtr()[next[column]] = row - columns_;
      A.valuePtr()[next[column]++] = value;
    });
  }
  return A;
}

}  // namespace l1qp::L1QP_PRECISION
