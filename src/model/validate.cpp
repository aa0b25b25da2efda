#include "model/validate.hpp"

#include <fmt/core.h>

#include <l1qp/options.hpp>
#include <l1qp/problem.hpp>

#include "model/names.hpp"
#include "model/numeric.hpp"

namespace l1qp {
namespace {

template <class Container>
void check_length(const Container& part, std::string_view name, int expected, std::string_view of) {
  if (length(part) == 0 || length(part) == expected) return;
  throw InputError(fmt::format("{} has {} entries, but the problem has {} {}", name, part.size(), expected, of));
}

void check_sizes(const Problem& problem) {
  const int n = problem.columns();
  const int m = problem.rows();
  if (n == 0) throw InputError("the problem has no variables: g is empty");
  if (problem.H.size() > 0 && (problem.H.rows() != n || problem.H.cols() != n)) {
    throw InputError(fmt::format("H is {} by {}, but g has {} entries", problem.H.rows(), problem.H.cols(), n));
  }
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
}

void check_finite(const SparseMatrix& matrix, std::string_view name) {
  for (int j = 0; j < matrix.outerSize(); ++j) {
    for (Entry entry(matrix, j); entry; ++entry) {
      if (std::isfinite(entry.value())) continue;
      throw InputError(fmt::format("{}({}, {}) is {}, but must be finite", name, entry.row(), j, entry.value()));
    }
  }
}

void check_symmetric(const SparseMatrix& H) {
  const SparseMatrix difference = H - SparseMatrix(H.transpose());
  for (int j = 0; j < difference.outerSize(); ++j) {
    for (Entry entry(difference, j); entry; ++entry) {
      if (entry.value() == 0) continue;
      // A product such as B'B is symmetric only up to rounding.
      const Eigen::Index i = entry.row();
      const Real size = std::abs(H.coeff(i, j)) + std::sqrt(std::abs(H.coeff(i, i) * H.coeff(j, j)));
      if (std::abs(entry.value()) <= digits(13) * size) continue;
      throw InputError(
          fmt::format("H is not symmetric: H({0}, {1}) is {2} but H({1}, {0}) is {3}. Store both triangles; from one, "
                      "selfadjointView gives the whole",
                      i, j, H.coeff(i, j), H.coeff(j, i)));
    }
  }
}

/// Checks the limits and weights of `count` terms, the first of which is `first`.
void check_terms(const Problem& problem, int first, int count, const Vector& lower, const Vector& upper,
                 const Weights& weights) {
  const auto at = [](const Vector& part, int k, Real absent) { return part.size() > 0 ? part[k] : absent; };
  for (int k = 0; k < count; ++k) {
    const auto fail = [&](const std::string& cause) {
      throw InputError(describe_term(problem, first + k) + ": " + cause);
    };
    const Real low = at(lower, k, -infinity);
    const Real high = at(upper, k, infinity);
    if (std::isnan(low) || std::isnan(high)) fail("a bound is NaN");
    if (low > high) fail(fmt::format("the lower bound {} is above the upper bound {}", low, high));
    if (low >= infinite_limit) fail("the lower bound is plus infinity");
    if (high <= -infinite_limit) fail("the upper bound is minus infinity");
    for (const Real weight : {at(weights.lower, k, 1), at(weights.upper, k, 1)}) {
      if (!(weight >= 0)) fail(fmt::format("the weight is {}, but must be zero or more", weight));
    }
  }
}

template <class Value>
void require(bool holds, std::string_view name, Value value, std::string_view range) {
  if (!holds) throw InputError(fmt::format("{} is {}, but must be {}", name, value, range));
}

}  // namespace

void validate_vectors(const Problem& problem) {
  check_sizes(problem);
  require(std::isfinite(problem.f), "f", problem.f, "finite");
  for (int j = 0; j < problem.columns(); ++j) {
    if (!std::isfinite(problem.g[j])) throw InputError(fmt::format("g({}) is {}, but must be finite", j, problem.g[j]));
  }
  check_terms(problem, 0, problem.columns(), problem.xl, problem.xu, problem.bound_weights);
  check_terms(problem, problem.columns(), problem.rows(), problem.cl, problem.cu, problem.row_weights);
}

void validate(const Problem& problem) {
  validate_vectors(problem);
  check_finite(problem.H, "H");
  check_finite(problem.A, "A");
  if (problem.H.size() > 0) check_symmetric(problem.H);
}

void validate(const Options& options) {
  const auto check_rho = [](std::string_view name, std::optional<Real> rho) {
    if (rho) require(*rho >= 0 && *rho < infinity, name, *rho, "finite, and zero or more");
  };
  check_rho("rho_g", options.rho_g);
  check_rho("rho_b", options.rho_b);
  const auto check_tolerance = [](std::string_view name, Real value) {
    require(value > 0 && value < 1, name, value, "between 0 and 1");
  };
  check_tolerance("the check tolerance", options.check_tolerance);
  check_tolerance("the feasibility tolerance", options.feasibility_tolerance);
  check_tolerance("the multiplier tolerance", options.multiplier_tolerance);
  require(options.time_limit >= 0, "the time limit", options.time_limit, "zero or more");
  require(options.iteration_limit >= 0, "the iteration limit", options.iteration_limit, "zero or more");
  require(options.semi_bandwidth >= 0, "the semi-bandwidth", options.semi_bandwidth, "zero or more");
  require(options.max_factor_entries > 0, "max_factor_entries", options.max_factor_entries, "positive");
  require(options.max_schur_size >= 0 && options.max_schur_size <= 10'000, "max_schur_size", options.max_schur_size,
          "from 0 to 10000");
  require(options.progress_interval >= 0, "the progress interval", options.progress_interval, "zero or more");
}

}  // namespace l1qp
