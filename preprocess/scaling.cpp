#include "preprocess/scaling.hpp"

#include <bit>

#include "linalg/products.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

constexpr int usual_geometric_passes = 2;
constexpr int most_geometric_passes = 10;
constexpr int equilibration_passes = 2;
/// An entry this far below the largest of its row or column says nothing about their units.
constexpr Real least_telling_share = digits(6);

/// The entries of A are multiplied by row[i] * column[j].
struct Factors {
  Array row;
  Array column;
};

/// The extreme sizes in each of some rows or columns.
struct Extremes {
  explicit Extremes(Eigen::Index count) : least(Array::Constant(count, infinity)), most(Array::Zero(count)) {}

  void note(Eigen::Index index, Real size) {
    least[index] = std::min(least[index], size);
    most[index] = std::max(most[index], size);
  }
  [[nodiscard]] Array largest() const { return (most > 0).select(most, 1); }
  [[nodiscard]] Array middle() const {
    return (most > 0).select(most.sqrt() * least.max(least_telling_share * most).sqrt(), 1);
  }

  Array least;
  Array most;
};

template <class Visit>
void for_each_size(const SparseMatrix& matrix, const Array& row, const Array& column, Visit visit) {
  for (int j = 0; j < matrix.cols(); ++j) {
    for (Entry entry(matrix, j); entry; ++entry) {
      visit(entry.row(), j, std::abs(entry.value()) * row[entry.row()] * column[j]);
    }
  }
}

Extremes of_rows(const SparseMatrix& A, const Factors& factors) {
  Extremes extremes(A.rows());
  for_each_size(A, factors.row, factors.column, [&](Eigen::Index i, int, Real size) { extremes.note(i, size); });
  return extremes;
}

Extremes of_columns(const SparseMatrix& A, const Factors& factors) {
  Extremes extremes(A.cols());
  for_each_size(A, factors.row, factors.column, [&](Eigen::Index, int j, Real size) { extremes.note(j, size); });
  return extremes;
}

/// As std::ilogb, without the call.
int exponent_of(double value) {
  constexpr int fraction_bits = std::numeric_limits<double>::digits - 1;
  return static_cast<int>(std::bit_cast<std::uint64_t>(std::abs(value)) >> fraction_bits) -
         (std::numeric_limits<double>::max_exponent - 1);
}

Real geometric_mean_of_nonzeros(const Array& values) {
  Real sum = 0;
  int count = 0;
  for (const Real value : values) {
    if (value == 0) continue;
    sum += static_cast<Real>(exponent_of(value));
    ++count;
  }
  return count == 0 ? 0 : std::exp2(sum / static_cast<Real>(count));
}

/// Geometric means undo a poor choice of units; the passes by largest entries then bound the matrix by 1. The square
/// roots of H's diagonal count as one more row, since they scale with the columns as A's entries do.
Factors equilibrate(const Model& model, std::optional<double> tolerance) {
  Factors factors{Array::Ones(model.m()), Array::Ones(model.n())};
  const Array root = Vector(model.H.entries().diagonal()).array().abs().sqrt();
  const auto column_extremes = [&] {
    Extremes extremes = of_columns(model.A, factors);
    const Array sizes = root * factors.column;
    const Real typical = geometric_mean_of_nonzeros(sizes);
    for (int j = 0; j < model.n(); ++j) {
      if (sizes[j] > 0) extremes.note(j, sizes[j] / typical);
    }
    return extremes;
  };
  Real spread = infinity;
  for (int pass = 0; pass < (tolerance ? most_geometric_passes : usual_geometric_passes); ++pass) {
    factors.row /= of_rows(model.A, factors).middle();
    const Extremes columns = column_extremes();
    factors.column /= columns.middle();
    const Real previous = std::exchange(spread, max_abs(columns.most / columns.least));
    if (tolerance && spread >= *tolerance * previous) break;
  }
  for (int pass = 0; pass < equilibration_passes; ++pass) {
    factors.row /= of_rows(model.A, factors).largest();
    if (pass + 1 < equilibration_passes) factors.column /= column_extremes().largest();
  }
  return {factors.row.unaryExpr(&power_of_two), factors.column.unaryExpr(&power_of_two)};
}

/// The typical size of the limits that keep a term from zero, once scaled; 1 if that is less.
Real typical_offset(const Model& model, const Factors& factors) {
  const Array offset = model.limit.lower.cwiseMax(0) - model.limit.upper.cwiseMin(0);
  const Array term = stack(factors.column.inverse(), factors.row);
  return power_of_two(std::max(geometric_mean_of_nonzeros(offset * term), Real(1)));
}

Real typical_curvature(const Hessian& H, const Array& column) {
  std::int64_t sum = 0;
  for_each_size(H.entries(), column, column, [&](Eigen::Index, int, Real size) { sum += exponent_of(size); });
  const Eigen::Index count = H.entries().nonZeros();
  return count == 0 ? 0 : std::exp2(static_cast<Real>(sum) / static_cast<Real>(count));
}

}  // namespace

Scaling::Scaling(Model& model, const ScaleOptions& options) : term_(Vector::Ones(model.terms())) {
  if (options.option == 0) return;
  Factors factors = equilibrate(model, options.tolerance);
  if (options.option == 2) {
    const Real offset = typical_offset(model, factors);
    factors = {factors.row / offset, factors.column * offset};
  }
  term_ = stack(factors.column.inverse(), factors.row);
  typical_curvature_ = typical_curvature(model.H, factors.column);
  const Real typical = std::max(geometric_mean_of_nonzeros(model.g.array() * factors.column), *typical_curvature_);
  if (typical > 0) cost_ = power_of_two(1 / typical);
  scale_entries(model.A, factors.row, factors.column);
  model.H.scale(factors.column, cost_);
  scale_vectors(model);
}

bool Scaling::scale_vectors(Model& model) const {
  constexpr Real most_drift = 64;
  if (!typical_curvature_) return true;
  model.g.array() *= cost_ / term_.head(model.n()).array();
  model.f *= cost_;
  model.cost_scale *= cost_;
  model.scale.array() *= term_.array();
  for (const auto side : {&Sides::lower, &Sides::upper}) {
    (model.limit.*side).array() *= term_.array();
    (model.weight.*side).array() *= cost_ / term_.array();
    (model.measure.*side).array() /= term_.array();
  }
  const Real typical = std::max(geometric_mean_of_nonzeros(model.g), cost_ * *typical_curvature_);
  return typical == 0 || (typical < most_drift && most_drift * typical > 1);
}

Iterate Scaling::scale(Iterate iterate) const {
  iterate.x.array() *= term_.head(iterate.x.size()).array();
  iterate.u.array() *= cost_ / term_.array();
  return iterate;
}

Iterate Scaling::unscale(Iterate iterate) const {
  iterate.x = unscale_ray(iterate.x);
  iterate.u.array() *= term_.array() / cost_;
  return iterate;
}

Vector Scaling::unscale_ray(const Vector& ray) const { return ray.cwiseQuotient(term_.head(ray.size())); }

}  // namespace l1qp::L1QP_PRECISION
