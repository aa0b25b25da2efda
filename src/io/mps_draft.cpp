#include "io/mps_draft.hpp"

#include <fmt/core.h>

#include "io/mps_records.hpp"

namespace l1qp {
namespace {

Real rounded_to_infinity(Real limit) { return std::abs(limit) >= infinite_limit ? limit * infinity : limit; }

std::pair<Real, Real> limits_of(const MpsDraft::Row& row) {
  const Real rhs = rounded_to_infinity(row.rhs.value_or(0));
  const Real range = rounded_to_infinity(row.range.value_or(row.kind == 'E' ? 0 : infinity));
  const Real width = std::abs(range);
  if (row.kind == 'N') return {-infinity, infinity};
  if (row.kind == 'G' || (row.kind == 'E' && range >= 0)) return {rhs, width < infinity ? rhs + width : infinity};
  return {width < infinity ? rhs - width : -infinity, rhs};
}

void check_limits(std::string_view kind, std::string_view name, Real lower, Real upper, int line) {
  if (lower <= upper && lower < infinity && upper > -infinity) return;
  const std::string cause = lower > upper ? fmt::format("the lower bound {} is above the upper bound {}", lower, upper)
                                          : fmt::format("no number lies between the bounds {} and {}", lower, upper);
  throw MpsError(line, fmt::format("{} \"{}\": {}", kind, name, cause));
}

void build_columns(MpsDraft& draft, Problem& problem) {
  const int n = length(draft.columns);
  problem.g.resize(n);
  problem.xl.resize(n);
  problem.xu.resize(n);
  for (int j = 0; j < n; ++j) {
    const MpsDraft::Column& column = draft.columns[j];
    const std::string& name = problem.column_names.emplace_back(draft.column_names[j]);
    problem.g[j] = column.cost;
    problem.xu[j] = rounded_to_infinity(column.upper.value_or(infinity));
    problem.xl[j] = rounded_to_infinity(column.lower.value_or(problem.xu[j] < 0 ? -infinity : 0));
    if (!column.lower && problem.xu[j] < 0) {
      draft.warn(
          "negative", column.line,
          fmt::format("\"{}\" has a negative upper bound and no lower one, so it is taken to have none rather than 0",
                      name));
    }
    check_limits("variable", name, problem.xl[j], problem.xu[j], column.line);
  }
}

void build_rows(MpsDraft& draft, Problem& problem) {
  const int m = draft.constraint_number(length(draft.rows));
  problem.cl.resize(m);
  problem.cu.resize(m);
  for (int row = 0; row < length(draft.rows); ++row) {
    if (row == draft.objective) continue;
    const int i = draft.constraint_number(row);
    std::tie(problem.cl[i], problem.cu[i]) = limits_of(draft.rows[row]);
    check_limits("row", problem.row_names.emplace_back(draft.row_names[row]), problem.cl[i], problem.cu[i],
                 draft.rows[row].line);
  }
  problem.A.resize(m, length(draft.columns));
  problem.A.setFromTriplets(draft.entries.begin(), draft.entries.end());
  if (problem.A.nonZeros() < length(draft.entries)) {
    draft.warn("duplicate", draft.scattered_line,
               "a variable comes up again here, with a second entry in some row; such entries are summed");
  }
}

SparseMatrix assemble_quadratic(MpsDraft& draft, const std::vector<Triplet>& entries) {
  SparseMatrix matrix(length(draft.columns), length(draft.columns));
  matrix.setFromTriplets(entries.begin(), entries.end());
  if (matrix.nonZeros() < length(entries)) {
    draft.warn("quadratic", draft.quadratic_line,
               "some entries of H are given twice, and are summed; QUADOBJ takes one triangle, and QMATRIX both");
  }
  return matrix;
}

SparseMatrix build_hessian(MpsDraft& draft) {
  SparseMatrix H = assemble_quadratic(draft, draft.triangle).selfadjointView<Eigen::Lower>();
  if (draft.whole.empty()) return H;
  const SparseMatrix whole = assemble_quadratic(draft, draft.whole);
  const SparseMatrix transposed = whole.transpose();
  if (max_abs(SparseMatrix(whole - transposed)) > 0) {
    draft.warn("asymmetric", draft.quadratic_line,
               "QMATRIX is not symmetric, so its symmetric part is used; for one triangle, use QUADOBJ");
  }
  return H + (whole + transposed) / 2;
}

}  // namespace

Problem MpsDraft::build() {
  Problem problem;
  problem.name = name;
  problem.sense = sense;
  if (objective >= 0) problem.f = 0 - rows[objective].rhs.value_or(0);
  build_columns(*this, problem);
  build_rows(*this, problem);
  problem.H = build_hessian(*this);
  return problem;
}

}  // namespace l1qp
