// Times the quasi-definite factorization against Eigen's simplicial LDL', on [H + I, A'; A, -I] for each file given.

#include <numeric>

#include <Eigen/SparseCholesky>
#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "linalg/back_ends.hpp"
#include "linalg/products.hpp"
#include "model/model.hpp"

namespace {

template <class Work>
double best_time(Work work) {
  double best = std::numeric_limits<double>::infinity();
  for (int repeat = 0; repeat < 5; ++repeat) {
    const l1qp::Deadline watch;
    work();
    best = std::min(best, watch.elapsed());
  }
  return best;
}

void race(const std::string& file) {
  const l1qp::Model model = l1qp::make_model(l1qp::read(file), l1qp::Mode::qp, {});
  std::vector<int> nodes(model.terms());
  std::iota(nodes.begin(), nodes.end(), 0);
  l1qp::SparseMatrix lower = l1qp::kkt_lower(model.H.entries(), 1, model.A, nodes);
  for (const int node : nodes) lower.coeffRef(node, node) += node < model.n() ? 1 : -1;

  std::unique_ptr<l1qp::Factorization> ours;
  Eigen::SimplicialLDLT<l1qp::SparseMatrix> eigen;
  const double analysis =
      best_time([&] { ours = l1qp::make_quasi_definite_factorization(lower, {.variables = model.n()}); }) /
      best_time([&] { eigen.analyzePattern(lower); });
  const double factorization =
      best_time([&] { ours->factorize(lower, {}); }) / best_time([&] { eigen.factorize(lower); });
  const l1qp::Vector ones = l1qp::Vector::Ones(model.terms());
  l1qp::Vector v;
  const double solve = best_time([&] { ours->solve(v = ones); }) / best_time([&] { v = eigen.solve(ones); });
  fmt::print("{:>9.2f} {:>13.2f} {:>6.2f}  {}\n", analysis, factorization, solve, file);
}

}  // namespace

int main(int argc, char** argv) {
  fmt::print(" analysis factorization  solve  (l1qp's time over Eigen's)\n");
  for (int k = 1; k < argc; ++k) race(argv[k]);
}
