#pragma once

#include <span>

#include <l1qp/problem.hpp>

namespace l1qp {

enum class Storage {
  dense,             ///< `values`, a row after another.
  dense_by_columns,  ///< `values`, a column after another.
  coordinate,        ///< `values`, each with its `row` and `column`, in any order.
  by_rows,           ///< `values` and their `column`; row i runs from `start[i]` up to `start[i + 1]`.
  by_columns,        ///< `values` and their `row`; column j runs from `start[j]` up to `start[j + 1]`.
  diagonal,          ///< `values`, one for each row of a square matrix.
};

/// A view of a matrix in plain arrays, as C and Fortran programs hold one. Entries in the same place are summed.
struct StoredMatrix {
  Storage storage = Storage::coordinate;
  int rows = 0;
  int columns = 0;
  std::span<const Real> values{};
  std::span<const int> row{};
  std::span<const int> column{};
  std::span<const int> start{};
  int base = 0;  ///< What `row`, `column` and `start` count from: 0 or 1.
};

/// Throws InputError on an array of the wrong length, or an index outside the matrix.
SparseMatrix to_matrix(const StoredMatrix& stored);
/// The same, in the memory that `matrix` has.
void assign(SparseMatrix& matrix, const StoredMatrix& stored);

/// Of a dense Eigen matrix, which must outlive the view.
template <class Derived>
StoredMatrix view(const Eigen::PlainObjectBase<Derived>& matrix) {
  return {Derived::IsRowMajor ? Storage::dense : Storage::dense_by_columns,
          static_cast<int>(matrix.rows()),
          static_cast<int>(matrix.cols()),
          {matrix.data(), static_cast<std::size_t>(matrix.size())}};
}
/// Of a sparse one. Throws InputError unless it is compressed.
StoredMatrix view(const SparseMatrix& matrix);

/// The symmetric matrix that has this lower triangle; the dense forms hold that triangle alone, packed. An entry above
/// the diagonal is an InputError too.
SparseMatrix to_symmetric(const StoredMatrix& lower);

/// The symmetric matrix that has this triangle, lower or upper. Throws InputError if there are entries in both.
SparseMatrix from_triangle(const SparseMatrix& triangle);

/// Makes H = G'G, for any G with a column for each variable. It is held as a product if forming it would fill it in.
void set_hessian_factor(Problem& problem, const SparseMatrix& G);

/// Makes H zero outside its leading `columns` rows and columns, where `multiply` gives its products.
void set_leading_hessian(Problem& problem, int columns, std::function<Vector(const Vector&)> multiply);

/// Adds a free row of A to g, which is first given a zero for each variable that it lacks.
void add_objective_row(Problem& problem, int row);

}  // namespace l1qp
