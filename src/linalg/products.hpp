#pragma once

#include <array>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// into -= the sum of multiples[k] * from[k]. One pass for four vectors saves loads and stores.
inline void subtract_four_multiples(const std::array<const Real*, 4>& from, const Real* multiples, int count,
                                    Real* __restrict into) {
  const auto [a, b, c, d] = from;
  const std::array by{multiples[0], multiples[1], multiples[2], multiples[3]};
  for (int k = 0; k < count; ++k) into[k] -= by[0] * a[k] + by[1] * b[k] + by[2] * c[k] + by[3] * d[k];
}

/// result += factor * matrix * v. Unlike Eigen's product it skips the zeros of v, which is usually most of it.
void add_product(const SparseMatrix& matrix, const VectorView& v, Real factor, VectorRef result);

/// sum += matrix v and size += |matrix| |v|, in one pass.
void add_product_and_size(const SparseMatrix& matrix, const Real* v, Real* sum, Real* size);

/// sum -= matrix' v and size += |matrix|' |v|, in one pass.
void subtract_transposed_product_and_size(const SparseMatrix& matrix, const Real* v, Real* sum, Real* size);

/// |matrix| |v|, entry by entry: the scale of the rounding errors in matrix * v.
Vector absolute_product(const SparseMatrix& matrix, const VectorView& v);

/// |matrix|' |v|
Vector absolute_transposed_product(const SparseMatrix& matrix, const VectorView& v);

/// result += factor * matrix' v
void add_transposed_product(const SparseMatrix& matrix, const Real* v, Real factor, VectorRef result);

/// matrix' v
inline Vector transposed_product(const SparseMatrix& matrix, const Real* v) {
  Vector result = Vector::Zero(matrix.cols());
  add_transposed_product(matrix, v, 1, result);
  return result;
}

/// The lower triangle of [H A'; A 0] restricted to `nodes`, which are increasing: j for a variable and n + i for a
/// row. H is multiplied by `factor`. Each column starts with its diagonal entry, even if that is zero.
SparseMatrix kkt_lower(const SparseMatrix& H, Real factor, const SparseMatrix& A, const std::vector<int>& nodes);

/// The given columns of a matrix, with each row moved to `new_row`, or dropped if that is negative.
SparseMatrix submatrix(const SparseMatrix& matrix, const std::vector<int>& columns, const int* new_row, int rows);

/// The same, for an `into` that has the pattern already. Returns false, and leaves it spoilt, if it has not.
bool refill_submatrix(const SparseMatrix& matrix, const std::vector<int>& columns, const int* new_row,
                      SparseMatrix& into);

/// In the memory that `into` has.
void transpose(const SparseMatrix& matrix, SparseMatrix& into);

/// Multiplies each entry by row[i] * column[j].
void scale_entries(SparseMatrix& matrix, const Array& row, const Array& column);

SparseMatrix diagonal_matrix(const Vector& diagonal);
inline SparseMatrix identity_matrix(int size) { return diagonal_matrix(Vector::Ones(size)); }

}  // namespace l1qp::L1QP_PRECISION
