#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>
#include <l1qp/specfile.hpp>

namespace l1qp {

/// Some settings, tried on top of the best so far.
struct Trial {
  enum class Fate {
    adopted,
    no_gain,
    dropped,        ///< Clearly slower, so not tried on every problem.
    lost_problem,   ///< It gave no claim, another claim, or a worse objective.
    lost_accuracy,  ///< Its residuals were over ten times as large, and above 1e-9.
  };

  std::vector<Setting> settings;
  Fate fate = Fate::no_gain;
  double ratio = 1;  ///< Of its time to the best before it: the geometric mean over the problems that it was run on.
};

/// The winner's time over that of the options given, measured afresh and in turn. If some problems were held out of
/// the search, it is measured on those.
struct Gain {
  double ratio = 1;
  double least = 0;  ///< These two bound a 95% confidence interval.
  double most = infinity;
  int rounds = 0;
  double worst = 1;  ///< The largest such ratio of any one problem, searched on or not.

  /// A gain of under 2% counts as noise too, since code moving in memory can cause that much.
  [[nodiscard]] bool is_beyond_noise() const { return most < 0.98; }
};

struct Tuning {
  Options best;  ///< The options given, unless the winner was clearly better, or the search was interrupted.
  std::vector<Trial> trials;
  std::vector<int> unsolved;  ///< The problems left out, since the options given made no claim about them in time.
  std::optional<Gain> gain;   ///< Unless no change was adopted, or the search was interrupted.
  /// `time_limit` if the budget ended before the candidates did, or `interrupted`.
  std::optional<Status> cut_short_by;
  double seconds = 0;
  Options winner{};             ///< What the search ended with.
  std::vector<int> held_out{};  ///< The problems that were kept from the search, to validate its winner.
  std::string refusal{};        ///< Why the winner is not the best, if it is not.
};

struct TuneOptions {
  double budget = 60;  ///< Wall-clock seconds for the whole.
  std::function<void(const Trial&, double seconds)> on_trial;
  /// The problems, which must have one size, are the steps of a loop that updates one Solver. Its re-solves are tuned.
  bool is_sequence = false;
};

/// Searches for options that solve these problems faster than `options` do, and as well.
Tuning tune(const std::vector<Problem>& problems, const Options& options = {}, const TuneOptions& tune_options = {});

/// One self-contained page: the conclusion, the settings and every trial. `names` are those of the problems.
std::string to_html(const Tuning& tuning, const Options& given, const std::vector<std::string>& names);

}  // namespace l1qp
