#include "model/units.hpp"

#include "model/model.hpp"
#include "support/magnitudes.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A term's own limits, or a variable's own cost, may lower its unit, but by no more than this. A figure that is
/// smaller still beside all the others is what rounding has left of a zero.
constexpr Real least_own_share = digits(4);
constexpr double lower_quartile = 0.25;

template <class Figures>
bool are_exact(const Figures& figures) {
  return std::all_of(figures.begin(), figures.end(), is_exact_figure);
}

/// Infinite for a figure that says nothing.
Real size_of(Real figure, bool is_exact) {
  if (figure == 0 || !std::isfinite(figure)) return infinity;
  return is_exact ? last_place(figure) : std::abs(figure);
}

}  // namespace

Exactness find_exactness(const Model& model) {
  Exactness exact;
  exact.rows = are_exact(model.A.coeffs());
  exact.limits = exact.rows && are_exact(model.limit.lower) && are_exact(model.limit.upper);
  exact.hessian = model.H.is_explicit() && are_exact(model.H.entries().coeffs());
  exact.objective = exact.hessian && are_exact(model.g);
  return exact;
}

void Units::reserve(int variables, int rows) {
  equilibration_.reserve(variables, rows);
  balance.resize(variables + rows);
  term.resize(variables + rows);
  slope.resize(variables);
}

void Units::measure(const Model& model) {
  const int n = model.n();
  const auto& [lower, upper] = model.limit;
  if (!knows_matrices_) {
    reserve(n, model.m());
    equilibration_.compute(model);
    balance.head(n) = equilibration_.column;
    balance.tail(model.m()) = equilibration_.row.inverse();
    knows_matrices_ = true;
  }
  has_exact_limits_ = model.exact().limits;

  // A limit may be a mere offset, but its distance from the other one, or from where the bounds put its row, is not.
  term.setZero();
  for (int j = 0; j < n; ++j) {
    term[j] = std::min(std::max(lower[j], Real(0)), upper[j]);
    for (Entry entry(model.A, j); term[j] != 0 && entry; ++entry) term[n + entry.row()] += entry.value() * term[j];
  }
  const Real least = has_exact_limits_ ? 0 : noise::sum * forced_size(model, balance);
  Magnitudes sizes;
  Magnitudes offsets;
  for (int k = 0; k < model.terms(); ++k) {
    const Real origin = term[k];
    const Real nearest = std::min(size_of(lower[k], has_exact_limits_), size_of(upper[k], has_exact_limits_));
    Real gap = infinity;
    for (const Real difference : {upper[k] - lower[k], lower[k] - origin, upper[k] - origin}) {
      if (std::abs(difference) > noise::pivot * std::abs(origin))
        gap = std::min(gap, size_of(difference, has_exact_limits_));
    }
    term[k] = std::min(nearest, gap);
    if (k >= n && equilibration_.is_empty(k - n)) continue;
    if (term[k] > least * balance[k]) (gap < infinity ? sizes : offsets).add(term[k] / balance[k]);
  }
  const auto curvature = [&](int j) { return size_of(model.H.entries().coeff(j, j), model.exact().objective); };
  for (int j = 0; j < n && sizes.empty(); ++j) {
    if (roots()[j] > 0) offsets.add(size_of(model.g[j], model.exact().objective) / curvature(j) / balance[j]);
  }
  size_ = sizes.empty() && offsets.empty() ? 1 : (sizes.empty() ? offsets : sizes).quantile(lower_quartile);
  term = term.cwiseMax(least_own_share * size_ * balance).cwiseMin(size_ * balance);

  Magnitudes costs;
  for (int j = 0; j < n; ++j) {
    const Real unit = size_ * balance[j];
    costs.add(size_of(model.g[j], model.exact().objective) * unit);
    if (roots()[j] > 0) costs.add(curvature(j) * unit * unit);
  }
  for (int j = 0; j < n && costs.empty(); ++j) {
    for (Entry entry(model.H.entries(), j); entry; ++entry)
      costs.add(entry.value() * size_ * balance[j] * size_ * balance[entry.row()]);
  }
  is_current = true;
  if (costs.empty()) return measure_violation(model);
  set_cost(costs.quantile(lower_quartile));
  for (int j = 0; j < n; ++j)
    slope[j] = std::clamp(size_of(model.g[j], model.exact().objective), least_own_share * slope[j], slope[j]);
}

void Units::measure_violation(const Model& model) {
  Magnitudes costs;
  for (const Side side : {Side::lower, Side::upper}) {
    for (int k = 0; k < model.terms(); ++k) {
      if (std::isfinite(model.limit[side][k])) costs.add(model.weight[side][k] * size_ * balance[k]);
    }
  }
  set_cost(costs.empty() ? 1 : costs.quantile(lower_quartile));
}

void Units::set_cost(Real typical) {
  cost = typical;
  slope = cost / size_ * balance.head(slope.size()).cwiseInverse();
}

Real forced_size(const Model& model, const Vector& balance) {
  return max_abs(model.limit.lower.cwiseMax(-model.limit.upper).cwiseMax(0).cwiseQuotient(balance));
}

Real expected_size(const Model& model, const Vector& balance, double quantile) {
  Magnitudes allowed;
  for (int k = 0; k < model.terms(); ++k) {
    const Real lower = model.limit.lower[k] / balance[k];
    const Real upper = model.limit.upper[k] / balance[k];
    allowed.add(std::min(lower < 0 ? -lower : infinity, upper > 0 ? upper : infinity));
  }
  const bool has_no_room = allowed.empty();
  for (int j = 0; j < model.n() && has_no_room; ++j)
    allowed.add(model.g[j] / model.H.entries().coeff(j, j) / balance[j]);
  return std::max(forced_size(model, balance), allowed.quantile(quantile));
}

}  // namespace l1qp::L1QP_PRECISION
