#include "model/equilibration.hpp"

#include "model/model.hpp"
#include "support/magnitudes.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

constexpr int usual_geometric_passes = 2;
constexpr int most_geometric_passes = 10;
/// An entry this far below the largest of its row or column says nothing about their units.
constexpr Real least_telling_share = digits(6);

Real divisor(Real least, Real most, bool is_geometric) {
  if (!(most > 0)) return 1;
  return is_geometric ? std::sqrt(most) * std::sqrt(std::max(least, least_telling_share * most)) : most;
}

}  // namespace

void Equilibration::reserve(int variables, int rows) {
  for (Array* by_row : {&row, &least_, &most_}) by_row->resize(rows);
  for (Array* by_column : {&column, &root}) by_column->resize(variables);
}

/// Geometric means undo a poor choice of units; the passes by largest entries then bound the matrix by 1.
void Equilibration::compute(const Model& model, std::optional<double> tolerance) {
  find_roots(model);
  row.setOnes();
  column.setOnes();
  Real spread = infinity;
  for (int pass = 0; pass < (tolerance ? most_geometric_passes : usual_geometric_passes); ++pass) {
    scale_rows(model.A, true);
    const Real previous = std::exchange(spread, scale_columns(model.A, true));
    if (tolerance && spread >= *tolerance * previous) break;
  }
  scale_rows(model.A, false);
  scale_columns(model.A, false);
  scale_rows(model.A, false);
  row = row.unaryExpr(&power_of_two);
  column = column.unaryExpr(&power_of_two);
}

void Equilibration::find_roots(const Model& model) {
  reserve(model.n(), model.m());
  for (int j = 0; j < model.n(); ++j) root[j] = std::sqrt(std::abs(model.H.entries().coeff(j, j)));
  if (!(root > 0 && root < least_telling_share * max_abs(root)).any()) return;

  most_.setZero();
  for (int j = 0; j < model.n(); ++j) {
    for (Entry entry(model.A, j); entry; ++entry)
      most_[entry.row()] = std::max(most_[entry.row()], std::abs(entry.value()));
  }
  Magnitudes sizes;
  for (int j = 0; j < model.n(); ++j) {
    Real in_rows = 0;
    for (Entry entry(model.A, j); entry; ++entry)
      in_rows = std::max(in_rows, std::abs(entry.value()) / most_[entry.row()]);
    column[j] = in_rows > 0 ? root[j] / in_rows : infinity;
    sizes.add(column[j]);
  }
  root = (column < least_telling_share * sizes.quantile(0.75)).select(0, root);
}

void Equilibration::scale_rows(const SparseMatrix& A, bool is_geometric) {
  least_.setConstant(infinity);
  most_.setZero();
  for (int j = 0; j < A.cols(); ++j) {
    for (Entry entry(A, j); entry; ++entry) {
      const Real size = std::abs(entry.value()) * row[entry.row()] * column[j];
      least_[entry.row()] = std::min(least_[entry.row()], size);
      most_[entry.row()] = std::max(most_[entry.row()], size);
    }
  }
  for (int i = 0; i < A.rows(); ++i) row[i] /= divisor(least_[i], most_[i], is_geometric);
}

/// The roots count as one more row, since they scale with the columns as A's entries do. Returns the widest spread.
Real Equilibration::scale_columns(const SparseMatrix& A, bool is_geometric) {
  Magnitudes roots;
  for (int j = 0; j < A.cols(); ++j) roots.add(root[j] * column[j]);
  const Real typical = roots.mean_above(0);
  Real spread = 0;
  for (int j = 0; j < A.cols(); ++j) {
    Real most = root[j] > 0 ? root[j] * column[j] / typical : 0;
    Real least = most > 0 ? most : infinity;
    for (Entry entry(A, j); entry; ++entry) {
      const Real size = std::abs(entry.value()) * row[entry.row()] * column[j];
      least = std::min(least, size);
      most = std::max(most, size);
    }
    spread = std::max(spread, most / least);
    column[j] /= divisor(least, most, is_geometric);
  }
  return spread;
}

}  // namespace l1qp::L1QP_PRECISION
