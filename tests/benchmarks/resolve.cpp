// Times a re-solve against the first solve, after each entry of g has changed by up to 0.1%.
// Usage: resolve_benchmark FILE...

#include <algorithm>
#include <random>

#include <fmt/core.h>

#include <l1qp/l1qp.hpp>

namespace {

constexpr int repeats = 5;

/// The entries of g that are zero stay so.
l1qp::Vector changed(l1qp::Vector g, std::mt19937& random) {
  for (double& entry : g) entry *= 1 + 1e-3 * (static_cast<double>(random() % 2001) / 1000 - 1);
  return g;
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<double> gains;
  fmt::print("{:<12} {:>10} {:>10} {:>7} {:>10} {:>14}\n", "problem", "first ms", "again ms", "gain", "iterations",
             "factorizations");
  for (const std::string& file : std::vector<std::string>(argv + 1, argv + argc)) {
    const l1qp::Problem problem = l1qp::read(file);
    std::mt19937 random(1);
    std::vector<double> first;
    std::vector<double> again;
    l1qp::Result result;
    for (int repeat = 0; repeat < repeats; ++repeat) {
      l1qp::Solver solver(problem);
      first.push_back(solver.solve().seconds);
      solver.update({.g = changed(problem.g, random)});
      result = solver.solve();
      again.push_back(l1qp::is_solved(result.status) ? result.seconds : l1qp::infinity);
    }
    gains.push_back(median(first) / median(again));
    fmt::print("{:<12} {:>10.3f} {:>10.3f} {:>7.1f} {:>10} {:>14}\n", problem.name, 1e3 * median(first),
               1e3 * median(again), gains.back(), result.iterations, result.counts.factorizations);
  }
  if (!gains.empty()) fmt::print("median gain over {} problems: {:.1f}\n", gains.size(), median(gains));
}
