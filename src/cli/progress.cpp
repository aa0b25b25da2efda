#include "cli/progress.hpp"

#include <utility>

#include <fmt/core.h>
#include <unistd.h>

#include "cli/console.hpp"

namespace l1qp::cli {
namespace {

constexpr double seconds_between_rewrites = 0.1;
constexpr std::string_view erase_line = "\r\x1b[K";

std::string_view phase_name(const Progress& progress) {
  return progress.phase == Progress::Phase::interior ? "interior" : "working set";
}

}  // namespace

ProgressDisplay::ProgressDisplay(int verbosity, History* history, Options& options) : is_detailed_(verbosity > 1) {
  const bool is_live = verbosity == 0 && isatty(STDERR_FILENO) != 0;
  const bool wants_every_iteration = verbosity > 0 || history != nullptr;
  if (!is_live && !wants_every_iteration) return;
  if (!wants_every_iteration) options.progress_interval = seconds_between_rewrites;
  options.on_progress = [=, this](const Progress& progress) {
    if (history != nullptr) history->record(progress);
    if (verbosity > 0) log(progress);
    if (is_live) rewrite(progress);
  };
}

ProgressDisplay::~ProgressDisplay() {
  if (has_live_line_) print_error(erase_line);
}

void ProgressDisplay::log(const Progress& progress) {
  if (!std::exchange(has_header_, true)) {
    print_error(fmt::format("{:<11} {:>9} {:>16} {:>10} {:>9} {:>9}{}\n", "phase", "iteration", "objective",
                            "violation", "step", "seconds", is_detailed_ ? "       rho   members  updates" : ""));
  }
  std::string line =
      fmt::format("{:<11} {:>9} {:>16.8e} {:>10.3e} {:>9.2e} {:>9.4f}", phase_name(progress), progress.iteration,
                  progress.objective, progress.violation, progress.step, progress.seconds);
  if (is_detailed_) {
    line += fmt::format(" {:>9.2e} {:>9} {:>8}", std::max(progress.rho.g, progress.rho.b), progress.working_terms,
                        progress.schur_size);
  }
  print_error(line + '\n');
}

void ProgressDisplay::rewrite(const Progress& progress) {
  if (progress.seconds < last_rewrite_ + seconds_between_rewrites) return;
  last_rewrite_ = progress.seconds;
  has_live_line_ = true;
  print_error(fmt::format("{}{:.1f} s  {} {}  objective {:.8e}  violation {:.1e}", erase_line, progress.seconds,
                          phase_name(progress), progress.iteration, progress.objective, progress.violation));
}

}  // namespace l1qp::cli
