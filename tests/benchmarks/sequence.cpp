// The microseconds of each update and re-solve in a sequence of problems that differ only in their vectors: the least
// of many rounds, a line each. python_overhead.py runs it. Usage: sequence_benchmark ROUNDS FILE...

#include <chrono>

#include <fmt/core.h>

#include <l1qp/l1qp.hpp>

int main(int argc, char** argv) {
  using Clock = std::chrono::steady_clock;
  if (argc < 4) return 2;
  std::vector<l1qp::Problem> problems;
  for (int k = 2; k < argc; ++k) problems.push_back(l1qp::read(argv[k]));
  l1qp::Solver solver(problems[0]);
  std::vector<double> least(problems.size(), l1qp::infinity);
  for (int round = std::stoi(argv[1]); round > 0; --round) {
    for (std::size_t k = 0; k < problems.size(); ++k) {
      const l1qp::Problem& next = problems[k];
      const Clock::time_point start = Clock::now();
      solver.update({.g = next.g, .cl = next.cl, .cu = next.cu});
      if (!is_solved(solver.solve().status)) return 1;
      least[k] = std::min(least[k], std::chrono::duration<double, std::micro>(Clock::now() - start).count());
    }
  }
  for (const double time : least) fmt::print("{}\n", time);
}
