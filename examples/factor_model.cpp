// A portfolio whose covariance, a diagonal plus 20 factors, is never formed: l1qp sees only its products.
// Usage: factor_model [ASSETS]

#include <cstdio>
#include <random>

#include <l1qp/l1qp.hpp>

int main(int argc, char** argv) {
  const int assets = argc > 1 ? std::stoi(argv[1]) : 2000;
  const int factors = 20;
  const int sectors = 100;
  std::mt19937 random(1);
  const auto uniform = [&] { return static_cast<double>(random()) / std::mt19937::max(); };
  const l1qp::Vector own_risk = l1qp::Vector::NullaryExpr(assets, [&] { return 0.1 + uniform(); });
  const Eigen::MatrixXd loadings = Eigen::MatrixXd::NullaryExpr(assets, factors, [&] { return uniform() - 0.5; });

  l1qp::Problem problem;
  problem.H_product = {[&](const l1qp::Vector& v) -> l1qp::Vector {
    return own_risk.cwiseProduct(v) + loadings * (loadings.transpose() * v);
  }};
  // Neither of these is needed, but each saves products.
  problem.H_product->approximation = l1qp::SparseMatrix(own_risk.asDiagonal());
  problem.H_product->is_convex = true;

  problem.g = l1qp::Vector::NullaryExpr(assets, [&] { return 0.5 - 2 * uniform(); });
  problem.xl = l1qp::Vector::Zero(assets);
  problem.xu = l1qp::Vector::Ones(assets);
  std::vector<Eigen::Triplet<double>> members;
  members.reserve(assets);
  for (int j = 0; j < assets; ++j) members.emplace_back(j % sectors, j, 1);
  problem.A.resize(sectors, assets);
  problem.A.setFromTriplets(members.begin(), members.end());
  problem.cl = l1qp::Vector::Constant(sectors, 0.3 * assets / sectors);
  problem.cu = l1qp::Vector::Constant(sectors, 0.55 * assets / sectors);

  const l1qp::Result result = l1qp::solve(problem);
  std::printf("%s: objective %.6f after %lld CG iterations and %.2f s\n", l1qp::to_string(result.status).data(),
              result.objective, static_cast<long long>(result.counts.cg_iterations), result.seconds);
  return result.status == l1qp::Status::optimal ? 0 : 1;
}
