#pragma once

#include "model/numeric.hpp"

namespace l1qp {

/// result += factor * matrix * v. Unlike Eigen's product it skips the zeros of v, which is usually most of it.
void add_product(const SparseMatrix& matrix, const VectorView& v, Real factor, VectorRef result);

/// |matrix| |v|, entry by entry: the scale of the rounding errors in matrix * v.
Vector absolute_product(const SparseMatrix& matrix, const VectorView& v);

/// |matrix|' |v|
Vector absolute_transposed_product(const SparseMatrix& matrix, const VectorView& v);

/// The lower triangle of [H A'; A 0] restricted to `nodes`, which are increasing: j for a variable and n + i for a
/// row. H is multiplied by `factor`. Each column starts with its diagonal entry, even if that is zero.
SparseMatrix kkt_lower(const SparseMatrix& H, Real factor, const SparseMatrix& A, const std::vector<int>& nodes);

}  // namespace l1qp
