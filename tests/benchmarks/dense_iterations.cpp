// Shows that an iteration of the dense two-phase method costs O(n^2), on dense problems with n/2 rows.

#include <random>

#include <fmt/core.h>

#include <l1qp/l1qp.hpp>

namespace {

l1qp::Problem dense_problem(int n) {
  std::mt19937 random(1);
  const auto draw = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };
  const Eigen::MatrixXd noise = Eigen::MatrixXd::NullaryExpr(n, n, draw);
  l1qp::Problem problem;
  problem.H = ((noise + noise.transpose()) / (4 * std::sqrt(n)) + Eigen::MatrixXd::Identity(n, n)).sparseView();
  problem.g = l1qp::Vector::NullaryExpr(n, draw);
  problem.A = (Eigen::MatrixXd::NullaryExpr(n / 2, n, draw).eval() / std::sqrt(n)).sparseView();
  problem.xu = l1qp::Vector::Constant(n, 0.7);
  problem.xl = -problem.xu;
  problem.cu = l1qp::Vector::Constant(n / 2, 0.2);
  problem.cl = -problem.cu;
  return problem;
}

}  // namespace

int main() {
  fmt::print("{:>5} {:>10} {:>16} {:>14}\n", "n", "iterations", "us per iteration", "ns per n^2");
  for (int n = 100; n <= 1600; n *= 2) {
    // From the first iteration to the last, which leaves out the O(n^3) work before them.
    l1qp::Progress first;
    l1qp::Progress last;
    l1qp::Options options;
    options.method = l1qp::Method::two_phase_dense;
    options.progress_stride = 10;
    options.on_progress = [&](const l1qp::Progress& progress) { (first.iteration == 0 ? first : last) = progress; };
    const l1qp::Result result = l1qp::solve(dense_problem(n), options);
    if (result.status != l1qp::Status::optimal) return 1;
    const double seconds = (last.seconds - first.seconds) / static_cast<double>(last.iteration - first.iteration);
    fmt::print("{:>5} {:>10} {:>16.1f} {:>14.2f}\n", n, result.iterations, 1e6 * seconds, 1e9 * seconds / n / n);
  }
}
