#pragma once

#include <l1qp/report.hpp>

namespace l1qp::cli {

/// Shows the progress of a solve on a terminal, as one line on standard error that is rewritten in place and erased at
/// the end. It gives way to the iteration log.
class ProgressDisplay {
 public:
  /// Every iteration also goes to `history`, if there is one. The
  /// options must not be used once this is gone.
  ProgressDisplay(bool is_wanted, History* history, Options& options);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay();

 private:
  void rewrite(const Progress& progress);

  bool has_live_line_ = false;
  double last_rewrite_ = 0;
};

/// To standard error, in place of any line of progress.
void print_news(const std::string& lines);

}  // namespace l1qp::cli
