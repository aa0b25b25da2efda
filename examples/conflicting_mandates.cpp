// A portfolio of least risk, under mandates that cannot all be met. The budget and the ban on short sales are hard;
// the weights say which mandate should give way.

#include <cstdio>

#include <l1qp/l1qp.hpp>

int main() {
  constexpr double inf = l1qp::infinity;
  l1qp::Problem problem;
  problem.column_names = {"bonds", "credit", "shares", "property"};
  problem.H = Eigen::MatrixXd{{4, 2, 0, 1}, {2, 9, 5, 3}, {0, 5, 36, 10}, {1, 3, 10, 25}}.sparseView();
  problem.g = problem.xl = l1qp::Vector::Zero(4);
  problem.harden_bounds();
  problem.row_names = {"budget", "yield", "safe assets", "liquidity"};
  problem.A = Eigen::MatrixXd{{1, 1, 1, 1}, {2, 4, 8, 6}, {1, 0, 0, 0}, {0, 0, 0, 1}}.sparseView();
  problem.cl = l1qp::Vector{{1, 5.6, 0.5, -inf}};
  problem.cu = l1qp::Vector{{1, inf, inf, 0.2}};
  problem.row_weights.lower = problem.row_weights.upper = l1qp::Vector{{inf, 1, 10, 10}};

  const l1qp::Explanation found = l1qp::explain(problem);
  if (!found.repair) return 1;
  for (const l1qp::BoundChange& change : *found.repair) {
    std::printf("change %s from %.2f to %.2f\n", problem.row_name(change.constraint.index).c_str(), change.from,
                change.to);
  }
  for (int j = 0; j < problem.columns(); ++j) {
    if (found.result.x[j] > 1e-9) std::printf("hold %.2f in %s\n", found.result.x[j], problem.column_name(j).c_str());
  }
}
