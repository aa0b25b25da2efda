#include "model/validate.hpp"

#include <fmt/core.h>

#include "model/hessian.hpp"
#include "model/names.hpp"
#include "model/size_limits.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

template <class Container>
void check_length(const Container& part, std::string_view name, int expected, std::string_view of) {
  if (length(part) == 0 || length(part) == expected) return;
  throw InputError(fmt::format("{} has {} entries, but the problem has {} {}", name, part.size(), expected, of));
}

void check_square(const SparseMatrix& matrix, std::string_view name, int n) {
  if (matrix.size() == 0 || (matrix.rows() == n && matrix.cols() == n)) return;
  throw InputError(fmt::format("{} is {} by {}, but g has {} entries", name, matrix.rows(), matrix.cols(), n));
}

void check_square_weights(const Weights& weights, std::string_view name, int count, std::string_view of) {
  for (const Vector* side : {&weights.lower, &weights.upper}) {
    check_length(*side, name, count, of);
    for (int k = 0; k < length(*side); ++k) {
      if ((*side)[k] >= 0 && (*side)[k] < infinity) continue;
      throw InputError(fmt::format("{}({}) is {}, but must be finite, and zero or more", name, k, (*side)[k]));
    }
  }
}

void check_sizes(const Problem& problem) {
  check_size_limits(problem.g.size() + problem.A.rows());
  const int n = problem.columns();
  const int m = problem.rows();
  if (n == 0) throw InputError("the problem has no variables: g is empty");
  check_square(problem.H, "H", n);
  if (m > 0 && problem.A.cols() != n) {
    throw InputError(fmt::format("A has {} columns, but g has {} entries", problem.A.cols(), n));
  }
  check_length(problem.xl, "xl", n, "variables");
  check_length(problem.xu, "xu", n, "variables");
  check_length(problem.bound_weights.lower, "bound_weights.lower", n, "variables");
  check_length(problem.bound_weights.upper, "bound_weights.upper", n, "variables");
  check_length(problem.column_names, "column_names", n, "variables");
  check_length(problem.cl, "cl", m, "rows");
  check_length(problem.cu, "cu", m, "rows");
  check_length(problem.row_weights.lower, "row_weights.lower", m, "rows");
  check_length(problem.row_weights.upper, "row_weights.upper", m, "rows");
  check_length(problem.row_names, "row_names", m, "rows");
  check_length(problem.bound_priorities.lower, "bound_priorities.lower", n, "variables");
  check_length(problem.bound_priorities.upper, "bound_priorities.upper", n, "variables");
  check_length(problem.row_priorities.lower, "row_priorities.lower", m, "rows");
  check_length(problem.row_priorities.upper, "row_priorities.upper", m, "rows");
  check_square_weights(problem.row_square_weights, "row_square_weights", m, "rows");
  check_square_weights(problem.bound_square_weights, "bound_square_weights", n, "variables");
  for (const int j : problem.integer_columns) {
    if (j < 0 || j >= n) throw InputError(fmt::format("integer_columns has {}, but there are {} variables", j, n));
  }
}

void check_finite(const SparseMatrix& matrix, std::string_view name) {
  if (matrix.isCompressed() && std::isfinite(matrix.coeffs().sum())) return;
  for (int j = 0; j < matrix.outerSize(); ++j) {
    for (Entry entry(matrix, j); entry; ++entry) {
      if (std::isfinite(entry.value())) continue;
      throw InputError(fmt::format("{}({}, {}) is {}, but must be finite", name, entry.row(), j, entry.value()));
    }
  }
}

void check_symmetric(const SparseMatrix& H, std::string_view name) {
  if (is_plainly_symmetric(H)) return;
  const SparseMatrix difference = H - SparseMatrix(H.transpose());
  for (int j = 0; j < difference.outerSize(); ++j) {
    for (Entry entry(difference, j); entry; ++entry) {
      if (entry.value() == 0) continue;
      // A product such as B'B is symmetric only up to rounding.
      const Eigen::Index i = entry.row();
      const Real size = std::abs(H.coeff(i, j)) + std::sqrt(std::abs(H.coeff(i, i) * H.coeff(j, j)));
      if (std::abs(entry.value()) <= noise::pivot * size) continue;
      throw InputError(fmt::format(
          "{4} is not symmetric: H({0}, {1}) is {2} but H({1}, {0}) is {3}. Give both triangles; if you have "
          "only one, l1qp's from_triangle(H) makes the whole",
          i, j, H.coeff(i, j), H.coeff(j, i), name));
    }
  }
}

/// A vectorised test, for re-solves that take microseconds.
bool are_plainly_valid(const Vector& lower, const Vector& upper) {
  int faults = 0;
  for (int k = 0; k < length(lower); ++k) faults += lower[k] < infinite_limit ? 0 : 1;
  for (int k = 0; k < length(upper); ++k) faults += upper[k] > -infinite_limit ? 0 : 1;
  for (int k = 0, both = std::min(length(lower), length(upper)); k < both; ++k) faults += lower[k] <= upper[k] ? 0 : 1;
  return faults == 0;
}

/// Checks the limits and weights of `count` terms, the first of which is `first`.
void check_terms(const Problem& problem, int first, int count, const Vector& lower, const Vector& upper,
                 const Weights& weights, CrossedBounds crossed_bounds) {
  if (are_plainly_valid(lower, upper) && (weights.lower.array() >= 0).all() && (weights.upper.array() >= 0).all())
    return;
  const auto at = [](const Vector& part, int k, Real absent) { return part.size() > 0 ? part[k] : absent; };
  for (int k = 0; k < count; ++k) {
    const auto fail = [&](const std::string& cause) {
      throw InputError(describe_term(problem, first + k) + ": " + cause);
    };
    const Real low = at(lower, k, -infinity);
    const Real high = at(upper, k, infinity);
    if (std::isnan(low) || std::isnan(high)) fail("a bound is NaN");
    if (are_crossed(low, high) && crossed_bounds != CrossedBounds::conflict) {
      fail(
          fmt::format("the lower bound {} is above the upper bound {}; set crossed-bounds to conflict to solve it as "
                      "an infeasible problem",
                      low, high));
    }
    if (low >= infinite_limit) fail("the lower bound is plus infinity");
    if (high <= -infinite_limit) fail("the upper bound is minus infinity");
    for (const Real weight : {at(weights.lower, k, 1), at(weights.upper, k, 1)}) {
      if (!(weight >= 0)) fail(fmt::format("the weight is {}, but must be zero or more", weight));
    }
  }
}

void check_matrices(const Problem& problem) {
  check_size_limits(0, problem.H.nonZeros() + problem.A.nonZeros());
  check_finite(problem.H, "H");
  check_finite(problem.A, "A");
  if (problem.H.size() > 0) check_symmetric(problem.H, "H");
  if (!problem.H_product) return;

  const int n = problem.columns();
  const SparseMatrix& approximation = problem.H_product->approximation;
  if (problem.H.nonZeros() > 0) throw InputError("H and H_product are both given; leave one of them empty");
  if (!problem.H_product->multiply) throw InputError("H_product has no function to multiply by");
  check_square(approximation, "H_product.approximation", n);
  check_finite(approximation, "H_product.approximation");
  check_symmetric(approximation, "H_product.approximation");
  // Signs alone could hide an asymmetry, since two such vectors may be equal.
  const Vector u = random_signs(n, 1).cwiseProduct(Vector::LinSpaced(n, 1, 2));
  const Vector v = random_signs(n, 2).cwiseProduct(Vector::LinSpaced(n, 3, 1));
  const Product product = checked_product(*problem.H_product);
  const Vector Hu = product(u);
  const Vector Hv = product(v);
  if (std::abs(v.dot(Hu) - u.dot(Hv)) > noise::update * (v.norm() * Hu.norm() + u.norm() * Hv.norm())) {
    throw InputError(fmt::format("H_product is not symmetric: v'(Hu) is {} but u'(Hv) is {}", v.dot(Hu), u.dot(Hv)));
  }
}

}  // namespace

/// The usual case, without a copy: each entry below the diagonal meets its mirror image as the next of its column.
bool is_plainly_symmetric(const SparseMatrix& H) {
  if (!H.isCompressed()) return false;
  const int* const start = H.outerIndexPtr();
  const int* const rows = H.innerIndexPtr();
  const Real* const values = H.valuePtr();
  const auto differ = [](Real a, Real b) { return std::abs(a - b) > noise::sum * std::abs(a); };
  if (H.nonZeros() == H.size()) {
    const auto full = Matrix::Map(values, H.rows(), H.cols());
    int faults = 0;
    for (int j = 0; j < H.cols(); ++j) {
      for (int i = 0; i < j; ++i) faults += differ(full(i, j), full(j, i)) ? 1 : 0;
    }
    return faults == 0;
  }
  thread_local std::vector<int> next;  // so that an update allocates nothing
  next.assign(start, start + H.cols());
  for (int j = 0; j < H.cols(); ++j) {
    if (next[j] < start[j + 1] && rows[next[j]] < j) return false;
    for (int k = next[j], end = start[j + 1]; k < end; ++k) {
      const int mirror = next[rows[k]]++;
      if (mirror == start[rows[k] + 1] || rows[mirror] != j || differ(values[k], values[mirror])) return false;
    }
  }
  return true;
}

bool has_crossed_limits(const Problem& problem) {
  const auto cross = [](const Vector& lower, const Vector& upper) {
    for (int k = 0, both = std::min(length(lower), length(upper)); k < both; ++k) {
      if (lower[k] > upper[k] && are_crossed(lower[k], upper[k])) return true;
    }
    return false;
  };
  return cross(problem.xl, problem.xu) || cross(problem.cl, problem.cu);
}

bool has_priorities(const Problem& problem) {
  const auto has_any = [](const Priorities& sides) { return sides.lower.any() || sides.upper.any(); };
  return has_any(problem.row_priorities) || has_any(problem.bound_priorities);
}

void validate_vectors(const Problem& problem, CrossedBounds crossed_bounds) {
  check_sizes(problem);
  if (!std::isfinite(problem.f)) throw InputError(fmt::format("f is {}, but must be finite", problem.f));
  for (int j = 0; j < problem.columns(); ++j) {
    if (!std::isfinite(problem.g[j])) throw InputError(fmt::format("g({}) is {}, but must be finite", j, problem.g[j]));
  }
  check_terms(problem, 0, problem.columns(), problem.xl, problem.xu, problem.bound_weights, crossed_bounds);
  check_terms(problem, problem.columns(), problem.rows(), problem.cl, problem.cu, problem.row_weights, crossed_bounds);
}

}  // namespace l1qp::L1QP_PRECISION

void l1qp::validate(const own::Problem& problem, CrossedBounds crossed_bounds) {
  own::validate_vectors(problem, crossed_bounds);
  own::check_matrices(problem);
}

void l1qp::validate(const own::Problem& problem) { validate(problem, CrossedBounds::automatic); }
