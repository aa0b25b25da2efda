#include "solver/subsolver.hpp"

#include <l1qp/solver.hpp>

namespace l1qp {
namespace {

class HeldSolver final : public Subsolver {
 public:
  HeldSolver(Problem problem, Options options) : solver_(std::move(problem), std::move(options)) {}

  void update(Update update) override { solver_.update(std::move(update)); }
  const Result& solve() override { return solver_.solve(); }
  [[nodiscard]] const Problem& problem() const override { return solver_.problem(); }

 private:
  Solver solver_;
};

}  // namespace

std::unique_ptr<Subsolver> make_subsolver(Problem problem, Options options) {
  return std::make_unique<HeldSolver>(std::move(problem), std::move(options));
}

}  // namespace l1qp
