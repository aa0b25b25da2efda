#include "solver/single_precision.hpp"

#include <fmt/core.h>

#include <l1qp/solver.hpp>

#include "check/check.hpp"
#include "check/result_builder.hpp"
#include "model/constraints.hpp"

namespace l1qp {

extern template class BasicSolver<float>;

namespace {

template <class To, class From>
BasicResult<To> converted(const BasicResult<From>& from) {
  const auto cast = [](const Eigen::VectorX<From>& part) -> Eigen::VectorX<To> { return part.template cast<To>(); };
  BasicResult<To> to{from, cast(from.x), cast(from.y), cast(from.z), cast(from.c), std::nullopt, std::nullopt};
  if (from.ray) to.ray = cast(*from.ray);
  if (from.certificate) to.certificate = {cast(from.certificate->y), cast(from.certificate->z)};
  return to;
}

Result as_result(const Iterate& iterate, const Model& model) {
  Result result;
  result.x = iterate.x;
  result.y = model.sense * iterate.u.tail(model.m());
  result.z = model.sense * iterate.u.head(model.n());
  static_cast<States&>(result) = states_of(iterate);
  return result;
}

void require_range(Real largest, std::string_view name) {
  if (largest <= std::numeric_limits<float>::max()) return;
  throw InputError(fmt::format("{} has an entry of size {}, which is too large for single precision", name, largest));
}

single::SparseMatrix rounded(SparseMatrix matrix, std::string_view name) {
  matrix.makeCompressed();
  require_range(max_abs(matrix), name);
  return matrix.cast<float>();
}

/// For limits and weights, which may as well be infinite if they are that large.
single::Vector rounded(const Vector& values) {
  constexpr Real largest = std::numeric_limits<float>::max();
  return (values.array().abs() > largest).select(values * infinity, values).cast<float>();
}

}  // namespace

single::Problem to_single(const Problem& problem) {
  require_range(max_abs(problem.g), "g");
  require_range(std::abs(problem.f), "f");
  std::optional<single::HessianProduct> product;
  if (const std::optional<HessianProduct>& given = problem.H_product) {
    const auto multiply = [inner = given->multiply](const single::Vector& v) { return rounded(inner(v.cast<Real>())); };
    product = {multiply, rounded(given->approximation, "H_product.approximation"), given->is_convex};
  }
  return {.H = rounded(problem.H, "H"),
          .H_product = std::move(product),
          .g = rounded(problem.g),
          .f = static_cast<float>(problem.f),
          .A = rounded(problem.A, "A"),
          .cl = rounded(problem.cl),
          .cu = rounded(problem.cu),
          .xl = rounded(problem.xl),
          .xu = rounded(problem.xu),
          .sense = problem.sense,
          .row_weights = {rounded(problem.row_weights.lower), rounded(problem.row_weights.upper)},
          .bound_weights = {rounded(problem.bound_weights.lower), rounded(problem.bound_weights.upper)},
          .name = problem.name,
          .row_names = problem.row_names,
          .column_names = problem.column_names,
          .row_priorities = problem.row_priorities,
          .bound_priorities = problem.bound_priorities,
          .source = problem.source,
          .integer_columns = problem.integer_columns,
          .row_square_weights = {rounded(problem.row_square_weights.lower), rounded(problem.row_square_weights.upper)},
          .bound_square_weights = {rounded(problem.bound_square_weights.lower),
                                   rounded(problem.bound_square_weights.upper)}};
}

single::Result solve_as_double(const single::Problem& problem, Options options) {
  const auto widened = [](const single::Vector& values) -> Vector { return values.cast<Real>(); };
  const auto widened_matrix = [](const single::SparseMatrix& matrix) -> SparseMatrix { return matrix.cast<Real>(); };
  std::optional<HessianProduct> product;
  if (const std::optional<single::HessianProduct>& given = problem.H_product) {
    const auto multiply = [&](const Vector& v) { return widened(given->multiply(rounded(v))); };
    product = {multiply, widened_matrix(given->approximation), given->is_convex};
  }
  const Problem wide{widened_matrix(problem.H),
                     product,
                     widened(problem.g),
                     problem.f,
                     widened_matrix(problem.A),
                     widened(problem.cl),
                     widened(problem.cu),
                     widened(problem.xl),
                     widened(problem.xu),
                     problem.sense,
                     {widened(problem.row_weights.lower), widened(problem.row_weights.upper)},
                     {widened(problem.bound_weights.lower), widened(problem.bound_weights.upper)},
                     problem.name,
                     problem.row_names,
                     problem.column_names,
                     problem.row_priorities,
                     problem.bound_priorities};
  options.precision = Precision::single_precision;
  return converted<float>(solve(wide, options));
}

void full::solve_in_single_precision(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor,
                                     Result& result) {
  const Model model = make_model(problem, options.mode, fixed_rho(options));
  const std::optional<bool> is_convex = is_promised_convex(problem) ? std::optional(true) : std::nullopt;
  // The caller deals with the priorities and the measure.
  single::Problem plain = to_single(problem);
  plain.row_priorities = plain.bound_priorities = {};
  Options by_sum = without_posing(options);
  by_sum.measure = Measure::sum;
  single::Solver solver(std::move(plain), by_sum);
  if (warm.solution) solver.warm_start(converted<float>(as_result(*warm.solution, model)));
  result = converted<Real>(solver.solve());
  warm = result.status == Status::unbounded ? WarmStart() : as_warm_start(result, problem);
  measure_point(result, problem, model);
  try {
    if (Evaluator evaluator; is_claim(result.status))
      confirm(result, problem, model, is_convex, options, evaluator, monitor);
  } catch (const OutOfBudget& stop) {
    result.status = stop.status;
    result.message = "the solve was stopped while its answer was being checked";
  } catch (const NumericalFailure& failure) {
    result.status = Status::numerical_failure;
    result.message = failure.what();
  }
  if (!is_claim(result.status)) {
    result.ray.reset();
    result.certificate.reset();
  }
  const Seconds spent = monitor.deadline.now();
  result.seconds = spent.wall;
  result.cpu_seconds = spent.cpu;
}

}  // namespace l1qp
