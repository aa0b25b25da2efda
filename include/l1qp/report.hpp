#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <l1qp/analysis.hpp>
#include <l1qp/sensitivity.hpp>

namespace l1qp {

/// The progress of a solve, thinned evenly as it grows so that it stays small. Call `record` from
/// Options::on_progress.
class History {
 public:
  struct Sample {
    std::int64_t step;  ///< Iterations so far, in both phases.
    Progress progress;
  };

  void record(const Progress& progress);
  /// They always include the last that was recorded.
  [[nodiscard]] const std::vector<Sample>& samples() const { return samples_; }

 private:
  std::vector<Sample> samples_;
  std::int64_t steps_ = 0;
  std::int64_t stride_ = 1;
};

/// Each gives one HTML page that needs no other file, and stays small whatever the size of the problem, but
/// for a line for each change of a repair.
std::string to_html(const Result& result, const Problem& problem, const History& history = {});
std::string to_html(const Explanation& explanation, const Problem& problem, const History& history = {});
std::string to_html(const Path& path, const Problem& problem);
std::string to_html(const LimitPath& path, const Problem& problem);
/// With a line for each range.
std::string to_html(const Ranging& ranging, const Problem& problem);

}  // namespace l1qp
