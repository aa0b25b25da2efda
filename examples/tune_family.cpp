// Tunes on five problems of a family, and tries the winner on ten others. Each fits 600 nonnegative unknowns to noisy
// data that only a dozen of them explain.
// Usage: tune_family [BUDGET [UNKNOWNS]]

#include <cstdio>
#include <random>

#include <l1qp/l1qp.hpp>

namespace {

l1qp::Problem nonnegative_fit(int unknowns, unsigned seed) {
  std::mt19937 random(seed);
  const auto draw = [&] { return static_cast<double>(random()) / std::mt19937::max(); };
  const Eigen::MatrixXd design = Eigen::MatrixXd::NullaryExpr(unknowns / 3, unknowns, draw);
  const l1qp::Vector data = design.leftCols(12).rowwise().sum() + 0.1 * l1qp::Vector::NullaryExpr(design.rows(), draw);
  l1qp::Problem problem;
  problem.H = (design.transpose() * design).sparseView();
  problem.g = 1 - (design.transpose() * data).array();
  problem.xl = l1qp::Vector::Zero(unknowns);
  return problem;
}

}  // namespace

int main(int argc, char** argv) {
  const int unknowns = argc > 2 ? std::stoi(argv[2]) : 600;
  std::vector<l1qp::Problem> seen;
  for (unsigned seed = 0; seed < 5; ++seed) seen.push_back(nonnegative_fit(unknowns, seed));
  l1qp::TuneOptions settings;
  settings.budget = argc > 1 ? std::stod(argv[1]) : 30;
  const l1qp::Tuning tuning = l1qp::tune(seen, {}, settings);
  std::printf("%s", l1qp::to_specfile(tuning.best, {}).c_str());
  if (tuning.gain) std::printf("on the problems seen: %.2f times as long\n", tuning.gain->ratio);

  double sum = 0;
  for (unsigned seed = 5; seed < 15; ++seed) {
    const l1qp::Problem problem = nonnegative_fit(unknowns, seed);
    const l1qp::Result tuned = l1qp::solve(problem, tuning.best);
    if (tuned.status != l1qp::Status::optimal) return 1;
    sum += std::log(tuned.seconds / l1qp::solve(problem).seconds);
  }
  std::printf("on ten others: %.2f times as long\n", std::exp(sum / 10));
}
