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
  std::printf("%s: %ld allocations in the first solve, and %ld after it\n", name, first, later);
  return first > 0 && later == 0 && work > rounds;
}

bool from_cpp(l1qp::Mode mode) {
  l1qp::Options options;
  options.mode = mode;
  l1qp::Solver solver(dense_problem(), options);
  l1qp::Vector g(n);
  l1qp::Vector cu(m);
  allocations = 0;
  solver.solve();
  const long first = std::exchange(allocations, 0);
  long iterations = 0;
  for (int round = 0; round < rounds; ++round) {
    vary(round, g, cu);
    solver.update({.g = g, .cl = -cu, .cu = cu});
    const l1qp::Result& result = solver.solve();
    if (result.status != l1qp::Status::optimal) return false;
    iterations += result.iterations;
  }
  return holds(to_string(mode).data(), first, allocations, iterations);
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
  allocations = 0;
  errors += l1qp_solve(solver, &status);
  const long first = std::exchange(allocations, 0);
  long on_bounds = 0;
  for (int round = 0; round < rounds && errors == 0 && status == L1QP_OPTIMAL; ++round) {
    vary(round, g, cu);
    errors += l1qp_set_gradient(solver, g.data(), 0);
    errors += l1qp_solve(solver, &status);
    errors += l1qp_get_solution(solver, nullptr, g.data(), nullptr, nullptr, nullptr);
    on_bounds += (g.array().abs() == 0.3).count();
  }
  const long later = allocations;
  l1qp_destroy(solver);
  return errors == 0 && status == L1QP_OPTIMAL && holds("C", first, later, on_bounds);
}

}  // namespace

int main() { return from_cpp(l1qp::Mode::qp) && from_cpp(l1qp::Mode::l1) && from_c() ? 0 : 1; }
