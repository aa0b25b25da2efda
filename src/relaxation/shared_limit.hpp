#pragma once

#include "relaxation/subsolver.hpp"
#include "support/clock.hpp"

namespace l1qp {

/// One time limit for a sequence of auxiliary solves, and a tally of their work.
class SharedLimit {
 public:
  SharedLimit(Options options, MakeSubsolver make) : options_(std::move(options)), make_(make) {
    options_.on_progress = nullptr;
    options_.print.level = 0;
    options_.objective_limit = -infinity;
    options_.measure = Measure::sum;
  }

  [[nodiscard]] double elapsed() const { return clock_.elapsed(); }
  /// These options, with the time that is left.
  [[nodiscard]] Options within_limit(Options options) const {
    const Seconds spent = clock_.now();
    options.time_limit = std::max(options_.time_limit - spent.wall, 0.0);
    options.cpu_time_limit = std::max(options_.cpu_time_limit - spent.cpu, 0.0);
    options.work_limit = work_left();
    return options;
  }
  /// The user's options, for a solve whose progress would mean nothing to them.
  [[nodiscard]] const Options& quiet_options() const { return options_; }
  void tighten_multiplier_tolerance(Real most) {
    options_.multiplier_tolerance = std::min(options_.multiplier_tolerance, most);
  }

  [[nodiscard]] std::unique_ptr<Subsolver> solver_for(Problem problem) const {
    return make_(std::move(problem), options_);
  }
  template <class AnySolver>
  Result solve_next(AnySolver& solver) const {
    const Seconds spent = clock_.now();
    // A solve takes no less wall time than processor time, so one limit can stand for both.
    const double left = std::min(options_.time_limit - spent.wall, options_.cpu_time_limit - spent.cpu);
    solver.update({.time_limit = std::max(left, 0.0), .work_limit = work_left()});
    const Result& result = solver.solve();
    tally(solver.problem(), result);
    return result;
  }
  [[nodiscard]] Result solve(Problem problem) const { return solve_next(*solver_for(std::move(problem))); }

  /// In passes over one entry, of some ten nanoseconds each. A search that stops by this, and not by the clock, gives
  /// the same answer on every machine.
  [[nodiscard]] double work() const { return work_; }
  void add_counts_to(Summary& summary) const {
    summary.steps.insert(summary.steps.end(), steps_.begin(), steps_.end());
    summary.iterations += iterations_;
    summary.counts.interior_iterations += counts_.interior_iterations;
    summary.counts.factorizations += counts_.factorizations;
  }

 private:
  [[nodiscard]] std::int64_t work_left() const {
    if (options_.work_limit == no_limit) return no_limit;
    return std::max<std::int64_t>(options_.work_limit - iterations_ - counts_.interior_iterations, 0);
  }

  void tally(const Problem& problem, const Summary& result) const {
    constexpr std::int64_t passes_per_solve = 20;
    constexpr std::int64_t passes_per_factorization = 5;
    constexpr std::int64_t least_size = 200;
    const std::int64_t size = problem.A.nonZeros() + problem.columns() + problem.rows() + least_size;
    const std::int64_t entries = size + result.counts.factor_entries / 4;
    const std::int64_t passes =
        passes_per_solve + passes_per_factorization * result.counts.factorizations + result.iterations / 2;
    work_ += static_cast<double>(entries * passes);
    steps_.insert(steps_.end(), result.steps.begin(), result.steps.end());
    iterations_ += result.iterations;
    counts_.interior_iterations += result.counts.interior_iterations;
    counts_.factorizations += result.counts.factorizations;
  }

  Options options_;
  MakeSubsolver make_;
  Deadline clock_;
  mutable double work_ = 0;
  mutable std::int64_t iterations_ = 0;
  mutable Counts counts_;
  mutable std::vector<SolveStep> steps_;
};

}  // namespace l1qp
