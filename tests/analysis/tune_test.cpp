#include "analysis/tuner.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

std::vector<Problem> family() {
  std::vector<Problem> problems;
  for (unsigned seed = 0; seed < 2; ++seed) {
    Random random(seed);
    problems.push_back(plant({.variables = 20, .rows = 10, .rank = 40}, random).problem);
  }
  return problems;
}

/// Steepest descent in place of CG, which takes hundreds of times the work.
Options hobbled() {
  Options options = starting(Start::cold);
  options.penalty.preconditioner = Preconditioner::identity;
  options.penalty.max_cg_iterations = 1;
  return options;
}

/// Tunes with the work of a solve in place of its time, so that the outcome is the same however busy the machine is.
Tuning tune_by_work(const std::vector<Problem>& problems, const Options& options,
                    decltype(TuneOptions::on_trial) on_trial = nullptr) {
  const auto counted = [](const Problem& problem, Options unhurried) -> Summary {
    unhurried.time_limit = unhurried.cpu_time_limit = infinity;
    Result result = solve(problem, unhurried);
    result.seconds = 1e-6 * static_cast<double>(1 + result.iterations + result.counts.cg_iterations +
                                                result.counts.interior_iterations);
    return result;
  };
  return tune_by(counted, problems, options, {.budget = 1e6, .on_trial = std::move(on_trial)});
}

}  // namespace

TEST_CASE("tuning leaves hobbled options for ones that do less work") {
  const std::vector<Problem> problems = family();
  const Tuning tuning = tune_by_work(problems, hobbled());
  CHECK(!tuning.cut_short_by);
  CHECK(tuning.unsolved.empty());
  CHECK(tuning.gain.has_value());
  CHECK(2 * solve(problems[0], tuning.best).counts.cg_iterations < solve(problems[0], hobbled()).counts.cg_iterations);
}

TEST_CASE("tuning validates on the largest problem, which it does not search on, and records the sizes") {
  std::vector<Problem> problems = family();
  Random random(9);
  problems.insert(problems.begin() + 1, plant({.variables = 24, .rows = 12, .rank = 40}, random).problem);
  const Tuning tuning = tune_by_work(problems, hobbled());
  CHECK(tuning.held_out == std::vector{1});
  CHECK(tuning.best.least_tuned_size == 30);
  CHECK(tuning.best.most_tuned_size == 36);
}

TEST_CASE("tuning keeps the options given if its winner is slower on a problem that it was not chosen on") {
  const auto rigged = [](const Problem& problem, Options options) -> Summary {
    options.time_limit = options.cpu_time_limit = infinity;
    Result result = solve(problem, options);
    const bool is_small = problem.columns() == 20;
    result.seconds = options.start != Start::interior ? 1 : is_small ? 0.5 : 2;
    return result;
  };
  Random random(9);
  const std::vector problems{family()[0], plant({.variables = 24, .rows = 12, .rank = 40}, random).problem};
  const Tuning tuning = tune_by(rigged, problems, starting(Start::cold), {.budget = 1e6, .on_trial = nullptr});
  CHECK(tuning.winner.start == Start::interior);
  CHECK(tuning.best.start == Start::cold);
  CHECK(tuning.refusal == "it is not clearly quicker");
}

TEST_CASE("tuning rejects options that lose a problem") {
  Options options = starting(Start::interior);
  options.iteration_limit = 4;  // enough to finish from the interior start, and from no other
  const Tuning tuning = tune_by_work(family(), options);
  const auto cold =
      std::ranges::find(tuning.trials, "cold", [](const Trial& trial) { return trial.settings.front().value; });
  REQUIRE(cold != tuning.trials.end());
  CHECK(cold->fate == Trial::Fate::lost_problem);
  CHECK(tuning.best.start == Start::interior);
}

TEST_CASE("an interrupted search keeps the best so far") {
  std::atomic<bool> stop = false;
  Options options = hobbled();
  options.interrupt = &stop;
  const auto stop_at_gain = [&](const Trial& trial, double) { stop = trial.fate == Trial::Fate::adopted; };
  const Tuning tuning = tune_by_work(family(), options, stop_at_gain);
  CHECK(tuning.cut_short_by == Status::interrupted);
  CHECK(to_specfile(tuning.best) != to_specfile(options));
  CHECK(!tuning.gain);
}

}  // namespace l1qp::test
