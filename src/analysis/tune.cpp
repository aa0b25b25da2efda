#include <numeric>

#include <fmt/core.h>

#include <l1qp/solver.hpp>
#include <l1qp/tune.hpp>

#include "analysis/timed_solve.hpp"
#include "analysis/tuner.hpp"
#include "support/clock.hpp"

namespace l1qp {
namespace {

using Settings = std::vector<Setting>;

/// Shares of the budget: the first runs end by the first, and the search by the second.
constexpr double baseline_share = 0.3;
constexpr double search_share = 0.7;
/// A candidate must save this share of the time, twice, to be adopted.
constexpr double least_gain = 0.03;
/// The winner must be sure to save this share on problems that it was not chosen on, and may lose so much on any one.
constexpr double clear_gain = 0.05;
constexpr double most_loss = 0.05;

int size_of(const Problem& problem) { return problem.columns() + problem.rows(); }

/// Those likely to matter most come first, since the budget may not reach the rest.
std::vector<Settings> candidates() {
  std::vector<Settings> list;
  const auto vary = [&](const char* keyword, std::initializer_list<const char*> values, const Settings& with = {}) {
    for (const char* value : values) list.emplace_back(with).push_back({keyword, value});
  };
  vary("first-engine", {"interior", "block-pivoting", "dense-dual", "working-set", "auto"});
  vary("presolve", {"never", "always", "auto"});
  vary("scale-option", {"0", "1", "2"});
  vary("ordering", {"dissection", "minimum-degree"});
  vary("back-end", {"built-in"});
  vary("start", {"cold", "equalities", "vertex", "auto"});
  vary("method", {"two-phase-sparse", "two-phase-dense", "penalty"}, {{"start", "auto"}});
  vary("method", {"two-phase-sparse"}, {{"start", "interior"}});
  vary("preconditioner", {"band", "identity"}, {{"start", "cold"}});
  vary("preconditioner", {"band", "identity", "reference-band", "auto"});
  vary("factorization-used", {"1", "2"});
  vary("deletion-strategy", {"0", "auto"});
  vary("maximum-dimension-of-schur-complement", {"40", "150", "500"});
  vary("semi-bandwidth-for-band-preconditioner", {"0", "5", "25"});
  vary("inner-iteration-relative-accuracy-required", {"0.1", "auto"});
  vary("maximum-refinements", {"1"});
  vary("pivot-tolerance-used", {"0.001", "0.1"});
  vary("crash-option", {"0", "1", "3"});
  vary("pricing", {"devex", "largest-multiplier"});
  vary("qp-solver", {"CG", "Cholesky"});
  vary("crash-tolerance", {"0", "0.5"});
  return list;
}

/// Then any difference in time is noise.
bool did_same_work(const Summary& a, const Summary& b) { return a.iterations == b.iterations && a.counts == b.counts; }

/// Of a nonconvex problem, a better local solution is no loss.
std::optional<Trial::Fate> loss(const Summary& result, const Summary& baseline, Sense sense) {
  const bool is_same_claim =
      result.status == baseline.status || (is_solved(result.status) && is_solved(baseline.status));
  const double worse =
      (sense == Sense::maximize ? -1 : 1) *
      (result.mode == Mode::qp ? result.objective - baseline.objective : result.merit - baseline.merit);
  const bool has_objective = is_solved(result.status) || (result.status == Status::infeasible && baseline.rho.g > 0);
  if (!is_same_claim || (has_objective && worse > result.tolerance * (1 + std::abs(baseline.objective)))) {
    return Trial::Fate::lost_problem;
  }
  if (result.residuals.worst() > std::max(10 * baseline.residuals.worst(), 1e-9)) return Trial::Fate::lost_accuracy;
  return std::nullopt;
}

/// Student's t at 97.5%, to within 2%.
double t_quantile(int samples) {
  return samples == 2 ? 12.7 : 1.96 + 2.4 / (samples - 1) + 4.6 / std::pow(samples - 1, 2.1);
}

class Tuner {
 public:
  Tuner(const TimedSolve& timed, const Options& options, const TuneOptions& tune_options, Tuning& tuning)
      : timed_(timed), given_(options), tune_options_(tune_options), tuning_(tuning) {}

  void run_baseline(const std::vector<Problem>& problems) {
    for (int k = 0; k < length(problems); ++k) {
      const Summary result =
          time(problems[k], given_, std::max(left(baseline_share), left(search_share) / length(problems)));
      if (is_claim(result.status)) {
        cases_.push_back({&problems[k], result, result});
      } else {
        tuning_.unsolved.push_back(k);
      }
    }
    hold_out(problems);
    std::ranges::stable_sort(cases_, {}, [](const Case& one) { return one.baseline.seconds; });
  }

  /// One option at a time, until a whole round of the candidates changes nothing.
  void search() {
    const std::vector<Settings> list = candidates();
    for (int k = 0, since_gain = 0; since_gain < length(list) && !cases_.empty();
         k = (k + 1) % length(list), ++since_gain) {
      Options candidate = tuning_.winner;
      apply(list[k], candidate);
      const bool is_idle =
          list[k].back().keyword != "method" && unused_keywords(candidate) != unused_keywords(tuning_.winner);
      if (is_idle || to_specfile(candidate) == to_specfile(tuning_.winner)) continue;
      Trial trial = race(candidate);
      trial.settings = list[k];
      if (trial.fate == Trial::Fate::adopted) since_gain = 0;
      if (tune_options_.on_trial) tune_options_.on_trial(trial, clock_.elapsed());
      tuning_.trials.push_back(std::move(trial));
    }
  }

  /// The search picked whatever happened to look best, so its own figures flatter the winner.
  void validate_winner() {
    std::vector<Case> all = held_out_;
    all.insert(all.end(), cases_.begin(), cases_.end());
    const int judged = length(held_out_.empty() ? cases_ : held_out_);
    const std::vector<Array> rounds = measure(all);
    if (!tuning_.refusal.empty()) return;
    if (rounds.empty()) {
      tuning_.refusal = "there was no time left to validate it";
      return;
    }
    const int count = length(rounds);
    Array means(count);
    Array by_problem = Array::Zero(length(all));
    for (int k = 0; k < count; ++k) {
      means[k] = rounds[k].head(judged).mean();
      by_problem += rounds[k] / count;
    }
    const double mean = means.mean();
    const double spread =
        count < 2 ? infinity : t_quantile(count) * std::sqrt((means - mean).square().sum() / (count * (count - 1)));
    const Gain& gain = tuning_.gain.emplace(
        Gain{std::exp(mean), std::exp(mean - spread), std::exp(mean + spread), count, std::exp(by_problem.maxCoeff())});
    if (gain.most > 1 - clear_gain) {
      tuning_.refusal = "it is not clearly quicker";
    } else if (gain.worst > 1 + most_loss) {
      tuning_.refusal = fmt::format("one problem takes {:.2f} times as long with it", gain.worst);
    }
  }

  /// A notice can then say when the options meet a problem of quite another size.
  void record_sizes() {
    std::vector<int> sizes;
    for (const std::vector<Case>* some : {&cases_, &held_out_}) {
      for (const Case& one : *some) sizes.push_back(size_of(*one.problem));
    }
    tuning_.best.least_tuned_size = std::ranges::min(sizes);
    tuning_.best.most_tuned_size = std::ranges::max(sizes);
  }

  [[nodiscard]] double elapsed() const { return clock_.elapsed(); }

 private:
  struct Case {
    const Problem* problem;
    Summary baseline;
    Summary best;
  };

  /// Every third by size, from the largest down: settings that win on small problems often lose on large ones.
  void hold_out(const std::vector<Problem>& problems) {
    if (length(cases_) < 2) return;
    std::vector<Case> all = std::exchange(cases_, {});
    std::ranges::stable_sort(all, {}, [](const Case& one) { return -size_of(*one.problem); });
    for (int k = 0; k < length(all); ++k) (k % 3 == 0 ? held_out_ : cases_).push_back(all[k]);
    for (const Case& one : held_out_) tuning_.held_out.push_back(static_cast<int>(one.problem - problems.data()));
    std::ranges::sort(tuning_.held_out);
  }

  /// For each round, the logarithms of the winner's times over those of the options given.
  std::vector<Array> measure(const std::vector<Case>& all) {
    constexpr int enough_rounds = 12;
    std::vector<Array> rounds;
    try {
      while (length(rounds) < enough_rounds) {
        Array logs(length(all));
        for (int k = 0; k < length(all); ++k) {
          const Problem& problem = *all[k].problem;
          const double usual = time(problem, given_, infinity, 1).seconds;
          const Summary result = time(problem, tuning_.winner, 4 * usual + 0.01, 1);
          if (loss(result, all[k].baseline, problem.sense)) {
            tuning_.refusal = "on a problem that it was not chosen on, it is far slower or less accurate";
            return {};
          }
          logs[k] = std::log(result.seconds / usual);
        }
        rounds.push_back(logs);
      }
    } catch (const OutOfBudget& stop) {
      if (stop.status == Status::interrupted) tuning_.cut_short_by = stop.status;
    }
    return rounds;
  }

  [[nodiscard]] double left(double share) const { return share * tune_options_.budget - clock_.elapsed(); }

  /// Throws OutOfBudget once this share of the budget is spent.
  Summary time(const Problem& problem, Options options, double limit, double share = search_share) const {
    options.time_limit = std::max(std::min(options.time_limit, left(share)), 0.0);
    options.cpu_time_limit = std::min(options.cpu_time_limit, limit);
    Summary result = timed_(problem, options);
    if (result.status == Status::interrupted) throw OutOfBudget(Status::interrupted);
    if (result.status == Status::time_limit && left(share) <= 0) throw OutOfBudget(Status::time_limit);
    return result;
  }

  /// The cheapest problems go first, and the further a candidate has come, the less it may lag.
  Trial race(const Options& candidate) {
    std::vector<Summary> results;
    double sum = 0;
    const auto ended = [&](Trial::Fate fate) { return Trial{{}, fate, std::exp(sum / length(results))}; };
    for (const Case& one : cases_) {
      const Summary& result = results.emplace_back(time(*one.problem, candidate, 4 * one.best.seconds + 0.01));
      if (!did_same_work(result, one.best)) sum += std::log(result.seconds / one.best.seconds);
      if (result.status == Status::time_limit) return ended(Trial::Fate::dropped);
      if (const auto fate = loss(result, one.baseline, one.problem->sense)) return ended(*fate);
      if (sum > 0.6 * std::sqrt(length(results))) return ended(Trial::Fate::dropped);
    }
    const double needed = std::log(1 - least_gain) * length(cases_);
    if (sum > needed) return ended(Trial::Fate::no_gain);

    // The machine's speed may have drifted since the best was timed.
    sum = 0;
    for (int k = 0; k < length(cases_); ++k) {
      sum += std::log(results[k].seconds / time(*cases_[k].problem, tuning_.winner, infinity).seconds);
    }
    if (sum > needed) return ended(Trial::Fate::no_gain);
    for (int k = 0; k < length(cases_); ++k) cases_[k].best = results[k];
    tuning_.winner = candidate;
    return ended(Trial::Fate::adopted);
  }

  const TimedSolve& timed_;
  const Options& given_;
  const TuneOptions& tune_options_;
  Tuning& tuning_;
  Deadline clock_;
  std::vector<Case> cases_;
  std::vector<Case> held_out_;
};

/// Each stretch of the sequence stands where a problem would, so that one can be held out.
Tuning tune_sequence(const std::vector<Problem>& problems, const Options& options, const TuneOptions& tune_options) {
  constexpr int least_stretch = 4;
  if (problems.size() < 2) throw InputError("a sequence needs at least two problems");
  for (const Problem& one : problems) {
    if (one.columns() != problems.front().columns() || one.rows() != problems.front().rows() ||
        one.sense != problems.front().sense)
      throw InputError("the problems of a sequence must all have the same sizes and the same sense");
  }
  const int count = std::clamp(length(problems) / least_stretch, 1, 3);
  const auto start_of = [&](std::ptrdiff_t stretch) { return static_cast<int>(stretch * length(problems) / count); };
  std::vector<Problem> firsts;
  for (int k = 0; k < count; ++k) firsts.push_back(problems[start_of(k)]);
  const auto timed = [&](const Problem& first, const Options& tried) {
    const std::ptrdiff_t k = &first - firsts.data();
    return timed_sequence({problems.begin() + start_of(k), problems.begin() + start_of(k + 1)}, tried);
  };
  Tuning tuning = tune_by(timed, firsts, options, tune_options);
  for (std::vector<int>* listed : {&tuning.unsolved, &tuning.held_out}) {
    for (const int stretch : std::exchange(*listed, {})) {
      for (int k = start_of(stretch); k < start_of(stretch + 1); ++k) listed->push_back(k);
    }
  }
  return tuning;
}

}  // namespace

Tuning tune(const std::vector<Problem>& problems, const Options& options, const TuneOptions& tune_options) {
  if (tune_options.is_sequence) return tune_sequence(problems, options, tune_options);
  return tune_by(timed_solve, problems, options, tune_options);
}

Tuning tune_by(const TimedSolve& timed, const std::vector<Problem>& problems, const Options& options,
               const TuneOptions& tune_options) {
  if (problems.empty()) throw InputError("there is no problem to tune on");
  if (!(tune_options.budget > 0)) throw InputError("the budget must be above 0 seconds");
  Tuning tuning;
  tuning.best = tuning.winner = options;
  Tuner tuner(timed, options, tune_options, tuning);
  try {
    tuner.run_baseline(problems);
    tuner.search();
  } catch (const OutOfBudget& stop) {
    tuning.cut_short_by = stop.status;
  }
  if (to_specfile(tuning.winner) != to_specfile(options)) {
    if (tuning.cut_short_by != Status::interrupted) tuner.validate_winner();
    if (tuning.refusal.empty()) {
      tuning.best = tuning.winner;
      tuner.record_sizes();
    }
  }
  tuning.seconds = tuner.elapsed();
  return tuning;
}

}  // namespace l1qp
