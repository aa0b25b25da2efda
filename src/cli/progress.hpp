#pragma once

#include <l1qp/report.hpp>

namespace l1qp::cli {

/// Shows the progress of a solve on standard error: a line for each iteration if asked, and otherwise, on a terminal,
/// one line that is rewritten in place and erased at the end.
class ProgressDisplay {
 public:
  /// `verbosity` is -1 for -q, 1 for -v and 2 for -vv. Every iteration also goes to `history`, if there is one. The
  /// options must not be used once this is gone.
  ProgressDisplay(int verbosity, History* history, Options& options);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay();

 private:
  void log(const Progress& progress);
  void rewrite(const Progress& progress);

  bool is_detailed_;
  bool has_header_ = false;
  bool has_live_line_ = false;
  double last_rewrite_ = 0;
};

}  // namespace l1qp::cli
