#include "linalg/products.hpp"

#include "support/sparse_scan.hpp"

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

}  // namespace

void add_product(const SparseMatrix& matrix, const VectorView& v, Real factor, VectorRef result) {
  if (matrix.nonZeros() == 0) return;
  Real* const sum = result.data();
  const auto is_nonzero = [entry = v.data()](auto j) { return entry[j] != 0; };
  for_each_where(length(v), is_nonzero, [&](int j) {
    const Real multiple = factor * v[j];
    const SparseColumn column(matrix, j);
    if (column.is_run()) {
      add_multiple(column.value, multiple, column.count, sum + column.row[0]);
    } else {
      for (int k = 0; k < column.count; ++k) sum[column.row[k]] += multiple * column.value[k];
    }
  });
}

void add_product_and_size(const SparseMatrix& matrix, const Real* v, Real* __restrict sum, Real* __restrict size) {
  const auto rows = static_cast<int>(matrix.rows());
  int j = 0;
  // A full matrix goes four columns to a pass.
  for (const bool is_full = matrix.nonZeros() == matrix.size(); is_full && j + 4 <= matrix.cols(); j += 4) {
    const Real* const first = SparseColumn(matrix, j).value;
    const std::array by{v[j], v[j + 1], v[j + 2], v[j + 3]};
    for (int i = 0; i < rows; ++i) {
      const std::array part{by[0] * first[i], by[1] * first[rows + i], by[2] * first[2 * rows + i],
                            by[3] * first[3 * rows + i]};
      sum[i] += (part[0] + part[1]) + (part[2] + part[3]);
      size[i] += (std::abs(part[0]) + std::abs(part[1])) + (std::abs(part[2]) + std::abs(part[3]));
    }
  }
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
  for (int j = 0; j < length(v); ++j) {
    if (v[j] == 0) continue;
    for (Entry entry(matrix, j); entry; ++entry) result[entry.row()] += std::abs(entry.value() * v[j]);
  }
  return result;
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
      for (Entry entry(H, j); entry; ++entry) {
        if (entry.row() == j) diagonal = factor * entry.value();
        if (position[entry.row()] > k) append(position[entry.row()], factor * entry.value());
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
  result.reserve(matrix.nonZeros());
  std::vector<std::pair<int, Real>> column;
  for (int k = 0; k < length(columns); ++k) {
    column.clear();
    for (Entry entry(matrix, columns[k]); entry; ++entry) {
      if (new_row[entry.row()] >= 0) column.emplace_back(new_row[entry.row()], entry.value());
    }
    if (!std::ranges::is_sorted(column)) std::ranges::sort(column);
    result.startVec(k);
    for (const auto& [row, value] : column) result.insertBack(row, k) = value;
  }
  result.finalize();
  return result;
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
