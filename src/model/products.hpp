#pragma once

#include "model/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// result += factor * matrix * v. Unlike Eigen's product it skips the zeros of v, which is usually most of it.
void add_product(const SparseMatrix& matrix, const VectorView& v, Real factor, VectorRef result);

/// |matrix| |v|, entry by entry: the scale of the rounding errors in matrix * v.
Vector absolute_product(const SparseMatrix& matrix, const VectorView& v);

/// |matrix|' |v|
Vector absolute_transposed_product(const SparseMatrix& matrix, const VectorView& v);

/// The lower triangle of [H A'; A 0] restricted to `nodes`, which are increasing: j for a variable and n + i for a
/// row. H is multiplied by `factor`. Each column starts with its diagonal entry, even if that is zero.
SparseMatrix kkt_lower(const SparseMatrix& H, Real factor, const SparseMatrix& A, const std::vector<int>& nodes);

/// The given columns of a matrix, with each row moved to `new_row`, or dropped if that is negative.
SparseMatrix submatrix(const SparseMatrix& matrix, const std::vector<int>& columns, const int* new_row, int rows);

/// Multiplies each entry by row[i] * column[j].
void scale_entries(SparseMatrix& matrix, const Array& row, const Array& column);

SparseMatrix diagonal_matrix(const Vector& diagonal);
inline SparseMatrix identity_matrix(int size) { return diagonal_matrix(Vector::Ones(size)); }

}  // namespace l1qp::L1QP_PRECISION
