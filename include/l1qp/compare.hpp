#pragma once

#include <string>
#include <vector>

#include <l1qp/report.hpp>

namespace l1qp {

struct Contender {
  std::string name;
  Options options;
  /// "cold" or "best", for the usual contenders. One that is "best" takes the result of an earlier one of its method,
  /// if that was quicker.
  std::string start{};
};

/// Each method from a cold start and from its best one; otherwise `options`. The names are "penalty" (its automatic
/// start), "penalty, cold", "two-phase-dense" and "two-phase-sparse" (both cold), and those two with ", best start".
std::vector<Contender> usual_contenders(const Options& options = {});

/// Some contenders on one problem.
struct Comparison {
  struct Run {
    std::string contender;
    Summary result;       ///< If the status is `unsupported` the contender was skipped, and the message says why.
    History history;      ///< If asked for. It comes from a second solve, so that it does not slow the timed one.
    std::string start{};  ///< The contender's.
    /// The processor time of each time that it was timed. `result.seconds` is the least.
    std::vector<double> seconds{};
  };

  std::string problem;
  std::vector<Run> runs;
  /// Whether two claims contradict each other. Different local solutions do not.
  bool has_disagreement = false;
  std::string remark;  ///< On the disagreement, or on different local solutions.
};

/// Solves the problem with each contender in turn. Each is timed up to five times, while that takes under two seconds.
Comparison compare(const Problem& problem, const std::vector<Contender>& contenders = usual_contenders(),
                   bool records_history = false);

std::string to_json(const std::vector<Comparison>& comparisons);
std::string to_csv(const std::vector<Comparison>& comparisons);
/// For one problem it plots the histories, and for several a performance profile.
std::string to_html(const std::vector<Comparison>& comparisons);

}  // namespace l1qp
