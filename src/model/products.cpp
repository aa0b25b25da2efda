#include "model/products.hpp"

namespace l1qp::L1QP_PRECISION {

void add_product(const SparseMatrix& matrix, const VectorView& v, Real factor, VectorRef result) {
  if (matrix.nonZeros() == 0) return;
  const int* start = matrix.outerIndexPtr();
  const int* row = matrix.innerIndexPtr();
  const Real* value = matrix.valuePtr();
  Real* sum = result.data();
  for (int j = 0; j < length(v); ++j) {
    if (v[j] == 0) continue;
    const Real multiple = factor * v[j];
    const int count = start[j + 1] - start[j];
    if (count == matrix.rows()) {
      result += multiple * Eigen::Map<const Vector>(value + start[j], count);
    } else {
      for (int k = start[j]; k < start[j + 1]; ++k) sum[row[k]] += multiple * value[k];
    }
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
  Vector result(matrix.cols());
  for (int j = 0; j < length(result); ++j) {
    Real sum = 0;
    for (Entry entry(matrix, j); entry; ++entry) sum += std::abs(entry.value() * v[entry.row()]);
    result[j] = sum;
  }
  return result;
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
