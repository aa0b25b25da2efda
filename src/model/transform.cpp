#include "model/transform.hpp"

#include "model/model.hpp"
#include "model/validate.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

void remove_far_limits(Problem& problem, Real far) {
  for (Vector* lower : {&problem.xl, &problem.cl}) *lower = (lower->array() > -far).select(*lower, -infinity);
  for (Vector* upper : {&problem.xu, &problem.cu}) *upper = (upper->array() < far).select(*upper, infinity);
}

/// A product is taken to be that of G'G already, as in the manuals.
void shape_hessian(Problem& problem, bool is_factor, int rows) {
  problem.H.prune([&](Eigen::Index i, Eigen::Index j, Real) { return i < rows && (is_factor ? i <= j : j < rows); });
  if (is_factor) problem.H = SparseMatrix(problem.H.transpose()) * problem.H;
  if (!problem.H_product || is_factor || rows >= problem.columns()) return;
  problem.H_product->approximation = {};
  problem.H_product->multiply = [whole = problem.H_product->multiply, rows](Vector v) {
    v.tail(v.size() - rows).setZero();
    Vector product = whole(v);
    if (product.size() == v.size()) product.tail(v.size() - rows).setZero();
    return product;
  };
}

}  // namespace

bool changes_problem(const Options& options) {
  return options.problem_type != ProblemType::qp2 || options.hessian_rows || options.sense ||
         options.infinite_limit < Options().infinite_limit;
}

Problem transformed(Problem problem, const Options& options) {
  const ProblemType type = options.problem_type;
  if (options.infinite_limit < Options().infinite_limit)
    remove_far_limits(problem, static_cast<Real>(options.infinite_limit));
  if (options.sense && *options.sense != problem.sense) {
    problem.sense = *options.sense;
    if (problem.H_product) problem.H_product->is_convex = false;
  }
  if (type == ProblemType::fp) problem.f = 0;
  if (type == ProblemType::fp || type == ProblemType::qp1 || type == ProblemType::qp3) problem.g.setZero();
  if (type == ProblemType::fp || type == ProblemType::lp) {
    problem.H = {};
    problem.H_product.reset();
  }
  const bool is_factor = type == ProblemType::qp3 || type == ProblemType::qp4;
  if (is_factor || options.hessian_rows)
    shape_hessian(problem, is_factor, options.hessian_rows.value_or(problem.columns()));
  return problem;
}

std::optional<Problem> changed_problem(const Problem& given, const Options& options) {
  if (options.elastic.mode == 2 && options.elastic.objective == 2) {
    Options violation_alone = options;
    violation_alone.problem_type = ProblemType::fp;
    return transformed(given, violation_alone);
  }
  return changes_problem(options) ? std::optional(transformed(given, options)) : std::nullopt;
}

void validate_transformed(const Problem& problem, const Options& options) {
  if (!changes_problem(options)) return validate(problem, options.crossed_bounds);
  validate_vectors(problem, options.crossed_bounds);
  validate(transformed(problem, options), options.crossed_bounds);
}

}  // namespace l1qp::L1QP_PRECISION
