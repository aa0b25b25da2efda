#include "model/model.hpp"

#include "linalg/products.hpp"
#include "model/constraints.hpp"
#include "model/validate.hpp"
#include "support/sparse_scan.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

Real limit_or(Real given, Real absent) { return std::abs(given) < infinite_limit ? given : absent; }

/// Compressed and without stored zeros, as the kernels expect.
bool is_clean(const SparseMatrix& matrix) {
  if (matrix.size() == 0 || !matrix.isCompressed()) return false;
  std::int64_t zeros = 0;
  for (Eigen::Index k = 0, count = matrix.nonZeros(); k < count; ++k) zeros += matrix.valuePtr()[k] == 0 ? 1 : 0;
  return zeros == 0;
}
SparseMatrix clean_copy(const SparseMatrix& given, int rows, int columns) {
  if (given.size() == 0) return SparseMatrix(rows, columns);
  SparseMatrix copy = given;
  if (!is_clean(copy)) copy.prune([](Eigen::Index, Eigen::Index, Real value) { return value != 0; });
  return copy;
}

/// Limits that cross by rounding become an equality.
void close_rounded_gaps(Sides& limits) {
  if (limits.lower.size() == 0 || (limits.lower - limits.upper).maxCoeff() <= 0) return;
  for (int term = 0; term < length(limits.lower); ++term) {
    if (!are_crossed(limits.lower[term], limits.upper[term]))
      limits.upper[term] = std::max(limits.upper[term], limits.lower[term]);
  }
}

/// Where one side of the rows or of the bounds goes in a model.
struct SideView {
  int count;
  Real* __restrict limit;
  Real* __restrict measure;
  Real* __restrict weight;
};

/// Applies a penalty to a side's weights, and drops the limits that cost nothing to violate. Returns whether any of
/// those was finite. The loop has no branch, so that it is vectorised.
template <class Limits, class Measures>
bool weigh(const Limits& limits, const Measures& measures, Real penalty, Real absent, const SideView side) {
  std::int64_t dropped = 0;
  for (int k = 0; k < side.count; ++k) {
    const Real given = limit_or(limits[k], absent);
    const Real measure = measures[k];
    const Real cost = measure == 0 || measure == infinity ? measure : penalty * measure;
    const Real limit = cost != 0 ? given : absent;
    dropped += limit != given ? 1 : 0;
    side.limit[k] = limit;
    side.measure[k] = limit != absent ? measure : 1;
    side.weight[k] = limit != absent ? cost : infinity;
  }
  return dropped > 0;
}

bool weigh_side(const Problem& problem, Side side, ByKind rho, Model& model) {
  const bool is_lower = side == Side::lower;
  const auto of_side = [&](auto& sides) -> auto& { return is_lower ? sides.lower : sides.upper; };
  for (Sides* sides : {&model.limit, &model.measure, &model.weight})
    of_side(*sides).resize(problem.columns() + problem.rows());
  const auto part = [&](int first, int count, const Vector& limits, const Weights& weights, double penalty) {
    const SideView view{count, of_side(model.limit).data() + first, of_side(model.measure).data() + first,
                        of_side(model.weight).data() + first};
    const Real absent = is_lower ? -infinity : infinity;
    const auto cost = static_cast<Real>(penalty);
    if (limits.size() == 0) return weigh(Vector::Constant(count, absent), Vector::Ones(count), cost, absent, view);
    if (of_side(weights).size() == 0) return weigh(limits.data(), Vector::Ones(count), cost, absent, view);
    return weigh(limits.data(), of_side(weights).data(), cost, absent, view);
  };
  const bool drops_bound = part(0, problem.columns(), is_lower ? problem.xl : problem.xu, problem.bound_weights, rho.b);
  return part(problem.columns(), problem.rows(), is_lower ? problem.cl : problem.cu, problem.row_weights, rho.g) ||
         drops_bound;
}

/// A side with a square weight keeps its limit, even if its other weight is zero.
void set_squares(const Problem& problem, Side side, ByKind rho, Model& model) {
  const int n = problem.columns();
  Vector& square = model.square[side].setZero(model.limit.lower.size());
  for (int term = 0; term < length(square); ++term) {
    const Constraint one = constraint_of(term, side, n);
    const Real measure = weight_of(problem, one);
    const auto penalty = static_cast<Real>(term < n ? rho.b : rho.g);
    if (measure == infinity || (penalty == infinity && measure > 0)) continue;
    square[term] = square_weight_of(problem, one);
    if (square[term] == 0 || std::isinf(limit_of(problem, one))) continue;
    model.limit[side][term] = limit_of(problem, one);
    model.measure[side][term] = measure;
    model.weight[side][term] = measure == 0 ? 0 : penalty * measure;
  }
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
  const int n = problem.columns();
  const auto side = [&](const Vector& bounds, const Vector& rows, Real absent) {
    Vector limits = Vector::Constant(n + problem.rows(), absent);
    for (int j = 0; j < length(bounds); ++j) limits[j] = limit_or(bounds[j], absent);
    for (int i = 0; i < length(rows); ++i) limits[n + i] = limit_or(rows[i], absent);
    return limits;
  };
  Sides limits{side(problem.xl, problem.cl, -infinity), side(problem.xu, problem.cu, infinity)};
  close_rounded_gaps(limits);
  return limits;
}

Vector excess_over(const Sides& limits, const Vector& values) {
  return (values - limits.lower).cwiseMin(0) + (values - limits.upper).cwiseMax(0);
}

Model make_model(const Problem& problem, Mode mode, ByKind rho, bool outlives) {
  Model model;
  set_matrices(model, problem, outlives);
  model.scale = Vector::Ones(problem.columns() + problem.rows());
  set_vectors(model, problem, mode, rho);
  return model;
}

void set_matrices(Model& model, const Problem& problem, bool outlives) {
  const int n = problem.columns();
  model.sense = problem.sense == Sense::maximize ? -1 : 1;
  if (const std::optional<HessianProduct>& given = problem.H_product) {
    model.H = Hessian(checked_product(*given), n, clean_copy(given->approximation, n, n));
  } else if (!outlives || !is_clean(problem.H)) {
    model.H = Hessian(clean_copy(problem.H, n, n));
  } else if (&model.H.entries() != &problem.H) {
    model.H = Hessian::borrowing(problem.H);
  }
  if (model.sense < 0) model.H.scale(Array::Ones(n), -1);
  if (is_clean(problem.A)) {
    model.A = problem.A;
  } else if (problem.A.size() > 0 || model.A.cols() != n) {
    clean_copy(problem.A, problem.rows(), n).swap(model.A);  // Eigen copies a sparse matrix that is moved
  }
  model.forget_matrices();
}

bool has_square_weights(const Problem& problem) {
  const auto has_any = [](const Weights& weights) { return weights.lower.any() || weights.upper.any(); };
  return has_any(problem.row_square_weights) || has_any(problem.bound_square_weights);
}

void set_vectors(Model& model, const Problem& problem, Mode mode, ByKind rho) {
  if (mode != Mode::l1) rho.b = infinity;
  if (mode == Mode::qp) rho.g = infinity;
  model.g = model.sense * problem.g;
  model.f = model.sense * problem.f;
  model.has_dropped_sides = weigh_side(problem, Side::lower, rho, model);
  model.has_dropped_sides |= weigh_side(problem, Side::upper, rho, model);
  if (mode != Mode::qp && has_square_weights(problem)) {
    for (const Side side : {Side::lower, Side::upper}) set_squares(problem, side, rho, model);
  } else if (model.has_squares()) {
    model.square = {};
  }
  close_rounded_gaps(model.limit);
  model.forget_units();
}

bool Model::has_hard_side() const {
  return ((weight.lower.array() == infinity && limit.lower.array() > -infinity) ||
          (weight.upper.array() == infinity && limit.upper.array() < infinity))
      .any();
}

Vector Model::values(const VectorView& x) const {
  Vector result;
  find_values(x, result);
  return result;
}

void Model::find_values(const VectorView& x, Vector& into) const {
  into.setZero(terms());
  into.head(n()) = x;
  add_product(A, x, 1, into.tail(m()));
}

Vector Model::magnitude(const VectorView& x) const { return stack(x.cwiseAbs(), absolute_product(A, x)); }

Vector Model::combination(const Vector& u) const { return u.head(n()) + transposed_product(A, u.data() + n()); }

Vector Model::absolute_combination(const Vector& u) const {
  return u.head(n()).cwiseAbs() + absolute_transposed_product(A, u.tail(m()));
}

Vector Model::gradient(const VectorView& x) const {
  Vector result = g;
  H.add_product(x, 1, result);
  return result;
}

Vector Model::dual_magnitude(const VectorView& x, const Vector& u) const {
  return H.absolute_product(x) + g.cwiseAbs() + absolute_combination(u);
}

Real Model::objective(const VectorView& x) const { return (gradient(x) + g).dot(x) / 2 + f; }

Real Model::merit(const VectorView& x) const {
  const Vector all = values(x);
  const Array outside = excess(all);
  const Array per_unit = (outside < 0).select(weight.lower, weight.upper);
  return objective(x) + (per_unit < infinity).select(per_unit * outside.abs(), 0).sum() + squares(all);
}

Real Model::squares(const Vector& values) const {
  if (!has_squares()) return 0;
  return (square.lower.dot((limit.lower - values).cwiseMax(0).cwiseAbs2()) +
          square.upper.dot((values - limit.upper).cwiseMax(0).cwiseAbs2())) /
         2;
}

Vector Model::origin() const { return first_iterate().x; }

Iterate Model::first_iterate() const {
  Iterate first;
  find_first_iterate(first);
  return first;
}

void Model::find_first_iterate(Iterate& into) const {
  into.clear();
  into.x = limit.lower.head(n()).cwiseMax(0).cwiseMin(limit.upper.head(n()));
  into.u.setZero(terms());
}

Sides Model::finite_measure() const {
  const auto finite = [&](const Vector& side) -> Vector {
    return (side.array() < infinity).select(side, scale.cwiseInverse());
  };
  return {finite(measure.lower), finite(measure.upper)};
}

ByKind Model::sufficient_rho(const Vector& u) const {
  ByKind rho;
  for (int term = 0, end = length(u); term < end; ++term) {
    if (u[term] == 0 || measure.pressed(term, u[term]) == 0) continue;
    double& kind = term < n() ? rho.b : rho.g;
    kind = std::max<double>(kind, std::abs(u[term]) / (cost_scale * measure.pressed(term, u[term])));
  }
  return rho;
}

ByKind Model::violation(const Vector& values) const {
  ByKind sum;
  if (terms() == 0 || (limit.lower - values).cwiseMax(values - limit.upper).maxCoeff() <= 0) return sum;
  const Real* const lower = limit.lower.data();
  const Real* const upper = limit.upper.data();
  const Real* const at = values.data();
  for_each_where(
      length(values), [&](auto term) { return !(std::max(lower[term] - at[term], at[term] - upper[term]) <= 0); },
      [&](int term) {
        const Real outside = excess(term, at[term]);
        const Real per_unit = measure.pressed(term, -outside);
        (term < n() ? sum.b : sum.g) += std::abs(outside) * (per_unit < infinity ? per_unit : 1 / scale[term]);
      });
  return sum;
}

}  // namespace l1qp::L1QP_PRECISION
