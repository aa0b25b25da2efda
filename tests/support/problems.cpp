#include "tests/support/problems.hpp"

#include <Eigen/LU>

#include "model/model.hpp"
#ifdef L1QP_MUMPS_LIBRARY
#include "linalg/mumps_library.hpp"
#endif

namespace l1qp::test {
namespace {

double density_for(int variables) { return std::min(0.6, 4.0 / variables); }

/// Chooses limits around a value, and returns a multiplier that they allow.
Real surround(Real value, double degeneracy, Random& random, Real& lower, Real& upper) {
  lower = random.chance(0.4) ? -inf : value - random.between(1, 5);
  upper = random.chance(0.4) ? inf : value + random.between(1, 5);
  const Real size = random.chance(degeneracy) ? 0 : random.between(1, 9);
  switch (random.between(0, 7)) {
    case 0:
      lower = upper = value;
      return random.chance(0.5) ? size : -size;
    case 1:
    case 2:
      lower = value;
      return size;
    case 3:
      upper = value;
      return -size;
    default:
      return 0;
  }
}

void rescale(Problem& problem, int exponent, Random& random) {
  const auto factors = [&](int count) {
    Vector powers(count);
    for (Real& power : powers) power = std::ldexp(Real(1), random.between(-exponent, exponent));
    return powers;
  };
  const Vector row = factors(problem.rows());
  const Vector column = factors(problem.columns());
  problem.A = Matrix(row.asDiagonal() * Matrix(problem.A) * column.asDiagonal()).sparseView();
  problem.H = Matrix(column.asDiagonal() * Matrix(problem.H) * column.asDiagonal()).sparseView();
  problem.g.array() *= column.array();
  problem.cl.array() *= row.array();
  problem.cu.array() *= row.array();
  problem.xl.array() /= column.array();
  problem.xu.array() /= column.array();
}

void arbitrary_limits(int count, Random& random, Vector& lower, Vector& upper) {
  lower.resize(count);
  upper.resize(count);
  for (int k = 0; k < count; ++k) surround(random.between(-1, 1), 0, random, lower[k], upper[k]);
}

Vector arbitrary_weights(int count, Random& random) {
  Vector weights(count);
  for (Real& weight : weights) weight = random.chance(0.15) ? inf : Real(random.between(0, 8)) / 2;
  return weights;
}

}  // namespace

Vector vec(std::initializer_list<Real> values) { return Vector::Map(values.begin(), length(values)); }

SparseMatrix sparse(std::initializer_list<std::initializer_list<Real>> rows) { return Matrix(rows).sparseView(); }

Problem qpa_example() {
  Problem problem;
  problem.H = sparse({{1, 0, 4}, {0, 2, 0}, {4, 0, 3}});
  problem.g = vec({0, 2, 0});
  problem.f = 1;
  problem.A = sparse({{2, 1, 0}, {0, 1, 1}});
  problem.cl = vec({1, 2});
  problem.cu = vec({2, 2});
  problem.xl = vec({-1, -inf, -inf});
  problem.xu = vec({1, inf, 2});
  return problem;
}

Problem projection() {
  Problem problem;
  problem.H = sparse({{1, 0}, {0, 1}});
  problem.g = vec({-3, -3});
  problem.f = 9;
  problem.A = sparse({{1, 1}});
  problem.cu = vec({2});
  problem.xl = vec({0, 0});
  return problem;
}

Problem lattice(int side) {
  const int n = side * side * side;
  std::vector<Triplet> ties;
  std::vector<Triplet> layers;
  for (int j = 0; j < n; ++j) {
    ties.emplace_back(j, j, 6);
    layers.emplace_back(j / (side * side), j, 1);
    for (const int stride : {1, side, side * side}) {
      if (j / stride % side == 0) continue;
      ties.emplace_back(j, j - stride, -1);
      ties.emplace_back(j - stride, j, -1);
    }
  }
  Problem problem;
  problem.H.resize(n, n);
  problem.H.setFromTriplets(ties.begin(), ties.end());
  problem.A.resize(side, n);
  problem.A.setFromTriplets(layers.begin(), layers.end());
  problem.g = 3 * Random(1).vector(n);
  problem.cl = problem.cu = Vector::Zero(side);
  problem.xl = -problem.xu.setOnes(n);
  return problem;
}

Problem dense_box(int variables) {
  Problem problem;
  problem.H.resize(variables, variables);
  for (int j = 0; j < variables; ++j) {
    problem.H.startVec(j);
    for (int i = 0; i < variables; ++i) problem.H.insertBack(i, j) = Real(1) / (1 + std::abs(i - j));
  }
  problem.H.finalize();
  problem.g = Random(1).vector(variables) / 2;
  problem.xl = -problem.xu.setOnes(variables);
  return problem;
}

bool has_mumps() {
#ifdef L1QP_MUMPS_LIBRARY
  return mumps::is_installed();
#else
  return false;
#endif
}

Vector Random::vector(int size) {
  Vector values(size);
  for (Real& value : values) value = real();
  return values;
}

Matrix Random::integers(int rows, int columns, double density) {
  Matrix values(rows, columns);
  for (Real& value : values.reshaped()) value = chance(density) ? between(-3, 3) : 0;
  return values;
}

Planted plant(const Shape& shape, Random& random) {
  const int n = shape.variables;
  const int m = shape.rows + shape.dependent_rows;
  const Matrix root = random.integers(shape.rank, n, density_for(n));
  const Matrix H = root.transpose() * root;
  Matrix A = random.integers(m, n, density_for(n));
  for (int i = shape.rows; i < m; ++i) {
    const int first = random.between(0, shape.rows - 1);
    A.row(i) = A.row(first) + A.row(random.between(0, shape.rows - 1));
  }
  const Vector x = random.integers(n, 1, 0.8);
  const Vector c = A * x;

  Problem problem;
  problem.cl = problem.cu = Vector(m);
  problem.xl = problem.xu = Vector(n);
  Vector y(m);
  Vector z(n);
  for (int i = 0; i < m; ++i) y[i] = surround(c[i], shape.degeneracy, random, problem.cl[i], problem.cu[i]);
  for (int j = 0; j < n; ++j) z[j] = surround(x[j], shape.degeneracy, random, problem.xl[j], problem.xu[j]);
  problem.H = H.sparseView();
  problem.A = A.sparseView();
  problem.g = A.transpose() * y + z - H * x;
  const Real objective = x.dot(H * x) / 2 + problem.g.dot(x);
  rescale(problem, shape.scale_exponent, random);
  return {problem, objective};
}

Problem arbitrary_problem(int variables, int rows, bool is_convex, bool has_weights, Random& random) {
  const Matrix root =
      random.integers(is_convex ? random.between(0, variables + 2) : variables, variables, density_for(variables));
  Problem problem;
  problem.H = (is_convex ? Matrix(root.transpose() * root) : Matrix(root + root.transpose())).sparseView();
  problem.g = random.integers(variables, 1, 0.7);
  problem.A = random.integers(rows, variables, density_for(variables)).sparseView();
  arbitrary_limits(rows, random, problem.cl, problem.cu);
  arbitrary_limits(variables, random, problem.xl, problem.xu);
  if (!is_convex && random.chance(0.7)) {
    problem.xl = problem.xl.cwiseMax(-4);
    problem.xu = problem.xu.cwiseMin(4);
  }
  if (has_weights) {
    problem.row_weights = {arbitrary_weights(rows, random), arbitrary_weights(rows, random)};
    problem.bound_weights = {arbitrary_weights(variables, random), arbitrary_weights(variables, random)};
  }
  return problem;
}

Problem in_units(Problem problem, const Vector& column, const Vector& row, Real objective) {
  if (problem.H.size() > 0) problem.H = Vector(objective * column).asDiagonal() * problem.H * column.asDiagonal();
  problem.g = objective * problem.g.cwiseProduct(column);
  problem.f *= objective;
  if (problem.rows() > 0) problem.A = row.asDiagonal() * problem.A * column.asDiagonal();
  for (Vector* limit : {&problem.cl, &problem.cu}) {
    if (limit->size() > 0) *limit = limit->cwiseProduct(row);
  }
  for (Vector* limit : {&problem.xl, &problem.xu}) {
    if (limit->size() > 0) *limit = limit->cwiseQuotient(column);
  }
  return problem;
}

Problem shifted(Problem problem, const Vector& shift) {
  if (problem.H.size() > 0) problem.g -= problem.H * shift;
  for (Vector* limit : {&problem.cl, &problem.cu}) {
    if (limit->size() > 0) *limit += problem.A * shift;
  }
  for (Vector* limit : {&problem.xl, &problem.xu}) {
    if (limit->size() > 0) *limit += shift;
  }
  return problem;
}

Problem growth(int periods, Real factor, bool is_at_most) {
  Problem problem;
  problem.g = (is_at_most ? -1 : 1) * Vector::Unit(periods + 1, periods);
  Matrix A = -factor * Matrix::Identity(periods, periods + 1);
  A.rightCols(periods) += Matrix::Identity(periods, periods);
  problem.A = A.sparseView();
  (is_at_most ? problem.cu : problem.cl).setZero(periods);
  problem.xl.setZero(periods + 1);
  problem.xu.setConstant(periods + 1, inf);
  problem.xl[0] = problem.xu[0] = 1;
  return problem;
}

int working_set_deficiency(const Problem& problem, const Result& result) {
  const auto is_member = [](State state) { return is_on_limit(state) || state == State::held; };
  Matrix gradients = Matrix::Zero(problem.rows(), problem.columns());
  const Matrix A = problem.A;
  int members = 0;
  for (int i = 0; i < problem.rows(); ++i) {
    if (!is_member(result.row_state[i])) continue;
    gradients.row(i) = A.row(i);
    ++members;
  }
  for (int j = 0; j < problem.columns(); ++j) {
    if (is_member(result.column_state[j])) gradients.col(j).setZero();
  }
  return members == 0 ? 0 : members - static_cast<int>(gradients.fullPivLu().rank());
}

Problem by_products(Problem problem) {
  problem.H_product = {[H = problem.H](const Vector& v) -> Vector { return H * v; }};
  problem.H = {};
  return problem;
}

}  // namespace l1qp::test
