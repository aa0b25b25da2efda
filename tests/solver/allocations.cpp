// A program of its own, since it replaces the C library's allocator with one that counts.

#include <cstdio>
#include <cstdlib>
#include <utility>

#include <l1qp/l1qp.h>
#include <l1qp/l1qp.hpp>

namespace {
long allocations = 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier,readability-*)
extern "C" {
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);

void* malloc(std::size_t size) noexcept { return ++allocations, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) noexcept { return ++allocations, __libc_calloc(count, size); }
void* realloc(void* old, std::size_t size) noexcept { return ++allocations, __libc_realloc(old, size); }
void* aligned_alloc(std::size_t unit, std::size_t size) noexcept { return ++allocations, __libc_memalign(unit, size); }
}
// NOLINTEND(bugprone-reserved-identifier,readability-*)

namespace {

constexpr int n = 30;
constexpr int m = 45;
constexpr int rounds = 3000;  // enough for the factors to be rebuilt

l1qp::Problem dense_problem() {
  const auto wave = [](Eigen::Index i, Eigen::Index j) { return std::sin(static_cast<double>((i + 1) * (j + 2))); };
  const Eigen::MatrixXd A = Eigen::MatrixXd::NullaryExpr(m, n, wave);
  l1qp::Problem problem;
  problem.A = A.sparseView();
  problem.H = l1qp::SparseMatrix(problem.A.transpose()) * problem.A;
  problem.g.setZero(n);
  problem.cl = -problem.cu.setOnes(m);
  problem.xl = -problem.xu.setConstant(n, 0.3);
  return problem;
}

void vary(int round, l1qp::Vector& g, l1qp::Vector& cu) {
  for (int j = 0; j < n; ++j) g[j] = 20 * std::sin(0.3 * round + j * j);
  for (int i = 0; i < m; ++i) cu[i] = 1 + 0.5 * std::cos(round + i);
}

/// `work` shows that the solves were not idle.
bool holds(const char* name, long first, long later, long work) {
  std::printf("%s: %ld allocations at first, and %ld later\n", name, first, later);
  return first > 0 && later == 0 && work > rounds;
}

enum class Step { feasible, soft, squares, conflicting, new_matrices };

bool from_cpp(const char* name, Step step) {
  l1qp::Problem problem = dense_problem();
  l1qp::Options options;
  if (step == Step::soft || step == Step::squares) options.mode = l1qp::Mode::l1;
  if (step == Step::squares) problem.row_square_weights.upper = problem.row_square_weights.lower.setConstant(m, 10);
  Eigen::MatrixXd H = problem.H;
  Eigen::MatrixXd A = problem.A;
  l1qp::Vector xl = problem.xl;
  l1qp::Vector xu = problem.xu;
  if (step == Step::conflicting) xu = (xl.setConstant(0.5).array() + 0.5).matrix();
  l1qp::Solver solver(problem, options);
  l1qp::Vector g(n);
  l1qp::Vector cu(m);
  long first = 0;
  long iterations = 0;
  allocations = 0;
  for (int round = 0; round < rounds; ++round) {
    // The two sets of matrices, and the proof, each take their memory once.
    if (round == 4) first = std::exchange(allocations, 0);
    vary(round, g, cu);
    solver.update({.g = g, .cl = -cu, .cu = cu, .xl = xl, .xu = xu});
    if (step == Step::new_matrices) {
      H.diagonal().array() += 0.1 * std::sin(round);
      A *= 1 + 0.01 * std::sin(round);
      solver.update({.H_view = l1qp::view(H), .A_view = l1qp::view(A)});
      solver.shift(1, 1);
    }
    const l1qp::Result& result = solver.solve();
    if (result.status != (step == Step::conflicting ? l1qp::Status::infeasible : l1qp::Status::optimal)) return false;
    iterations += result.iterations;
  }
  return holds(name, first, allocations, iterations);
}

bool from_c() {
  const l1qp::Problem problem = dense_problem();
  const Eigen::MatrixXd H = problem.H;
  l1qp::Vector g(n);
  l1qp::Vector cu(m);
  l1qp_solver* const solver = l1qp_create();
  int status = -1;
  int errors = l1qp_new_problem(solver, n, 0);
  errors += l1qp_set_hessian(solver, L1QP_DENSE, 0, n * n, H.data(), nullptr, nullptr, nullptr);
  errors += l1qp_set_bounds(solver, problem.xl.data(), problem.xu.data());
  errors += l1qp_set_hessian(solver, L1QP_DENSE, 0, n * n, H.data(), nullptr, nullptr, nullptr);
  allocations = 0;
  errors += l1qp_solve(solver, &status);
  const long first = std::exchange(allocations, 0);
  long on_bounds = 0;
  for (int round = 0; round < rounds && errors == 0 && status == L1QP_OPTIMAL; ++round) {
    vary(round, g, cu);
    errors += l1qp_set_gradient(solver, g.data(), 0);
    if (round % 2 == 0) errors += l1qp_set_hessian(solver, L1QP_DENSE, 0, n * n, H.data(), nullptr, nullptr, nullptr);
    errors += l1qp_solve(solver, &status);
    errors += l1qp_get_solution(solver, nullptr, g.data(), nullptr, nullptr, nullptr);
    on_bounds += (g.array().abs() == 0.3).count();
  }
  const long later = allocations;
  l1qp_destroy(solver);
  return errors == 0 && status == L1QP_OPTIMAL && holds("C", first, later, on_bounds);
}

/// A cart under a limited force, over a long horizon. Each stage has the force, the position and the speed.
l1qp::Problem sparse_problem(Eigen::Index stages) {
  Eigen::MatrixXd A = Eigen::MatrixXd::Zero(2 * stages, 3 * stages);
  for (Eigen::Index k = 0; k < stages; ++k) {
    A.block<2, 3>(2 * k, 3 * k) << 0, 1, 0, -0.1, 0, 1;
    if (k > 0) A.block<2, 2>(2 * k, 3 * k - 2) << -1, -0.1, 0, -0.9;
  }
  l1qp::Problem problem;
  problem.A = A.sparseView();
  problem.H = Eigen::MatrixXd::Identity(3 * stages, 3 * stages).sparseView();
  problem.g.setZero(3 * stages);
  problem.cl = problem.cu.setZero(2 * stages);
  problem.xu = Eigen::Vector3d(1, 5, 5).replicate(stages, 1);
  problem.xl = -problem.xu;
  return problem;
}

void sway(int round, l1qp::Vector& g) {
  for (int j = 0; j < g.size(); ++j) g[j] = 2 * std::sin(0.05 * round + 0.02 * j);
}

bool by_sparse_engine(const char* name, l1qp::FirstEngine engine, Step step) {
  l1qp::Problem problem = sparse_problem(150);
  problem.xl[1] = problem.xu[1] = 0;  // so that the presolve has a variable to remove
  problem.cl[0] = -(problem.cu[0] = 1);
  l1qp::Options options;
  options.first_engine = engine;
  if (step == Step::squares) {
    options.mode = l1qp::Mode::l1;
    problem.row_weights.lower = problem.row_weights.upper.setConstant(problem.rows(), l1qp::infinity);
    problem.bound_weights.lower = problem.bound_weights.upper.setConstant(problem.columns(), l1qp::infinity);
    problem.bound_square_weights.upper.setZero(problem.columns())[3] = problem.bound_weights.upper[3] = 1;
  }
  const std::size_t steps = engine == l1qp::FirstEngine::interior ? 2 : 1;
  l1qp::Solver solver(problem, options);
  long first = 0;
  long iterations = 0;
  allocations = 0;
  for (int round = 0; round < rounds; ++round) {
    if (round == 4) first = std::exchange(allocations, 0);
    sway(round, problem.g);
    solver.update({.g = problem.g});
    if (step != Step::feasible) {
      problem.A.coeffs() *= 1 + 0.001 * std::sin(round);
      solver.update({.A_view = l1qp::view(problem.A)});
      solver.shift(3, 2);
    }
    const l1qp::Result& result = solver.solve();
    if (result.status != l1qp::Status::optimal || result.steps.size() != steps) return false;
    iterations += result.counts.block_iterations + result.counts.interior_iterations + 1;
  }
  return holds(name, first, allocations, iterations);
}

}  // namespace

int main() {
  const std::array passes{from_cpp("feasible", Step::feasible),
                          from_cpp("mode l1", Step::soft),
                          from_cpp("square weights", Step::squares),
                          from_cpp("conflicting", Step::conflicting),
                          from_cpp("new matrices", Step::new_matrices),
                          from_c(),
                          by_sparse_engine("block pivoting", l1qp::FirstEngine::automatic, Step::feasible),
                          by_sparse_engine("with new matrices", l1qp::FirstEngine::automatic, Step::new_matrices),
                          by_sparse_engine("and square weights", l1qp::FirstEngine::automatic, Step::squares),
                          by_sparse_engine("interior steps", l1qp::FirstEngine::interior, Step::feasible),
                          by_sparse_engine("with new matrices", l1qp::FirstEngine::interior, Step::new_matrices),
                          by_sparse_engine("and square weights", l1qp::FirstEngine::interior, Step::squares)};
  return std::ranges::count(passes, false) == 0 ? 0 : 1;
}
