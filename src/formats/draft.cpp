#include "formats/draft.hpp"

#include <fmt/core.h>

#include "formats/formats.hpp"
#include "formats/number.hpp"

namespace l1qp {
namespace {

void check_limits(std::string_view kind, std::string_view name, Real lower, Real upper, int line) {
  if (lower < infinity && upper > -infinity) return;
  throw ParseError(line,
                   fmt::format("{} \"{}\": no number lies between the bounds {} and {}", kind, name, lower, upper));
}

void build_columns(Draft& draft, Problem& problem, Warnings& warnings) {
  const int n = length(draft.columns);
  problem.g.resize(n);
  problem.xl.resize(n);
  problem.xu.resize(n);
  for (int j = 0; j < n; ++j) {
    Draft::Column& column = draft.columns[j];
    const std::string& name = problem.column_names.emplace_back(std::move(column.name));
    problem.g[j] = column.cost;
    if (column.is_integer) problem.integer_columns.push_back(j);
    problem.xu[j] = rounded_to_infinity(column.upper.value_or(infinity));
    problem.xl[j] = rounded_to_infinity(column.lower.value_or(problem.xu[j] < 0 ? -infinity : 0));
    if (!column.lower && problem.xu[j] < 0) {
      warnings.warn(
          "negative", column.line,
          fmt::format("\"{}\" has a negative upper bound and no lower one, so it is taken to have none rather than 0",
                      name));
    }
    check_limits("variable", name, problem.xl[j], problem.xu[j], column.line);
  }
}

void build_rows(Draft& draft, Problem& problem, Warnings& warnings) {
  const int m = length(draft.rows);
  problem.cl.resize(m);
  problem.cu.resize(m);
  for (int i = 0; i < m; ++i) {
    Draft::Row& row = draft.rows[i];
    problem.cl[i] = rounded_to_infinity(row.lower);
    problem.cu[i] = rounded_to_infinity(row.upper);
    check_limits("row", problem.row_names.emplace_back(std::move(row.name)), problem.cl[i], problem.cu[i], row.line);
  }
  problem.A.resize(m, length(draft.columns));
  problem.A.setFromTriplets(draft.entries.begin(), draft.entries.end());
  if (problem.A.nonZeros() < length(draft.entries) && draft.entries_line > 0)
    warnings.warn("duplicate", draft.entries_line,
                  "a variable has a second entry in some row; such entries are summed");
}

SparseMatrix assemble_quadratic(const Draft& draft, const std::vector<Triplet>& entries, Warnings& warnings) {
  SparseMatrix matrix(length(draft.columns), length(draft.columns));
  matrix.setFromTriplets(entries.begin(), entries.end());
  if (matrix.nonZeros() < length(entries) && draft.quadratic_line > 0) {
    warnings.warn("quadratic", draft.quadratic_line,
                  "some entries of H are given twice, and are summed; QUADOBJ and QPLIB take one triangle, and QMATRIX "
                  "both");
  }
  return matrix;
}

SparseMatrix build_hessian(const Draft& draft, Warnings& warnings) {
  SparseMatrix H = assemble_quadratic(draft, draft.triangle, warnings).selfadjointView<Eigen::Lower>();
  if (draft.whole.empty()) return H;
  const SparseMatrix whole = assemble_quadratic(draft, draft.whole, warnings);
  const SparseMatrix transposed = whole.transpose();
  if (max_abs(SparseMatrix(whole - transposed)) > 0) {
    warnings.warn("asymmetric", draft.quadratic_line,
                  "QMATRIX is not symmetric, so its symmetric part is used; for one triangle, use QUADOBJ");
  }
  return H + (whole + transposed) / 2;
}

}  // namespace

void Draft::take_back_constant() {
  const Column& last = columns.back();
  const int index = length(columns) - 1;
  if (last.name != constant_name || last.lower != 1 || last.upper != 1 || index == 0) return;
  const auto uses = [&](const Triplet& entry) { return entry.col() == index; };
  if (std::ranges::any_of(entries, uses) || std::ranges::count(triangle, index, &Triplet::row) > 0 || !whole.empty())
    return;
  constant = constant == 0 ? last.cost : constant + last.cost;
  columns.pop_back();
}

Problem Draft::build(Warnings& warnings) && {
  Problem problem;
  problem.name = std::move(name);
  problem.sense = sense;
  problem.f = constant;
  build_columns(*this, problem, warnings);
  problem.source.relaxed_integers = length(problem.integer_columns);
  build_rows(*this, problem, warnings);
  problem.H = build_hessian(*this, warnings);
  return problem;
}

}  // namespace l1qp
