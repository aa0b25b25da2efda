// Times the quasi-definite factorization against Eigen's simplicial LDL', on [H + I, A'; A, -I] for each file given.
// Without a file, it sets the factorization of large fronts against the processor's peak.

#include <numeric>

#include <Eigen/SparseCholesky>
#include <fmt/core.h>

#include <l1qp/io.hpp>

#include "linalg/back_ends.hpp"
#include "linalg/dense/lower_product.hpp"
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

/// Operations in a second, of multiply-adds that wait for neither memory nor one another.
double peak_rate() {
  constexpr int rounds = 10'000'000;
  std::array<l1qp::Lanes, 12> sums{};
  for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += static_cast<double>(k);
  const volatile double unknown = 0.5;
  const double seconds = best_time([&] {
    const l1qp::Lanes factor = l1qp::Lanes{} + unknown;
    auto own = sums;
    for (int round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
      for (l1qp::Lanes& sum : own) sum = sum * factor + factor;
    }
    sums = own;
  });
  const bool has_settled = std::ranges::all_of(sums, [](const l1qp::Lanes& sum) { return sum[0] == 1; });
  return has_settled ? 2.0 * rounds * sums.size() * l1qp::lanes / seconds : 0;
}

void measure_fronts() {
  const double peak = peak_rate();
  fmt::print("peak: {:.1f} Gflop/s\n front  share of the peak\n", peak / 1e9);
  for (const int size : {250, 500, 1000, 2000}) {
    const l1qp::Matrix full = l1qp::Matrix::Identity(size, size).array() * size + 1;
    const l1qp::SparseMatrix lower = l1qp::Matrix(full.triangularView<Eigen::Lower>()).sparseView();
    // A matrix of rows alone is factorized as the end of a sparse one is.
    const l1qp::SparseMatrix negated = -lower;
    const auto factors = l1qp::make_quasi_definite_factorization(negated, {.variables = 0});
    const double seconds = best_time([&] { factors->factorize(negated, {}); });
    fmt::print("{:>6} {:>18.2f}\n", size, std::pow(size, 3) / 3 / seconds / peak);
  }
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
  if (argc == 1) return measure_fronts(), 0;
  fmt::print(" analysis factorization  solve  (l1qp's time over Eigen's)\n");
  for (int k = 1; k < argc; ++k) race(argv[k]);
}
