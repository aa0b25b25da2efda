#include "linalg/dense/dense_ldl.hpp"

#include "linalg/dense/lower_product.hpp"
#include "linalg/ldl/pivot_test.hpp"
#include "linalg/products.hpp"
#include "support/parallel.hpp"
#include "support/vector_units.hpp"

namespace l1qp::L1QP_PRECISION {

bool DenseLdl::suits(Eigen::Index size, Eigen::Index entries, std::int64_t max_entries) {
  const Eigen::Index full = size * size / 2;
  return 4 * entries >= full && full <= max_entries;
}

FactorSummary DenseLdl::factorize(const SparseMatrix& lower, const Deadline& deadline) {
  load(lower);
  return eliminate(deadline);
}

void DenseLdl::load(const SparseMatrix& lower) {
  const auto size = static_cast<int>(lower.cols());
  entries.resize(size, size);
  const int* const rows = lower.innerIndexPtr();
  for (int j = 0; j < size; ++j) {
    const int end = lower.outerIndexPtr()[j + 1];
    const auto first = static_cast<int>(std::lower_bound(rows + lower.outerIndexPtr()[j], rows + end, j) - rows);
    Real* const column = entries.col(j).data();
    if (end - first == size - j) {
      std::copy(lower.valuePtr() + first, lower.valuePtr() + end, column + j);
      continue;
    }
    std::fill(column + j, column + size, Real(0));
    for (int k = first; k < end; ++k) column[rows[k]] = lower.valuePtr()[k];
  }
}

FactorSummary DenseLdl::eliminate_first(int count, const Deadline& deadline) {
  constexpr int least_shared_size = 500;
  const auto size = static_cast<int>(entries.cols());
  threads_ = size >= least_shared_size ? team_size(shape_.linear_solver.threads) : 1;
  magnitude_ = entries.diagonal().cwiseAbs();
  pivots.resize(count);
  corrected_ = 0;
  eliminate(0, count, deadline);
  const auto panel = entries.bottomLeftCorner(size - count, count);
  subtract_lower_product(panel, pivots.data(), panel, entries.bottomRightCorner(size - count, size - count), threads_);
  FactorSummary summary;
  summary.entries = size * (size + 1.0) / 2;
  summary.work = summary.entries * (2 + size / 30.0);
  summary.corrected = corrected_;
  summary.negative = static_cast<int>((pivots.array() < 0).count());
  return summary;
}

/// Halving the columns puts nearly all of the work into large products.
void DenseLdl::eliminate(int first, int end, const Deadline& deadline) {
  constexpr int strip_width = 8;
  constexpr int widest_update = 384;  // so that a time limit is noticed
  if (end - first <= strip_width) return run_vectorized([&] { eliminate_strip(first, end); });
  const int width = std::min((end - first + strip_width) / (2 * strip_width) * strip_width, widest_update);
  const int middle = first + width;
  const auto below = entries.rows() - middle;
  eliminate(first, middle, deadline);
  if (width == widest_update) deadline.poll();
  const auto panel = entries.block(middle, first, below, width);
  subtract_lower_product(panel, pivots.data() + first, panel, entries.block(middle, middle, below, end - middle),
                         threads_);
  eliminate(middle, end, deadline);
}

void DenseLdl::eliminate_strip(int first, int end) {
  const auto size = static_cast<int>(entries.cols());
  Real* __restrict const magnitude = magnitude_.data();
  for (int j = first; j < end; ++j) {
    Real* __restrict const column = entries.col(j).data();
    for (int k = first; k < j; ++k) add_multiple(&entries(j, k), -entries(j, k) * pivots[k], size - j, column + j);
    pivots[j] = column[j];
    if (correct_pivot(pivots[j], j < shape_.variables, magnitude[j])) ++corrected_;
    const Real inverse = 1 / pivots[j];
    for (int i = j + 1; i < size; ++i) {
      magnitude[i] += std::abs(column[i] * column[i] * inverse);
      column[i] *= inverse;
    }
  }
}

void DenseLdl::forward(Vector& v) const {
  run_vectorized([&] {
    const int size = length(v);
    int first = 0;
    for (; first + 4 <= length(pivots) && first + 4 < size; first += 4) {
      const int end = first + 4;
      for (int j = first; j < end; ++j) {
        for (int i = j + 1; i < end; ++i) v[i] -= entries(i, j) * v[j];
      }
      subtract_four_multiples(
          {&entries(end, first), &entries(end, first + 1), &entries(end, first + 2), &entries(end, first + 3)},
          &v[first], size - end, &v[end]);
    }
    for (int j = first; j < length(pivots); ++j) add_multiple(&entries(j, j) + 1, -v[j], size - j - 1, &v[j] + 1);
  });
}

void DenseLdl::backward(Vector& v) const {
  for (int j = length(pivots) - 1, below = length(v) - j - 1; j >= 0; --j, ++below)
    v[j] -= entries.col(j).tail(below).dot(v.tail(below));
}

}  // namespace l1qp::L1QP_PRECISION
