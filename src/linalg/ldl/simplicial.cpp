#include "linalg/ldl/simplicial.hpp"

#include <numeric>

#include "linalg/ldl/pivot_test.hpp"

namespace l1qp::L1QP_PRECISION {

Simplicial::Simplicial(EliminationTree tree, int variables)
    : tree_(std::move(tree)),
      variables_(variables),
      column_start_(tree_.size() + 1, 0),
      pattern_start_(tree_.size() + 1, 0),
      inverse_(tree_.size()),
      work_(tree_.size()) {
  const int size = tree_.size();
  std::partial_sum(tree_.count.begin(), tree_.count.end(), column_start_.begin() + 1);
  rows_.resize(column_start_[size]);
  values_.resize(column_start_[size]);
  pattern_.reserve(column_start_[size]);

  std::vector<int> next = column_start_;
  std::vector<int> visited(size, -1);
  std::vector<int> stack(size);
  for (int i = 0; i < size; ++i) {
    visited[i] = i;
    int top = size;
    for (int k = tree_.row_start[i]; k < tree_.row_start[i + 1]; ++k) {
      int path = 0;
      for (int j = tree_.column[k]; visited[j] != i; j = tree_.parent[j]) {
        visited[j] = i;
        rows_[next[j]++] = i;
        stack[path++] = j;
      }
      while (path > 0) stack[--top] = stack[--path];
    }
    pattern_.insert(pattern_.end(), stack.begin() + top, stack.end());
    pattern_start_[i + 1] = length(pattern_);
  }
}

FactorSummary Simplicial::factorize(const SparseMatrix& lower, const Deadline& deadline) {
  constexpr int rows_between_polls = 4096;
  const int size = tree_.size();
  FactorSummary summary;
  summary.entries = tree_.entries + size;
  summary.indices = 2 * summary.entries;
  summary.work = tree_.operations / 2 + 4 * summary.entries;
  std::vector<int> filled = column_start_;
  work_.setZero();
  Real* const row = work_.data();
  Real* const values = values_.data();
  const int* const rows = rows_.data();

  for (int i = 0; i < size; ++i) {
    if (i % rows_between_polls == 0) deadline.poll();
    for (int k = tree_.row_start[i]; k < tree_.row_start[i + 1]; ++k) {
      row[tree_.column[k]] = lower.valuePtr()[tree_.source[k]];
    }
    Real pivot = std::exchange(row[i], 0);
    Real magnitude = std::abs(pivot);
    for (int k = pattern_start_[i]; k < pattern_start_[i + 1]; ++k) {
      const int j = pattern_[k];
      const Real entry = std::exchange(row[j], 0);
      const int end = filled[j]++;
      for (int p = column_start_[j]; p < end; ++p) row[rows[p]] -= values[p] * entry;
      values[end] = entry * inverse_[j];
      pivot -= values[end] * entry;
      magnitude += std::abs(values[end] * entry);
    }
    if (correct_pivot(pivot, tree_.order[i] < variables_, magnitude)) ++summary.corrected;
    if (pivot < 0) ++summary.negative;
    inverse_[i] = 1 / pivot;
  }
  return summary;
}

void Simplicial::forward(Vector& v) const {
  for (int i = 0; i < tree_.size(); ++i) work_[i] = v[tree_.order[i]];
  v.swap(work_);
  Real* const data = v.data();
  for (int j = 0; j < tree_.size(); ++j) {
    const Real multiple = data[j];
    for (int p = column_start_[j]; p < column_start_[j + 1]; ++p) data[rows_[p]] -= values_[p] * multiple;
  }
}

void Simplicial::middle(Vector& v) const { v.array() *= inverse_.array(); }

void Simplicial::backward(Vector& v) const {
  Real* const data = v.data();
  for (int j = tree_.size() - 1; j >= 0; --j) {
    Real sum = data[j];
    for (int p = column_start_[j]; p < column_start_[j + 1]; ++p) sum -= values_[p] * data[rows_[p]];
    work_[tree_.order[j]] = data[j] = sum;
  }
  v.swap(work_);
}

}  // namespace l1qp::L1QP_PRECISION
