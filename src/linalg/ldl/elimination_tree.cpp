#include "linalg/ldl/elimination_tree.hpp"

#include <numeric>

#include "linalg/factorization.hpp"

namespace l1qp::L1QP_PRECISION {

EliminationTree::EliminationTree(const SparseMatrix& lower, std::vector<int> given, double max_entries)
    : order(std::move(given)) {
  reorder(lower);
  count_columns(max_entries);
}

void EliminationTree::reorder(const SparseMatrix& lower) {
  std::vector<int> step(size());
  for (int k = 0; k < size(); ++k) step[order[k]] = k;
  const int* const start = lower.outerIndexPtr();
  const int* const rows = lower.innerIndexPtr();

  row_start.assign(size() + 1, 0);
  for (int j = 0; j < size(); ++j) {
    for (int k = start[j]; k < start[j + 1]; ++k) ++row_start[std::max(step[j], step[rows[k]]) + 1];
  }
  std::partial_sum(row_start.begin(), row_start.end(), row_start.begin());
  std::vector<int> next = row_start;
  column.resize(lower.nonZeros());
  source.resize(lower.nonZeros());
  for (int j = 0; j < size(); ++j) {
    for (int k = start[j]; k < start[j + 1]; ++k) {
      const int place = next[std::max(step[j], step[rows[k]])]++;
      column[place] = std::min(step[j], step[rows[k]]);
      source[place] = k;
    }
  }
}

/// Row i of L is the part of the tree between the entries of row i of the matrix and i itself.
void EliminationTree::count_columns(double max_entries) {
  parent.assign(size(), -1);
  count.assign(size(), 0);
  std::vector<int> visited(size(), -1);
  for (int i = 0; i < size(); ++i) {
    visited[i] = i;
    for (int k = row_start[i]; k < row_start[i + 1]; ++k) {
      for (int j = column[k]; visited[j] != i; j = parent[j]) {
        if (parent[j] < 0) parent[j] = i;
        visited[j] = i;
        ++count[j];
        ++entries;
      }
    }
    if (entries > std::min<double>(max_entries, std::numeric_limits<int>::max())) throw TooMuchFill();
  }
  for (const double below : count) operations += below * below;
}

}  // namespace l1qp::L1QP_PRECISION
