#include "sensitivity/directions.hpp"

#include <fmt/core.h>

#include "linalg/products.hpp"

namespace l1qp {
namespace {

Vector whole_vector(const Vector& given, int size, Real absent, const char* name) {
  if (given.size() == 0) return Vector::Constant(size, absent);
  if (given.size() != size) throw InputError(fmt::format("{} has {} entries, but needs {}", name, given.size(), size));
  return given;
}

void require_shape(const SparseMatrix& matrix, int rows, int columns, const char* name) {
  if (matrix.size() == 0 || (matrix.rows() == rows && matrix.cols() == columns)) return;
  throw InputError(
      fmt::format("{} is {} by {}, but must be {} by {}", name, matrix.rows(), matrix.cols(), rows, columns));
}

void add_to(SparseMatrix& matrix, const SparseMatrix& change, Real step) {
  if (change.nonZeros() == 0) return;
  matrix = matrix.size() > 0 ? SparseMatrix(matrix + step * change) : SparseMatrix(step * change);
}

}  // namespace

Vector by_term(const Vector& bounds, const Vector& rows, const Model& model, Real absent, const char* bounds_name,
               const char* rows_name) {
  return stack(whole_vector(bounds, model.n(), absent, bounds_name), whole_vector(rows, model.m(), absent, rows_name));
}

Sides weights_by_term(const Weights& bounds, const Weights& rows, const Model& model, Real absent) {
  return {by_term(bounds.lower, rows.lower, model, absent, "a vector of bound weights", "a vector of row weights"),
          by_term(bounds.upper, rows.upper, model, absent, "a vector of bound weights", "a vector of row weights")};
}

TermDirection::TermDirection(const Model& model)
    : g(Vector::Zero(model.n())),
      limit{Vector::Zero(model.terms()), Vector::Zero(model.terms())},
      weight(limit),
      square(limit) {}

TermDirection::TermDirection(const Direction& direction, const Model& model)
    : g(model.sense * whole_vector(direction.g, model.n(), 0, "g")),
      A(direction.A),
      limit{by_term(direction.xl, direction.cl, model, 0, "xl", "cl"),
            by_term(direction.xu, direction.cu, model, 0, "xu", "cu")},
      weight(weights_by_term(direction.bound_weights, direction.row_weights, model, 0)),
      square(weights_by_term(direction.bound_square_weights, direction.row_square_weights, model, 0)) {
  require_shape(direction.H, model.n(), model.n(), "H");
  require_shape(direction.A, model.m(), model.n(), "A");
  if (direction.H.nonZeros() > 0) H = model.sense / 2 * (direction.H + SparseMatrix(direction.H.transpose()));
  A.makeCompressed();
  bool is_finite = g.allFinite() && H.coeffs().allFinite() && A.coeffs().allFinite();
  for (const Sides* sides : {&limit, &weight, &square})
    is_finite = is_finite && sides->lower.allFinite() && sides->upper.allFinite();
  if (!is_finite) throw InputError("a direction must be finite");
}

void TermDirection::move_limit(const Sides& limits, int term, Side side, Real rate) {
  limit[side][term] = rate;
  if (limits.lower[term] == limits.upper[term]) limit.lower[term] = limit.upper[term] = rate;
}

Real natural_step(const TermDirection& direction, const Model& model, const Sides& weight, const Sides& square,
                  const Vector& x) {
  const Units& units = model.units();
  const Vector size = x.cwiseAbs() + units.term.head(model.n());
  const Array values = model.magnitude(size) + units.term;
  const Array slopes = model.H.absolute_product(size) + model.g.cwiseAbs() + units.slope;
  Real rate = max_abs(direction.g.array() / slopes);
  if (direction.H.size() > 0) rate = std::max(rate, max_abs(absolute_product(direction.H, size).array() / slopes));
  if (direction.A.size() > 0)
    rate = std::max(rate, max_abs(absolute_product(direction.A, size).array() / values.tail(model.m())));
  const auto relative = [](const Vector& change, const Vector& figure) {
    return max_abs(change.array() / (figure.array() > 0).select(figure.array(), 1));
  };
  for (const Side side : {Side::lower, Side::upper}) {
    rate = std::max({rate, max_abs(direction.limit[side].array() / values),
                     relative(direction.weight[side], weight[side]), relative(direction.square[side], square[side])});
  }
  return rate > 0 ? 1 / rate : 1;
}

Problem stepped(const Problem& problem, const Model& model, const TermDirection& direction, Real step) {
  const int n = model.n();
  const int m = model.m();
  Problem moved = problem;
  moved.g += model.sense * step * direction.g;
  add_to(moved.A, direction.A, step);
  if (!moved.H_product) {
    add_to(moved.H, direction.H, model.sense * step);
  } else if (direction.H.nonZeros() > 0) {
    const SparseMatrix change = model.sense * step * direction.H;
    moved.H_product->multiply = [change, multiply = moved.H_product->multiply](const Vector& v) -> Vector {
      return multiply(v) + change * v;
    };
    moved.H_product->is_convex = false;
  }
  const auto move = [&](Vector& bounds, Vector& rows, const Vector& from, const Vector& rates) {
    if (max_abs(rates) == 0) return;
    bounds = from.head(n) + step * rates.head(n);
    rows = from.tail(m) + step * rates.tail(m);
  };
  const auto move_weights = [&](Weights& bounds, Weights& rows, Real absent, const Sides& rates) {
    const Sides from = weights_by_term(bounds, rows, model, absent);
    move(bounds.lower, rows.lower, from.lower, rates.lower);
    move(bounds.upper, rows.upper, from.upper, rates.upper);
  };
  const Sides limits = limits_of(problem);
  move(moved.xl, moved.cl, limits.lower, direction.limit.lower);
  move(moved.xu, moved.cu, limits.upper, direction.limit.upper);
  move_weights(moved.bound_weights, moved.row_weights, 1, direction.weight);
  move_weights(moved.bound_square_weights, moved.row_square_weights, 0, direction.square);
  return moved;
}

}  // namespace l1qp
