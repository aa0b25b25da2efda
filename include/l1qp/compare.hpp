#pragma once

#include <string>
#include <vector>

#include <l1qp/report.hpp>

namespace l1qp {

struct Contender {
  std::string name;
  Options options;
};

/// The penalty method from its default start and from a cold one, and the two two-phase methods; otherwise `options`.
std::vector<Contender> usual_contenders(const Options& options = {});

/// Some contenders on one problem.
struct Comparison {
  struct Run {
    std::string contender;
    Summary result;   ///< If the status is `unsupported` the contender was skipped, and the message says why.
    History history;  ///< If asked for. It comes from a second solve, so that it does not slow the timed one.
  };

  std::string problem;
  std::vector<Run> runs;
  /// Whether two claims contradict each other. Different local solutions do not.
  bool has_disagreement = false;
  std::string remark;  ///< On the disagreement, or on different local solutions.
};

/// Solves the problem with each contender in turn. A quick solve is timed as the best of a few.
Comparison compare(const Problem& problem, const std::vector<Contender>& contenders = usual_contenders(),
                   bool records_history = false);

std::string to_json(const std::vector<Comparison>& comparisons);
std::string to_csv(const std::vector<Comparison>& comparisons);
/// For one problem it plots the histories, and for several a performance profile.
std::string to_html(const std::vector<Comparison>& comparisons);

}  // namespace l1qp
