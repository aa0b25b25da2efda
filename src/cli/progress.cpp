#include "cli/progress.hpp"

#include <utility>

#include <fmt/core.h>
#include <unistd.h>

#include "cli/output.hpp"

namespace l1qp::cli {
namespace {

constexpr double seconds_between_rewrites = 0.1;
constexpr std::string_view erase_line = "\r\x1b[K";

std::string_view phase_name(const Progress& progress) {
  return progress.phase == Progress::Phase::interior ? "interior" : "working set";
}

std::string objective_text(const Progress& progress) {
  return progress.seeks_feasibility ? "(set aside)" : fmt::format("{:.8e}", progress.objective);
}

}  // namespace

ProgressDisplay::ProgressDisplay(int verbosity, Options& options) : is_detailed_(verbosity > 1) {
  if (verbosity > 0) {
    options.on_progress = [this](const Progress& progress) { log(progress); };
  } else if (verbosity == 0 && isatty(STDERR_FILENO) != 0) {
    options.on_progress = [this](const Progress& progress) { rewrite(progress); };
    options.progress_interval = seconds_between_rewrites;
  }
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
      fmt::format("{:<11} {:>9} {:>16} {:>10.3e} {:>9.2e} {:>9.4f}", phase_name(progress), progress.iteration,
                  objective_text(progress), progress.violation, progress.step, progress.seconds);
  if (is_detailed_ && progress.phase == Progress::Phase::working_set) {
    line += fmt::format(" {:>9.2e} {:>9} {:>8}", progress.rho, progress.working_terms, progress.schur_size);
  }
  print_error(line + '\n');
}

void ProgressDisplay::rewrite(const Progress& progress) {
  has_live_line_ = true;
  print_error(fmt::format("{}{:.1f} s  {} {}  objective {}  violation {:.1e}", erase_line, progress.seconds,
                          phase_name(progress), progress.iteration, objective_text(progress), progress.violation));
}

}  // namespace l1qp::cli
