#include "cli/progress.hpp"

#include <fmt/core.h>

#include "cli/console.hpp"
#include "support/os.hpp"

namespace l1qp::cli {
namespace {

constexpr double seconds_between_rewrites = 0.1;
constexpr std::string_view erase_line = "\r\x1b[K";

std::string_view phase_name(const Progress& progress) {
  return std::array{"interior", "working set", "feasibility", "optimality", "recovery"}.at(
      static_cast<std::size_t>(progress.phase));
}

}  // namespace

ProgressDisplay::ProgressDisplay(bool is_wanted, History* history, Options& options) {
  const bool is_live = is_wanted && options.print.level.value_or(0) == 0 && os::is_error_stream_a_terminal();
  if (!is_live && history == nullptr) return;
  if (history == nullptr) options.progress_interval = seconds_between_rewrites;
  options.on_progress = [=, this](const Progress& progress) {
    if (history != nullptr) history->record(progress);
    if (is_live) rewrite(progress);
  };
}

ProgressDisplay::~ProgressDisplay() {
  if (has_live_line_) os::write_stream(stderr, erase_line);
}

void ProgressDisplay::rewrite(const Progress& progress) {
  if (progress.seconds < last_rewrite_ + seconds_between_rewrites) return;
  last_rewrite_ = progress.seconds;
  has_live_line_ = true;
  os::write_stream(stderr,
                   fmt::format("{}{:.1f} s  {} {}  objective {:.8e}  violation {:.1e}", erase_line, progress.seconds,
                               phase_name(progress), progress.iteration, progress.objective, progress.violation));
}

void print_news(const std::string& lines) {
  if (os::is_error_stream_a_terminal()) os::write_stream(stderr, erase_line);
  print_error(lines);
}

}  // namespace l1qp::cli
