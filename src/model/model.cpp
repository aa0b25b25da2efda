#include "model/model.hpp"

#include "model/products.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

Vector by_term(const Problem& problem, const Vector& bounds, const Vector& rows, Real absent) {
  const auto filled = [&](const Vector& given, int size) {
    return given.size() > 0 ? given : Vector::Constant(size, absent);
  };
  return stack(filled(bounds, problem.columns()), filled(rows, problem.rows()));
}

/// Compressed and without stored zeros, as the kernels expect.
SparseMatrix clean_copy(const SparseMatrix& given, int rows, int columns) {
  if (given.size() == 0) return SparseMatrix(rows, columns);
  SparseMatrix copy = given;
  copy.prune([](Eigen::Index, Eigen::Index, Real value) { return value != 0; });
  return copy;
}

/// Applies rho to one side's weights, and drops the sides that cost nothing to violate.
Vector weigh_side(Vector& limit, Vector& measure, int n, ByKind rho, Real absent) {
  Vector weight(limit.size());
  for (int term = 0; term < length(limit); ++term) {
    const Real penalty = term < n ? rho.b : rho.g;
    const bool is_hard = measure[term] == infinity;
    if (std::isinf(limit[term]) || measure[term] == 0 || (penalty == 0 && !is_hard)) {
      limit[term] = absent;
      measure[term] = 1;
      weight[term] = infinity;
    } else {
      weight[term] = is_hard ? infinity : penalty * measure[term];
    }
  }
  return weight;
}

}  // namespace

Vector stack(const Vector& bounds, const Vector& rows) {
  Vector result(bounds.size() + rows.size());
  result.head(bounds.size()) = bounds;
  result.tail(rows.size()) = rows;
  return result;
}

ByKind fixed_rho(const Options& options) { return {.g = options.rho_g.value_or(1), .b = options.rho_b.value_or(1)}; }

Sides limits_of(const Problem& problem) {
  const auto side = [&](const Vector& bounds, const Vector& rows, Real absent) -> Vector {
    const Vector limits = by_term(problem, bounds, rows, absent);
    return (limits.array().abs() < infinite_limit).select(limits, absent);
  };
  return {side(problem.xl, problem.cl, -infinity), side(problem.xu, problem.cu, infinity)};
}

Vector excess_over(const Sides& limits, const Vector& values) {
  return (values - limits.lower).cwiseMin(0) + (values - limits.upper).cwiseMax(0);
}

Model make_model(const Problem& problem, Mode mode, ByKind rho) {
  const int n = problem.columns();
  Model model;
  model.sense = problem.sense == Sense::maximize ? -1 : 1;
  if (const std::optional<HessianProduct>& given = problem.H_product) {
    model.H = Hessian(checked_product(*given), n, clean_copy(given->approximation, n, n));
  } else {
    model.H = Hessian(clean_copy(problem.H, n, n));
  }
  if (model.sense < 0) model.H.scale(Array::Ones(n), -1);
  model.A = clean_copy(problem.A, problem.rows(), n);
  model.scale = Vector::Ones(n + problem.rows());
  set_vectors(model, problem, mode, rho);
  return model;
}

void set_vectors(Model& model, const Problem& problem, Mode mode, ByKind rho) {
  const int n = problem.columns();
  if (mode != Mode::l1) rho.b = infinity;
  if (mode == Mode::qp) rho.g = infinity;
  model.g = model.sense * problem.g;
  model.f = model.sense * problem.f;
  model.limit = limits_of(problem);
  model.measure = {by_term(problem, problem.bound_weights.lower, problem.row_weights.lower, 1),
                   by_term(problem, problem.bound_weights.upper, problem.row_weights.upper, 1)};
  model.weight = {weigh_side(model.limit.lower, model.measure.lower, n, rho, -infinity),
                  weigh_side(model.limit.upper, model.measure.upper, n, rho, infinity)};
}

Vector Model::values(const VectorView& x) const {
  Vector result = Vector::Zero(terms());
  result.head(n()) = x;
  add_product(A, x, 1, result.tail(m()));
  return result;
}

Vector Model::reach(const VectorView& x) const { return stack(x.cwiseAbs(), absolute_product(A, x)); }

Vector Model::combination(const Vector& u) const {
  Vector result = u.head(n());
  result.noalias() += A.transpose() * u.tail(m());
  return result;
}

Vector Model::absolute_combination(const Vector& u) const {
  return u.head(n()).cwiseAbs() + absolute_transposed_product(A, u.tail(m()));
}

Vector Model::gradient(const VectorView& x) const {
  Vector result = g;
  H.add_product(x, 1, result);
  return result;
}

Vector Model::dual_reach(const VectorView& x, const Vector& u) const {
  return H.absolute_product(x) + g.cwiseAbs() + absolute_combination(u);
}

Real Model::objective(const VectorView& x) const { return (gradient(x) + g).dot(x) / 2 + f; }

Real Model::merit(const VectorView& x) const {
  const Array outside = excess(values(x));
  const Array per_unit = (outside < 0).select(weight.lower, weight.upper);
  return objective(x) + (per_unit < infinity).select(per_unit * outside.abs(), 0).sum();
}

Vector Model::origin() const { return limit.lower.head(n()).cwiseMax(0).cwiseMin(limit.upper.head(n())); }

Sides Model::finite_measure() const {
  const auto finite = [&](const Vector& side) -> Vector {
    return (side.array() < infinity).select(side, scale.cwiseInverse());
  };
  return {finite(measure.lower), finite(measure.upper)};
}

ByKind Model::sufficient_rho(const Vector& u) const {
  const Array ratio = u.array() / (cost_scale * (u.array() > 0).select(measure.lower, measure.upper).array());
  return {.g = max_abs(ratio.tail(m())), .b = max_abs(ratio.head(n()))};
}

ByKind Model::violation(const Vector& values) const {
  const Sides per_unit = finite_measure();
  const Vector outside = excess(values);
  const Vector cost = (outside.array() < 0).select(per_unit.lower, per_unit.upper).cwiseProduct(outside.cwiseAbs());
  return {.g = cost.tail(m()).sum(), .b = cost.head(n()).sum()};
}

}  // namespace l1qp::L1QP_PRECISION
