#pragma once

#include <l1qp/options.hpp>

namespace l1qp::cli {

/// Shows the progress of a solve on standard error: a line for each iteration if asked, and otherwise, on a terminal,
/// one line that is rewritten in place and erased at the end.
class ProgressDisplay {
 public:
  /// `verbosity` is -1 for -q, 1 for -v and 2 for -vv. The options must not be used once this is gone.
  ProgressDisplay(int verbosity, Options& options);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay();

 private:
  void log(const Progress& progress);
  void rewrite(const Progress& progress);

  bool is_detailed_;
  bool has_header_ = false;
  bool has_live_line_ = false;
};

}  // namespace l1qp::cli
