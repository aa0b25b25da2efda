#include "linalg/products.hpp"

#include <numeric>

#include "support/sparse_scan.hpp"
#include "support/vector_units.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A column of a compressed matrix.
struct SparseColumn {
  SparseColumn(const SparseMatrix& matrix, int j)
      : count(matrix.outerIndexPtr()[j + 1] - matrix.outerIndexPtr()[j]),
        row(matrix.innerIndexPtr() + matrix.outerIndexPtr()[j]),
        value(matrix.valuePtr() + matrix.outerIndexPtr()[j]) {}

  /// Whether its rows follow one another, and are enough for vector instructions to pay.
  [[nodiscard]] bool is_run() const { return count >= 8 && row[count - 1] - row[0] == count - 1; }
  [[nodiscard]] Eigen::Map<const Array> run() const { return {value, count}; }
  [[nodiscard]] Eigen::Map<const Array> beside(const Real* v) const { return {v + row[0], count}; }

  int count;
  const int* row;
  const Real* value;
};

using Four = std::array<const Real*, 4>;

/// A full matrix goes four columns to a pass, leaving out those for which v is zero. Returns the first column that
/// remains, which is the first of all if the matrix is not full.
template <class Work>
int for_each_four(const SparseMatrix& matrix, const Real* v, const Work& work) {
  int done = 0;
  while (matrix.nonZeros() == matrix.size()) {
    Four from{};
    std::array<Real, 4> by{};
    int found = 0;
    int next = done;
    for (; found < 4 && next < matrix.cols(); ++next) {
      from[found] = SparseColumn(matrix, next).value;
      by[found] = v[next];
      found += v[next] != 0 ? 1 : 0;
    }
    if (found < 4) break;
    done = next;
    run_vectorized([&] { work(from, by); });
  }
  return done;
}

void add_four_with_sizes(Four from, std::array<Real, 4> by, int count, Real* __restrict sum, Real* __restrict size) {
  for (int i = 0; i < count; ++i) {
    const std::array part{by[0] * from[0][i], by[1] * from[1][i], by[2] * from[2][i], by[3] * from[3][i]};
    sum[i] += (part[0] + part[1]) + (part[2] + part[3]);
    size[i] += (std::abs(part[0]) + std::abs(part[1])) + (std::abs(part[2]) + std::abs(part[3]));
  }
}

}  // namespace

void add_product(const SparseMatrix& matrix, const VectorView& v, Real factor, VectorRef result) {
  if (matrix.nonZeros() == 0) return;
  Real* const sum = result.data();
  const int first = for_each_four(matrix, v.data(), [&](const Four& from, const std::array<Real, 4>& by) {
    const std::array multiples{-factor * by[0], -factor * by[1], -factor * by[2], -factor * by[3]};
    subtract_four_multiples(from, multiples.data(), length(result), sum);
  });
  const auto is_nonzero = [entry = v.data() + first](auto k) { return entry[k] != 0; };
  for_each_where(length(v) - first, is_nonzero, [&](int offset) {
    const int j = first + offset;
    const Real multiple = factor * v[j];
    const SparseColumn column(matrix, j);
    if (column.is_run()) {
      run_vectorized([&] { add_multiple(column.value, multiple, column.count, sum + column.row[0]); });
    } else {
      for (int k = 0; k < column.count; ++k) sum[column.row[k]] += multiple * column.value[k];
    }
  });
}

void add_product_and_size(const SparseMatrix& matrix, const Real* v, Real* __restrict sum, Real* __restrict size) {
  const auto rows = static_cast<int>(matrix.rows());
  int j = for_each_four(matrix, v, [&](const Four& from, const std::array<Real, 4>& by) {
    add_four_with_sizes(from, by, rows, sum, size);
  });
  for (; j < matrix.cols(); ++j) {
    const Real multiple = v[j];
    if (multiple == 0) continue;
    const SparseColumn column(matrix, j);
    const auto add = [&](int k, int i) {
      sum[i] += multiple * column.value[k];
      size[i] += std::abs(multiple * column.value[k]);
    };
    if (column.is_run()) {
      for (int k = 0, first = column.row[0]; k < column.count; ++k) add(k, first + k);
    } else {
      for (int k = 0; k < column.count; ++k) add(k, column.row[k]);
    }
  }
}

void subtract_transposed_product_and_size(const SparseMatrix& matrix, const Real* v, Real* sum, Real* size) {
  for (int j = 0; j < matrix.cols(); ++j) {
    const SparseColumn column(matrix, j);
    if (column.is_run()) {
      sum[j] -= (column.run() * column.beside(v)).sum();
      size[j] += (column.run() * column.beside(v)).abs().sum();
      continue;
    }
    Real own_sum = 0;
    Real own_size = 0;
    for (int k = 0; k < column.count; ++k) {
      own_sum += column.value[k] * v[column.row[k]];
      own_size += std::abs(column.value[k] * v[column.row[k]]);
    }
    sum[j] -= own_sum;
    size[j] += own_size;
  }
}

Vector absolute_product(const SparseMatrix& matrix, const VectorView& v) {
  Vector result = Vector::Zero(matrix.rows());
  Vector sum = result;
  add_product_and_size(matrix, v.data(), sum.data(), result.data());
  return result;
}

void add_transposed_product(const SparseMatrix& matrix, const Real* v, Real factor, VectorRef result) {
  for (int j = 0; j < matrix.cols(); ++j) {
    const SparseColumn column(matrix, j);
    Real sum = 0;
    if (column.is_run()) {
      sum = (column.run() * column.beside(v)).sum();
    } else {
      // Two sums, so that an addition need not wait for the last.
      Real other = column.count % 2 != 0 ? column.value[0] * v[column.row[0]] : 0;
      for (int k = column.count % 2; k < column.count; k += 2) {
        sum += column.value[k] * v[column.row[k]];
        other += column.value[k + 1] * v[column.row[k + 1]];
      }
      sum += other;
    }
    result[j] += factor * sum;
  }
}

Vector absolute_transposed_product(const SparseMatrix& matrix, const VectorView& v) {
  return matrix.cwiseAbs().transpose() * v.cwiseAbs();
}

SparseMatrix kkt_lower(const SparseMatrix& H, Real factor, const SparseMatrix& A, const std::vector<int>& nodes) {
  const int n = static_cast<int>(A.cols());
  std::vector<int> position(n + A.rows(), -1);
  Eigen::Index capacity = length(nodes);
  for (int k = 0; k < length(nodes); ++k) {
    position[nodes[k]] = k;
    if (nodes[k] < n) capacity += H.innerVector(nodes[k]).nonZeros() + A.innerVector(nodes[k]).nonZeros();
  }

  SparseMatrix lower(length(nodes), length(nodes));
  lower.resizeNonZeros(capacity);
  int count = 0;
  const auto append = [&](int row, Real value) {
    lower.innerIndexPtr()[count] = row;
    lower.valuePtr()[count++] = value;
  };
  for (int k = 0; k < length(nodes); ++k) {
    Real& diagonal = lower.valuePtr()[count];
    append(k, 0);
    if (const int j = nodes[k]; j < n) {
      if (H.innerVector(j).nonZeros() == n) {
        const Real* const full = H.valuePtr() + H.outerIndexPtr()[j];
        diagonal = factor * full[j];
        for (int l = k + 1; l < length(nodes) && nodes[l] < n; ++l) append(l, factor * full[nodes[l]]);
      } else {
        for (Entry entry(H, j); entry; ++entry) {
          if (entry.row() == j) diagonal = factor * entry.value();
          if (position[entry.row()] > k) append(position[entry.row()], factor * entry.value());
        }
      }
      for (Entry entry(A, j); entry; ++entry) {
        if (position[n + entry.row()] >= 0) append(position[n + entry.row()], entry.value());
      }
    }
    lower.outerIndexPtr()[k + 1] = count;
  }
  lower.resizeNonZeros(count);
  return lower;
}

SparseMatrix submatrix(const SparseMatrix& matrix, const std::vector<int>& columns, const int* new_row, int rows) {
  SparseMatrix result(rows, length(columns));
  result.reserve(std::min(matrix.nonZeros(), Eigen::Index{rows} * length(columns)));
  std::vector<int> old_row(rows);
  for (int i = 0; i < matrix.rows(); ++i) {
    if (new_row[i] >= 0) old_row[new_row[i]] = i;
  }
  std::vector<std::pair<int, Real>> column;
  for (int k = 0; k < length(columns); ++k) {
    column.clear();
    const SparseColumn from(matrix, columns[k]);
    if (from.count == matrix.rows()) {
      for (int i = 0; i < rows; ++i) column.emplace_back(i, from.value[old_row[i]]);
    } else {
      for (int p = 0; p < from.count; ++p) {
        if (new_row[from.row[p]] >= 0) column.emplace_back(new_row[from.row[p]], from.value[p]);
      }
    }
    if (!std::ranges::is_sorted(column)) std::ranges::sort(column);
    result.startVec(k);
    for (const auto& [row, value] : column) result.insertBack(row, k) = value;
  }
  result.finalize();
  return result;
}

bool refill_submatrix(const SparseMatrix& matrix, const std::vector<int>& columns, const int* new_row,
                      SparseMatrix& into) {
  const int* const rows = into.innerIndexPtr();
  Eigen::Index filled = 0;
  for (int k = 0; k < length(columns); ++k) {
    const int* const end = rows + into.outerIndexPtr()[k + 1];
    for (Entry entry(matrix, columns[k]); entry; ++entry) {
      const int row = new_row[entry.index()];
      if (row < 0) continue;
      const int* const place = std::lower_bound(rows + into.outerIndexPtr()[k], end, row);
      if (place == end || *place != row) return false;
      into.valuePtr()[place - rows] = entry.value();
      ++filled;
    }
  }
  return filled == into.nonZeros();
}

void transpose(const SparseMatrix& matrix, SparseMatrix& into) {
  into.resize(matrix.cols(), matrix.rows());
  into.resizeNonZeros(matrix.nonZeros());
  int* const start = into.outerIndexPtr();
  for (Eigen::Index k = 0; k < matrix.nonZeros(); ++k) ++start[matrix.innerIndexPtr()[k]];
  std::partial_sum(start, start + matrix.rows() + 1, start);
  for (auto j = static_cast<int>(matrix.cols()) - 1; j >= 0; --j) {
    const SparseColumn column(matrix, j);
    for (int k = 0; k < column.count; ++k) {
      const int place = --start[column.row[k]];
      into.innerIndexPtr()[place] = j;
      into.valuePtr()[place] = column.value[k];
    }
  }
}

void scale_entries(SparseMatrix& matrix, const Array& row, const Array& column) {
  for (int j = 0; j < matrix.cols(); ++j) {
    for (Entry entry(matrix, j); entry; ++entry) entry.valueRef() *= row[entry.row()] * column[j];
  }
}

SparseMatrix diagonal_matrix(const Vector& diagonal) {
  SparseMatrix matrix(diagonal.size(), diagonal.size());
  matrix.setIdentity();
  matrix.coeffs() = diagonal;
  return matrix;
}

}  // namespace l1qp::L1QP_PRECISION
