#include <fmt/core.h>

#include <l1qp/storage.hpp>

#include "linalg/products.hpp"
#include "model/model.hpp"
#include "model/size_limits.hpp"

namespace l1qp {
namespace {

/// Lists the entries of a stored matrix, counted from 0.
class Unpacker {
 public:
  Unpacker(const StoredMatrix& stored, bool is_triangle) : stored_(stored), is_triangle_(is_triangle) {}

  void unpack(SparseMatrix& result) {
    if (stored_.rows < 0 || stored_.columns < 0) fail("cannot have a negative size");
    check_size_limits(std::max(stored_.rows, stored_.columns), std::ssize(stored_.values));
    if (stored_.base != 0 && stored_.base != 1) fail(fmt::format("counts from {}, not from 0 or 1", stored_.base));
    if ((is_triangle_ || stored_.storage == Storage::diagonal) && stored_.rows != stored_.columns)
      fail("is not square");
    switch (stored_.storage) {
      case Storage::dense:
      case Storage::dense_by_columns:
        if (!is_triangle_) return compress_full(stored_.storage == Storage::dense, result);
        unpack_dense_triangle(stored_.storage == Storage::dense);
        break;
      case Storage::coordinate:
        unpack_coordinate();
        break;
      case Storage::by_rows:
      case Storage::by_columns:
        if (stored_.storage == Storage::by_columns && !is_triangle_ && copy_columns(result)) return;
        unpack_compressed(stored_.storage == Storage::by_rows);
        break;
      case Storage::diagonal:
        require_length("values", stored_.values.size(), stored_.rows);
        for (int k = 0; k < stored_.rows; ++k) add(k, k, k);
    }
    result.resize(stored_.rows, stored_.columns);
    result.setFromTriplets(entries_.begin(), entries_.end());
  }

 private:
  [[noreturn]] void fail(const std::string& cause, InputError::Fault fault = InputError::Fault::other) const {
    throw InputError(fmt::format("the {} by {} matrix {}", stored_.rows, stored_.columns, cause), fault);
  }
  void require_length(std::string_view name, std::size_t given, std::size_t needed) const {
    if (given != needed) fail(fmt::format("needs {} entries in `{}`, but has {}", needed, name, given));
  }

  void add(std::int64_t i, std::int64_t j, std::size_t position) {
    const auto place = [&] { return fmt::format("has an entry at ({}, {})", i + stored_.base, j + stored_.base); };
    if (i < 0 || i >= stored_.rows || j < 0 || j >= stored_.columns) {
      fail(fmt::format("{}, which is outside it when counting from {}", place(), stored_.base));
    }
    if (is_triangle_ && i < j) {
      fail(place() + ", above the diagonal; give the lower triangle alone", InputError::Fault::upper_triangle);
    }
    const Real value = stored_.values[position];
    if (value == 0) return;
    entries_.emplace_back(i, j, value);
    if (is_triangle_ && i != j) entries_.emplace_back(j, i, value);
  }

  /// Straight into the columns: a list of entries would take several times the memory and the time.
  void compress_full(bool is_by_rows, SparseMatrix& result) const {
    const std::size_t rows = stored_.rows;
    const std::size_t columns = stored_.columns;
    require_length("values", stored_.values.size(), rows * columns);
    result.resize(stored_.rows, stored_.columns);
    result.resizeNonZeros(std::ssize(stored_.values) - std::ranges::count(stored_.values, Real(0)) + 1);
    int count = 0;
    for (std::size_t j = 0; j < columns; ++j) {
      for (std::size_t i = 0; i < rows; ++i) {
        const Real value = stored_.values[is_by_rows ? i * columns + j : j * rows + i];
        result.innerIndexPtr()[count] = static_cast<int>(i);
        result.valuePtr()[count] = value;
        count += value != 0 ? 1 : 0;
      }
      result.outerIndexPtr()[j + 1] = count;
    }
    result.resizeNonZeros(count);
  }

  /// The same for columns that are valid and in order. Returns false for any others.
  bool copy_columns(SparseMatrix& result) const {
    const auto& [storage, rows, columns, values, row, column, start, base] = stored_;
    if (length(start) != columns + 1 || start.front() != base || from_zero(start.back()) != std::ssize(values) ||
        row.size() != values.size() || !std::ranges::is_sorted(start))
      return false;
    result.resize(rows, columns);
    result.resizeNonZeros(std::ssize(values));
    int count = 0;
    for (int j = 0; j < columns; ++j) {
      std::int64_t last = -1;
      for (int k = start[j] - base; k < start[j + 1] - base; ++k) {
        if (from_zero(row[k]) <= last || (last = from_zero(row[k])) >= rows) return false;
        result.innerIndexPtr()[count] = row[k] - base;
        result.valuePtr()[count] = values[k];
        count += values[k] != 0 ? 1 : 0;
      }
      result.outerIndexPtr()[j + 1] = count;
    }
    result.resizeNonZeros(count);
    return true;
  }

  void unpack_dense_triangle(bool is_by_rows) {
    const std::size_t rows = stored_.rows;
    require_length("values", stored_.values.size(), rows * (rows + 1) / 2);
    std::size_t position = 0;
    for (int line = 0; line < stored_.rows; ++line) {
      for (int j = 0; is_by_rows && j <= line; ++j) add(line, j, position++);
      for (int i = line; !is_by_rows && i < stored_.rows; ++i) add(i, line, position++);
    }
  }

  [[nodiscard]] std::int64_t from_zero(int index) const { return std::int64_t{index} - stored_.base; }

  void unpack_coordinate() {
    require_length("row", stored_.row.size(), stored_.values.size());
    require_length("column", stored_.column.size(), stored_.values.size());
    for (std::size_t k = 0; k < stored_.values.size(); ++k) {
      add(from_zero(stored_.row[k]), from_zero(stored_.column[k]), k);
    }
  }

  void unpack_compressed(bool is_by_rows) {
    const std::span<const int> start = stored_.start;
    const std::span<const int> index = is_by_rows ? stored_.column : stored_.row;
    const int lines = is_by_rows ? stored_.rows : stored_.columns;
    require_length("start", start.size(), static_cast<std::size_t>(lines) + 1);
    if (start.front() != stored_.base || !std::ranges::is_sorted(start)) {
      fail(fmt::format("needs a `start` that begins with {} and never falls", stored_.base));
    }
    require_length("values", stored_.values.size(), from_zero(start.back()));
    require_length(is_by_rows ? "column" : "row", index.size(), stored_.values.size());
    for (int line = 0; line < lines; ++line) {
      for (std::int64_t k = from_zero(start[line]); k < from_zero(start[line + 1]); ++k) {
        add(is_by_rows ? line : from_zero(index[k]), is_by_rows ? from_zero(index[k]) : line, k);
      }
    }
  }

  const StoredMatrix& stored_;
  bool is_triangle_;
  std::vector<Triplet> entries_;
};

}  // namespace

void assign(SparseMatrix& matrix, const StoredMatrix& stored) { Unpacker(stored, false).unpack(matrix); }

SparseMatrix to_matrix(const StoredMatrix& stored) {
  SparseMatrix matrix;
  assign(matrix, stored);
  return matrix;
}

SparseMatrix to_symmetric(const StoredMatrix& lower) {
  SparseMatrix matrix;
  Unpacker(lower, true).unpack(matrix);
  return matrix;
}

StoredMatrix view(const SparseMatrix& matrix) {
  if (!matrix.isCompressed()) throw InputError("only a compressed matrix has a view; call makeCompressed");
  const auto count = static_cast<std::size_t>(matrix.nonZeros());
  return {.storage = Storage::by_columns,
          .rows = static_cast<int>(matrix.rows()),
          .columns = static_cast<int>(matrix.cols()),
          .values = {matrix.valuePtr(), count},
          .row = {matrix.innerIndexPtr(), count},
          .start = {matrix.outerIndexPtr(), static_cast<std::size_t>(matrix.cols()) + 1}};
}

SparseMatrix from_triangle(const SparseMatrix& triangle) {
  if (triangle.rows() != triangle.cols())
    throw InputError(fmt::format("a triangle must be square, not {} by {}", triangle.rows(), triangle.cols()));
  if (max_abs(SparseMatrix(triangle.triangularView<Eigen::StrictlyUpper>())) == 0)
    return triangle.selfadjointView<Eigen::Lower>();
  if (max_abs(SparseMatrix(triangle.triangularView<Eigen::StrictlyLower>())) == 0)
    return triangle.selfadjointView<Eigen::Upper>();
  throw InputError("from_triangle takes one triangle, but this matrix has entries on both sides of the diagonal");
}

void set_hessian_factor(Problem& problem, const SparseMatrix& G) {
  if (G.cols() != problem.columns()) {
    throw InputError(fmt::format("G has {} columns, but g has {} entries", G.cols(), problem.columns()));
  }
  problem.H_product.reset();
  problem.H = {};
  Vector row_counts = Vector::Zero(G.rows());
  Vector diagonal = Vector::Zero(G.cols());
  for (int j = 0; j < G.cols(); ++j) {
    for (Entry entry(G, j); entry; ++entry) {
      row_counts[entry.row()] += 1;
      diagonal[j] += entry.value() * entry.value();
    }
  }
  const double most_entries = std::min(row_counts.squaredNorm(), std::pow(problem.columns(), 2));
  if (most_entries <= static_cast<double>(Options().max_factor_entries) / 8) {
    problem.H = SparseMatrix(G.transpose()) * G;
    return;
  }
  const auto multiply = [G](const Vector& v) -> Vector { return G.transpose() * (G * v); };
  problem.H_product = {multiply, diagonal_matrix(diagonal), problem.sense == Sense::minimize};
}

void set_leading_hessian(Problem& problem, int columns, std::function<Vector(const Vector&)> multiply) {
  if (columns < 0 || columns > problem.columns()) {
    throw InputError(fmt::format("H has {} leading columns, but g has {} entries", columns, problem.columns()));
  }
  problem.H = {};
  problem.H_product.reset();
  if (columns == 0) return;
  problem.H_product = {[columns, multiply = std::move(multiply)](const Vector& v) {
    return stack(multiply(v.head(columns)), Vector::Zero(v.size() - columns));
  }};
}

void add_objective_row(Problem& problem, int row) {
  const auto is_finite = [&](const Vector& limits) {
    return row < limits.size() && std::abs(limits[row]) < infinite_limit;
  };
  if (row < 0 || row >= problem.rows() || is_finite(problem.cl) || is_finite(problem.cu)) {
    throw InputError(fmt::format("the objective row {} must be a row of A without limits, counted from 0", row));
  }
  if (problem.g.size() < problem.A.cols())
    problem.g = stack(problem.g, Vector::Zero(problem.A.cols() - problem.g.size()));
  for (int j = 0; j < problem.A.cols(); ++j) problem.g[j] += problem.A.coeff(row, j);
}

}  // namespace l1qp
